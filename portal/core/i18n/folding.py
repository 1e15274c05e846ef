"""The form of a text in which it is searched and sorted: no case, no accents, Latin letters."""

from anyascii import anyascii


def fold(text: str) -> str:
    return anyascii(text).lower()
