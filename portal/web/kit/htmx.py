"""Tells a request for part of a page from one for all of it."""

from flask_htmx import HTMX

htmx = HTMX()


def wants_partial() -> bool:
    return bool(htmx) and not htmx.history_restore_request
