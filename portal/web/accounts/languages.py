"""Choosing a language, with or without an account."""

import re
from datetime import timedelta
from urllib.parse import quote

from flask import current_app, redirect, request, session, url_for
from flask.typing import ResponseReturnValue
from flask_login import current_user

from portal.accounts import languages
from portal.accounts.guard import public
from portal.core.i18n.languages import COOKIE, LANGUAGES, SESSION_KEY
from portal.core.i18n.translation import _
from portal.core.problems import forbidden, invalid
from portal.web.kit.access import pages, without_csrf_token

# A scan page or a pass that the phone has kept holds no valid token.
blueprint = without_csrf_token(pages("languages", under_festival=False))


@blueprint.post("/language")
@public
def choose() -> ResponseReturnValue:
    if request.headers.get("Sec-Fetch-Site", "same-origin") != "same-origin":
        raise forbidden()
    language, back = request.form.get("language", ""), request.form.get("back", "")
    if language not in LANGUAGES:
        raise invalid("language", _("Choose one of %(choices)s.", choices=", ".join(LANGUAGES)))
    if current_user.is_authenticated:
        languages.choose(current_user.id, language)
        session[SESSION_KEY] = language
    else:
        session.pop(SESSION_KEY, None)
    response = redirect(back if re.fullmatch(r"/(?!/)[!-\[\]-~]*", back) else url_for("festivals.home"), 303)
    secure = request.is_secure or current_app.config["SESSION_COOKIE_SECURE"]
    response.set_cookie(COOKIE, language, timedelta(days=365), secure=secure, httponly=True, samesite="Lax")
    return response


def address_to_reload() -> str | None:
    """Returns this page's address, or None for a page that only a form leads to, or whose address is wrong."""
    if request.url_rule is None or "GET" not in (request.url_rule.methods or ()):
        return None
    query = quote(request.query_string, safe="%&=+")
    return quote(request.script_root + request.path) + (f"?{query}" if query else "")
