"""A form's own words for what applicants are told. What is left empty is the usual wording, in their language."""

import re
from typing import Annotated, Literal

from pydantic import AfterValidator

from portal.core.fields import Fields, Line, Note
from portal.core.i18n.translation import _
from portal.festivals.models import Festival
from portal.registration.models import RegistrationForm

Occasion = Literal["confirmation", "acceptance", "rejection", "invitation"]
PLACEHOLDERS = ("name", "first_name", "festival", "form")

_PLACEHOLDER = re.compile(r"( ?)\{([a-z_]+)\}")
# A stranger may have typed the name, with somebody else's address. So it is used only if it can hold no message.
_NOT_A_NAME = re.compile(r"[\d@/:<>{}]|\.\w\w|.{61}")


def _known_placeholders(text: str | None) -> str | None:
    for _space, name in _PLACEHOLDER.findall(text or ""):
        if name not in PLACEHOLDERS:
            raise ValueError(_("There is no placeholder %(key)s.", key=f"{{{name}}}"))
    return text


_Subject = Annotated[Line, AfterValidator(_known_placeholders)]
_Text = Annotated[Note, AfterValidator(_known_placeholders)]


class WordingFields(Fields):
    """Each can hold {name}, {first_name}, {festival} and {form}. Null is the usual wording."""

    confirmation_subject: _Subject = None
    confirmation_text: _Text = None
    acceptance_subject: _Subject = None
    acceptance_text: _Text = None
    rejection_subject: _Subject = None
    rejection_text: _Text = None
    invitation_subject: _Subject = None
    invitation_text: _Text = None


def own_words(
    festival: Festival, form: RegistrationForm, occasion: Occasion | None, name: str | None = None
) -> tuple[str, str]:
    """Returns the form's subject and text for an occasion, filled in. Each is empty if the form has none."""
    name = "" if name is None or _NOT_A_NAME.search(name) else name
    values = {"name": name, "first_name": name.partition(" ")[0], "festival": festival.name, "form": form.name}

    def filled(part: str) -> str:
        written = (form.wording.get(f"{occasion}_{part}") or "").replace("\r\n", "\n")
        return _PLACEHOLDER.sub(lambda found: values[found[2]] and found[1] + values[found[2]], written)

    return filled("subject"), filled("text")
