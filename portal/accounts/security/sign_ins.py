"""A sign-in is a row as well as a cookie, so that a copy of the cookie ends with it."""

from datetime import timedelta

from sqlalchemy import bindparam, delete, select

from portal.accounts.models import User
from portal.accounts.security import events, expiring_tokens
from portal.accounts.security.models import SignIn, TrustedDevice
from portal.core import clock
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.i18n.translation import _
from portal.core.problems import Problem
from portal.core.security.keys import fingerprint
from portal.core.security.secret_links import new_token

_AT_MOST = timedelta(days=90)  # The cookie ends sooner if it is not used.
# Every page runs one of these, so they are built once.
_HOLDER = select(User).where(User.sign_in_key == bindparam("key"))
_SIGNED_IN = _HOLDER.join(SignIn).where(
    SignIn.token_hash == bindparam("token_hash"), SignIn.expires_at > bindparam("now")
)


def begin(user: User) -> str:
    return expiring_tokens.keep(SignIn(user_id=user.id), _AT_MOST)


def find_user(sign_in_key: str, token: str | None) -> User | None:
    """Finds the user of a sign-in. A cookie from before sign-ins were rows has no token, and rests on the key alone."""
    if token is None:
        return db.session.scalar(_HOLDER, {"key": sign_in_key})
    return db.session.scalar(_SIGNED_IN, {"key": sign_in_key, "token_hash": fingerprint(token), "now": clock.now()})


def is_going_on(token: str) -> bool:
    return expiring_tokens.find(SignIn, token) is not None


def end(user: User, token: str | None) -> None:
    if token is None:
        end_all(user)
    else:
        db.session.execute(delete(SignIn).filter_by(token_hash=fingerprint(token)))


def end_all(user: User) -> None:
    """Ends all of the user's sign-ins, also those that wait for their second factor. No device stays trusted."""
    user.sign_in_key = new_token()
    expiring_tokens.drop_all(user, SignIn, TrustedDevice)


def sign_out_everywhere(user: User) -> None:
    end_all(user)
    events.note(user, "signed_out_everywhere")


def hold(user: User) -> None:
    """Locks the account for a change, unless a reset has ended this sign-in since the request began."""
    lock(User, [user.id])
    if db.session.scalar(select(User.sign_in_key).filter_by(id=user.id)) != user.sign_in_key:
        raise signed_out()


def signed_out() -> Problem:
    return Problem(401, "unauthorized", _("You are no longer signed in. Reload the page to sign in again."))
