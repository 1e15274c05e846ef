"""Resetting a password, which is also how an address's owner takes back an account that someone else made."""

import json
from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from sqlalchemy import select

from portal.accounts import memberships, tokens, users
from portal.accounts.models import ApiToken, Membership, User
from portal.accounts.security import addresses, events, expiring_tokens, factors, letters, passwords, throttle
from portal.accounts.security.models import MailedLink, Purpose, UnprovedAddress
from portal.accounts.security.throttle import Limit
from portal.core.audit import Door
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.i18n.translation import _
from portal.core.mail.letters import Letter
from portal.core.outbox.models import Lane
from portal.core.outbox.running import Run
from portal.core.outbox.sending import enqueue
from portal.core.problems import Problem
from portal.core.security.keys import seal, unseal
from portal.core.security.secret_links import new_token

JOB = "password_reset"
_LASTS = timedelta(hours=1)


def ask(fields: addresses.Address, client: str) -> None:
    """Starts a password reset.

    A job looks for the account, so not even the time that this takes tells whether there is one.
    """
    letters.need_mail()
    email, token = fields.email.lower(), new_token()
    throttle.count(Limit(f"reset of {email}", 5, 60), *throttle.by_client("reset", client, 50, 500, 60))
    text = _("The link works once, for an hour. If you did not ask for it, ignore this mail: your password stays.")
    url = letters.link("passwords.reset", token=token)
    letter = Letter(_("Reset your password"), text, _("Choose a new password"), url)
    payload = {"for": seal(json.dumps([email, token])).decode(), "letter": letter.sealed().decode()}
    enqueue(JOB, None, payload, Lane.SHORT)


def mail_the_link(run: Run) -> dict[str, Any]:
    """Mails a link for setting a new password, if the address has an account."""
    email, token = json.loads(unseal(run.payload["for"].encode()))
    if user := users.find_user(email):
        expiring_tokens.keep(MailedLink(user_id=user.id, purpose=Purpose.RESET, email=email), _LASTS, token)
        letters.send(user, email, Letter.unsealed(run.payload["letter"].encode()))
    return {}


def user_behind(token: str) -> User:
    link = expiring_tokens.find(MailedLink, token)
    if link and link.purpose is Purpose.RESET:
        user = db.session.get_one(User, link.user_id, populate_existing=True)
        if user.email == link.email:
            return user
    raise Problem(404, "not_found", _("This link has been used or has run out. Ask for a new one."))


def tokens_ended_by_reset(user: User) -> Sequence[ApiToken]:
    """Returns the API tokens that a reset revokes, which it does only while the address is not confirmed."""
    own = select(ApiToken).join(Membership).where(Membership.user_id == user.id, ApiToken.revoked_at.is_(None))
    return [] if addresses.is_proved(user) else db.session.scalars(own.order_by(ApiToken.id)).all()


def by_link(token: str, fields: passwords.NewPassword) -> User:
    user, password_hash = user_behind(token), passwords.hashed(fields.password)
    events.acting_as(user, Door.LINK)
    lock(User, [user.id])
    _reset(user_behind(token), password_hash)  # Again, under the lock: the link works once.
    return user


def by_operator(user: User, fields: passwords.NewPassword, clear_second_factor: bool) -> None:
    password_hash = passwords.hashed(fields.password)
    lock(User, [user.id])
    _reset(user, password_hash)
    factors.forget_guesses(user)
    if clear_second_factor:
        factors.remove(user)


def _reset(user: User, password_hash: str) -> None:
    passwords.replace(user, password_hash)
    events.note(user, "password_reset")
    if not addresses.is_proved(user):
        _reclaim(user)


def _reclaim(user: User) -> None:
    """Whoever chose the first password may not have been the owner, so what they set up ends."""
    for token in tokens_ended_by_reset(user):
        tokens.revoke(token)
    # A member's factor stays, or a stolen mailbox would open the organisation. A volunteer's shifts are mailed anyway.
    if memberships.find_membership(user) is None:
        factors.remove(user)
    expiring_tokens.drop_all(user, UnprovedAddress)
