"""The languages on offer, and which of them is spoken now."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache

from flask import has_request_context, request, session
from werkzeug.http import parse_accept_header

ENGLISH = "en"
LANGUAGES = {ENGLISH: "English", "de": "Deutsch", "nl": "Nederlands"}  # Each under its own name.
COOKIE = "stagedoor_language"
SESSION_KEY = "language"  # A copy of the account's choice, made at sign-in, so that no request needs a query.

_KEPT_AS = "stagedoor.language"
_spoken: ContextVar[str | None] = ContextVar("language", default=None)


def current_language() -> str:
    """Returns the reader's language. Outside a request that is English, unless `speaking` says otherwise."""
    if spoken := _spoken.get():
        return spoken
    if not has_request_context():
        return ENGLISH
    environ = request.environ
    language: str = environ.get(_KEPT_AS) or environ.setdefault(_KEPT_AS, _asked_for())
    return language


@contextmanager
def speaking(language: str | None) -> Iterator[None]:
    """Changes the language, for words that someone else will read. With None, it stays as it is."""
    token = _spoken.set(language if language in LANGUAGES else _spoken.get())
    try:
        yield
    finally:
        _spoken.reset(token)


def speak_in_this_request(language: str | None) -> None:
    """Overrules what the browser asks for, if the language is one on offer."""
    if language in LANGUAGES:
        request.environ[_KEPT_AS] = language


def _asked_for() -> str:
    if not request.path.startswith("/api/"):
        chosen = session.get(SESSION_KEY) or request.cookies.get(COOKIE)
        if chosen in LANGUAGES:
            return str(chosen)
    return _best_for(request.environ.get("HTTP_ACCEPT_LANGUAGE", "")[:200])


@lru_cache(maxsize=128)
def _best_for(header: str) -> str:
    # Werkzeug's `best_match` would take English for "de-CH, en;q=0.5", as it looks for exact matches first.
    accepted = sorted(parse_accept_header(header), key=lambda each: -each[1])
    wanted = (tag.partition("-")[0].lower() for tag, quality in accepted if quality)
    return next((language for language in wanted if language in LANGUAGES), ENGLISH)
