"""Flask-Babel's functions, with types. Every text that a user reads goes through one of them."""

from functools import lru_cache

import flask_babel


def _(text: str, /, **values: object) -> str:
    translated = _look_up(text, str(flask_babel.get_locale()))
    return translated % values if values else translated


def ngettext(singular: str, plural: str, number: int, /, **values: object) -> str:
    return str(flask_babel.ngettext(singular, plural, number, **values))


def N_(text: str) -> str:
    """Marks a text that stands in a table, and is passed to `translate` only when shown."""
    return text


def translate(text: str) -> str:
    return _(text)


@lru_cache(maxsize=4096)
def _look_up(text: str, locale: str) -> str:
    return str(flask_babel.gettext(text))
