"""The browser's side of a sign-in. Whatever accepts a password goes on with `enter`, which knows the second factor."""

from flask import current_app, flash, redirect, request, session, url_for
from flask_login import current_user, login_user, logout_user
from werkzeug import Response

from portal.accounts import languages
from portal.accounts.models import User
from portal.accounts.security import codes, events, factors, passwords, sign_ins, trusted_devices
from portal.accounts.security.models import Method
from portal.core import clock
from portal.core.i18n.languages import SESSION_KEY
from portal.core.problems import Problem

_WAITS_SECONDS = 15 * 60  # Between the password and the code.
_MARKS_KEPT = 10


def client() -> str:
    return request.remote_addr or ""


def marks() -> list[str]:
    """Returns the marks of the passwords that this browser has signed in with."""
    return list(session.get("marks", ()))


def enter(user: User, next_page: str) -> Response:
    """Signs in someone who has just given or chosen the account's password, or asks for their second factor."""
    leave()
    events.acting_as(user)
    if factors.method_of(user.id) and not trusted_devices.admits(
        user, request.cookies.get(_trust_cookie(user), ""), client()
    ):
        session["waiting"] = {"key": user.sign_in_key, "since": clock.now().timestamp(), "next": next_page}
        offer_code(user)
        return redirect(url_for("accounts.second_step"))
    return _sign_in(user, next_page)


def offer_code(user: User) -> bool:
    """Mails one, if that is their method. If it cannot, a backup code must still get them in."""
    if factors.method_of(user.id) is not Method.MAIL:
        return False
    try:
        codes.mail(user)
    except Problem as problem:
        flash(problem.message, "warning")
        return False
    return True


def waiting_user() -> User | None:
    waiting = session.get("waiting")
    if waiting is None or clock.now().timestamp() - waiting["since"] > _WAITS_SECONDS:
        return None
    return sign_ins.find_user(waiting["key"], None)


def let_in(user: User, trusting: bool) -> Response:
    """Signs in the waiting user, once they have passed the second factor."""
    response = _sign_in(user, session.pop("waiting")["next"])
    if trusting:
        token = trusted_devices.grant(user, request.user_agent.string, client())
        secure = current_app.session_interface.get_cookie_secure(current_app)
        response.set_cookie(
            _trust_cookie(user), token, trusted_devices.LASTS, secure=secure, httponly=True, samesite="Lax"
        )
    return response


def stay(user: User) -> None:
    """Gives this browser a new sign-in, such as after a change that ended them all."""
    session["sign_in"], mark = sign_ins.begin(user), passwords.mark_of(user)
    session.permanent = True
    login_user(user)
    session.pop(SESSION_KEY, None)
    if language := languages.language_of(user.id):
        session[SESSION_KEY] = language
    session["marks"] = [mark, *(each for each in marks() if each != mark)][:_MARKS_KEPT]


def leave() -> None:
    if current_user.is_authenticated:
        sign_ins.end(current_user._get_current_object(), session.get("sign_in"))
    logout_user()
    for name in ("sign_in", "waiting", "app_secret", "held_from", SESSION_KEY):
        session.pop(name, None)


def hold_back(next_page: str) -> Response:
    """Sends someone to set up a second factor first."""
    session["held_from"] = next_page
    return redirect(url_for("second_factor.choose"))


def _sign_in(user: User, next_page: str) -> Response:
    stay(user)
    events.note(user, "signed_in")
    # Not by way of the next page: a scan page that is kept for working offline would stand in for the redirect.
    return hold_back(next_page) if factors.is_lacking(user.id) else redirect(next_page)


def _trust_cookie(user: User) -> str:
    """One for each account, since a desk's laptop is shared."""
    return f"stagedoor_trust_{user.id}"
