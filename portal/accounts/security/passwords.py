"""Checking and changing passwords."""

from collections.abc import Collection
from functools import cache
from typing import Annotated

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError
from pydantic import Field

from portal.accounts.models import User
from portal.accounts.security import events, expiring_tokens, letters, sign_ins, throttle
from portal.accounts.security.models import MailedCode, MailedLink
from portal.accounts.security.throttle import Limit
from portal.core.db import work
from portal.core.fields import Fields
from portal.core.i18n.translation import N_, _
from portal.core.problems import Problem, invalid
from portal.core.security.clients import network_of
from portal.core.security.keys import fingerprint

Password = Annotated[str, Field(min_length=8, max_length=1024)]
Typed = Annotated[str, Field(max_length=1024)]

_SUSPICIOUS, _FROM_A_NETWORK = 100, 1000  # Wrong passwords in 15 minutes.
_hasher = PasswordHasher()


class NewPassword(Fields):
    password: Password


class CurrentPassword(Fields):
    """A change to an account asks for its password, as someone else may have found the browser signed in."""

    current_password: Typed


class PasswordChange(NewPassword, CurrentPassword):
    pass


def hashed(password: str) -> str:
    return _hasher.hash(password)


def check(user: User | None, email: str, password: str, client: str, marks: Collection[str]) -> User:
    """Returns the user if the password is theirs.

    An unknown address takes as long as a wrong password, gets the same answer and meets the same limits.
    """
    if user and mark_of(user) in marks:  # So that strangers' guesses do not lock the owner out on show day.
        limits = [Limit(f"sign-in of {mark_of(user)}", 10, 5)]
    else:
        limits = _limits_for_a_stranger(email, client)
    with throttle.guessing(*limits):
        if _matches(user.password_hash if user else _decoy_hash(), password) and user:
            return user
        _log_wrong_password(user, limits[0])
        raise Problem(422, "wrong_sign_in", _("The email address or the password is wrong."))


def _limits_for_a_stranger(email: str, client: str) -> list[Limit]:
    """Once a network has guessed a lot, each account gets fewer tries from it, and a right password still gets in."""
    of_network, *of_browser = throttle.by_client("sign-in", client, _SUSPICIOUS, _FROM_A_NETWORK, 15)
    from_here = f"sign-in as {email} from {network_of(client)}"
    tries = 3 if throttle.used(of_network) >= _SUSPICIOUS else 30
    return [Limit(from_here, 10, 5), Limit(from_here, tries, 15), _by_address(email), of_network, *of_browser]


def _log_wrong_password(user: User | None, counted: Limit) -> None:
    """Commits, since the request is about to be refused."""
    with work.unit_of_work():
        throttle.rewrite(counted)
        if user:
            events.note(user, "wrong_password")


def mark_of(user: User) -> str:
    """Returns what a browser keeps to show that it has given this password before."""
    return fingerprint(f"{user.id}:{user.password_hash}").hex()[:16]


def confirm(user: User, fields: CurrentPassword) -> None:
    with throttle.guessing(limit := Limit(f"password of {mark_of(user)}", 10, 15)):
        if not _matches(user.password_hash, fields.current_password):
            _log_wrong_password(user, limit)
            raise invalid("current_password", _("This is not your password."))


def change(user: User, fields: PasswordChange) -> None:
    confirm(user, fields)
    password_hash = hashed(fields.password)
    sign_ins.hold(user)
    replace(user, password_hash)
    events.note(user, "password_changed")


def replace(user: User, password_hash: str) -> None:
    """Sets a new password. Whatever was begun with the old password ends."""
    user.password_hash = password_hash
    sign_ins.end_all(user)
    expiring_tokens.drop_all(user, MailedLink, MailedCode)
    throttle.forget(_by_address(user.email))
    letters.tell(user, N_("Your password was changed"))


def _by_address(email: str) -> Limit:
    return Limit(f"sign-in as {email}", 30, 15)


def _matches(password_hash: str, password: str) -> bool:
    try:
        return _hasher.verify(password_hash, password)
    except VerificationError:
        return False


@cache
def _decoy_hash() -> str:
    return hashed("no such account")
