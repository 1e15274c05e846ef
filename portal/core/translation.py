"""Flask-Babel's functions, with types. Every text that a user reads goes through one of them."""

import flask_babel


def _(text: str, /, **values: object) -> str:
    return str(flask_babel.gettext(text, **values))


def ngettext(singular: str, plural: str, number: int, /, **values: object) -> str:
    return str(flask_babel.ngettext(singular, plural, number, **values))


def N_(text: str) -> str:
    """Marks a text that stands in a table, and is passed to `translate` only when shown."""
    return text


def translate(text: str) -> str:
    return _(text)
