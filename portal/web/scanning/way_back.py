"""Lets the start page lead a phone back to scanning, after its tab was closed."""

import re
from datetime import timedelta

from flask import request
from werkzeug.wrappers import Response

_COOKIE = "stagedoor_scanning"  # The pairing's own cookie is sent to the scan pages alone.
_LASTS = timedelta(days=30)
_OWN_PAGE = re.compile(r"/device/|/checkpoint/[\w-]+")


def leave(response: Response, page: str) -> Response:
    """Notes in the browser which page it scans on."""
    response.set_cookie(_COOKIE, page, max_age=_LASTS, secure=request.is_secure, httponly=True, samesite="Lax")
    return response


def find() -> str | None:
    """Returns the page that this browser last scanned on without a sign-in."""
    page = request.cookies.get(_COOKIE, "")
    return page if _OWN_PAGE.fullmatch(page) else None
