"""Every text that a user reads goes through one of these, in Python and in templates."""

from jinja2 import Environment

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


def translate(text: str) -> str:
    return text and catalog_of(current_language()).gettext(text)


def teach(templates: Environment) -> None:
    templates.add_extension("jinja2.ext.i18n")
    templates.install_gettext_callables(translate, _by_number, newstyle=True, pgettext=pgettext)  # type: ignore[attr-defined]
    templates.globals.update(current_language=current_language, languages=LANGUAGES)


def _by_number(singular: str, plural: str, number: int) -> str:
    return catalog_of(current_language()).ngettext(singular, plural, number)
