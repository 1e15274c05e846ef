"""Every text that a user reads goes through one of these, in Python and in templates."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from flask import has_request_context, request
from jinja2 import Environment

from portal.core.i18n import numbers
from portal.core.i18n.catalogs import catalog_of
from portal.core.i18n.languages import LANGUAGES, current_language


def _(text: str, /, **values: object) -> str:
    translated = translate(text)
    return translated % values if values else translated


def ngettext(singular: str, plural: str, number: int, /, **values: object) -> str:
    return _by_number(singular, plural, number) % {"num": number, **values}


def pgettext(context: str, text: str, /, **values: object) -> str:
    """Translates an English text with two meanings, which other languages tell apart."""
    translated = catalog_of(current_language()).pgettext(context, text)
    return translated % values if values else translated


def N_(text: str) -> str:
    """Marks a text that stands in a table, and is passed to `translate` only when shown."""
    return text


# Pages use the trade's words. The API keeps its own, which match the names of its fields.
_IN_THE_API = {
    "Act": N_("Performance"),
    "Applications open": N_("Registration open"),
    "Artist party": N_("Travel party"),
    "Catering point": N_("Dispenser"),
    "Kit": N_("Gear"),
    "People with kit": N_("People with gear"),
    "Preferred team": N_("Preferred section"),
    "Team": N_("Section"),
    "Team lead": N_("Section lead"),
    "Teams": N_("Sections"),
    "Validity": N_("Schedule"),
    "%(name)s must come back, so only a catering point can hand it out.": N_(
        "%(name)s must come back, so only a dispenser can hand it out."
    ),
    "Applications can open once there is at least one team and one time slot.": N_(
        "Registration can open once there is at least one section and one time slot."
    ),
    "A shift plan needs a header row with Team, Date, Start and End.": N_(
        "A shift plan needs a header row with Section, Date, Start and End."
    ),
    "The team is missing.": N_("The section is missing."),
    "Choose an act, company, team or guest list.": N_("Choose a performance, company, section or guest list."),
    "Choose at least one team.": N_("Choose at least one section."),
    "Choose groups that are teams.": N_("Choose groups that are sections."),
    "Your teams have nothing of this kind with the id %(id)s.": N_(
        "Your sections have nothing of this kind with the id %(id)s."
    ),
    "This badge is of someone outside your teams.": N_("This badge is of someone outside your sections."),
}
_working_for_the_api = ContextVar("working_for_the_api", default=False)


def translate(text: str) -> str:
    if text in _IN_THE_API and is_for_the_api():
        text = _IN_THE_API[text]
    return text and catalog_of(current_language()).gettext(text)


def is_for_the_api() -> bool:
    return _working_for_the_api.get() or (has_request_context() and request.path.startswith("/api/"))


@contextmanager
def worded(for_the_api: bool) -> Iterator[None]:
    """Lets a job, which has no request to go by, use the words of the side that started it."""
    token = _working_for_the_api.set(for_the_api)
    try:
        yield
    finally:
        _working_for_the_api.reset(token)


def teach(templates: Environment) -> None:
    templates.add_extension("jinja2.ext.i18n")
    templates.install_gettext_callables(translate, _by_number, newstyle=True, pgettext=pgettext)  # type: ignore[attr-defined]
    templates.globals.update(current_language=current_language, languages=LANGUAGES)


def _by_number(singular: str, plural: str, number: int) -> str:
    """Pages write a large count as their other figures are, as 1,020."""
    text = catalog_of(current_language()).ngettext(singular, plural, number)
    if number >= 1000 and not is_for_the_api():
        return text.replace("%(num)d", "%(num)s").replace("%(num)s", numbers.number(number))
    return text
