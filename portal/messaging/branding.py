"""An organisation's logo, colour, reply address and wording, a festival's own look, and the letters that follow."""

import re
from dataclasses import dataclass
from typing import Annotated, NamedTuple

from pydantic import AfterValidator, Field
from sqlalchemy import select

from portal.core.db.database import db
from portal.core.fields import Fields, Line, Note, OptionalEmail
from portal.core.i18n.translation import _
from portal.core.mail.letters import DEFAULT_COLOUR, Letter
from portal.festivals.copying import Copier
from portal.festivals.models import Festival
from portal.messaging.models import Branding

_BLANK = re.compile(r"\{(name|festival|group)\}")


def _colour(text: str) -> str:
    if not re.fullmatch("#[0-9a-fA-F]{6}", text):
        raise ValueError(_("Enter a colour like #6437d9."))
    return text


class BrandingFields(Fields):
    """Wording that is left empty is the usual one."""

    colour: Annotated[str, AfterValidator(_colour)] = DEFAULT_COLOUR
    reply_to: OptionalEmail = None
    pass_subject: Line = None
    pass_text: Note = None
    link_subject: Line = None
    link_text: Note = None
    remove_logo: bool = Field(False, exclude=True)


class LookFields(Fields):
    """A festival's own look. What it leaves empty is the organisation's."""

    colour: Annotated[str, AfterValidator(_colour)] | None = None
    remove_logo: bool = Field(False, exclude=True)


class Look(NamedTuple):
    """What a festival's pages, mail and passes show."""

    colour: str
    logo: str | None  # A PNG in the data folder.


def usual_wording() -> dict[str, str]:
    return {
        "pass_subject": _("Your pass for {festival}"),
        "pass_text": _(
            "Hello {name},\n\nHere is your pass for {festival}. Show its QR code at the gate. Open it once before you "
            "travel and save it, as there may be no signal.\n\nThe link is yours alone, so please do not pass it on."
        ),
        "link_subject": _("Passes for {group} at {festival}"),
        "link_text": _(
            "Hello {name},\n\nYou decide who gets the passes for {group} at {festival}. Add your people and hand out "
            "what you have been given. You need no account.\n\nAnyone with this link can do the same, so keep it safe."
        ),
    }


@dataclass
class Stationery:
    """`fields` and `logo` are the organisation's. What is shown is `look`."""

    festival: Festival
    fields: BrandingFields
    logo: str | None

    @property
    def look(self) -> Look:
        return Look(self.festival.colour or self.fields.colour, self.festival.logo or self.logo)

    def pass_letter(self, name: str, group: str | None, url: str) -> Letter:
        return self._letter("pass", _("Open your pass"), url, name=name, group=group or "")

    def link_letter(self, name: str | None, group: str, url: str) -> Letter:
        return self._letter("link", _("Hand out passes"), url, name=name or group, group=group)

    def _letter(self, kind: str, button: str, url: str, **facts: str) -> Letter:
        facts["festival"] = sender = self.festival.name
        # One pass over the wording: neither it nor a name is ever run as a template.
        subject, text = (
            _BLANK.sub(lambda blank: facts[blank[1]], getattr(self.fields, part) or usual_wording()[part])
            for part in (f"{kind}_subject", f"{kind}_text")
        )
        return Letter(subject, text, button, url, sender, self.fields.reply_to, *self.look)


def stationery_of(festival: Festival) -> Stationery:
    if stored := _find(festival):
        return Stationery(festival, BrandingFields.model_validate(stored.entered), stored.logo)
    return Stationery(festival, BrandingFields(), None)


def save(festival: Festival, fields: BrandingFields, new_logo: str | None) -> None:
    """Saves the look and wording of the organisation's mail. A former logo's file stays, for the mail in the log."""
    branding = _find(festival) or Branding(organisation_id=festival.organisation_id)
    # The form shows the usual wording. Stored as their own, it would no longer follow each reader's language.
    unchanged = [part for part, text in usual_wording().items() if getattr(fields, part) == text]
    branding.entered = fields.model_dump() | dict.fromkeys(unchanged)
    if new_logo or fields.remove_logo:
        branding.logo = new_logo
    db.session.add(branding)


def look_of(festival: Festival) -> Look:
    return stationery_of(festival).look


def save_look(festival: Festival, fields: LookFields, new_logo: str | None) -> None:
    festival.colour = fields.colour
    if new_logo or fields.remove_logo:
        festival.logo = new_logo


def copy_look(copier: Copier) -> None:
    """Copies the festival's colour and logo. A logo's file never changes, so two festivals can use one."""
    copier.festival.colour, copier.festival.logo = copier.original.colour, copier.original.logo


def _find(festival: Festival) -> Branding | None:
    return db.session.scalar(select(Branding).where(Branding.organisation_id == festival.organisation_id))
