"""Proving an account's email address, and changing it."""

from datetime import timedelta

from sqlalchemy.exc import IntegrityError

from portal.accounts import users
from portal.accounts.models import User
from portal.accounts.security import events, expiring_tokens, letters, passwords, sign_ins, throttle
from portal.accounts.security.models import MailedCode, MailedLink, Purpose, UnprovedAddress
from portal.accounts.security.throttle import Limit
from portal.core.db.database import db
from portal.core.fields import Email, Fields
from portal.core.i18n.translation import _
from portal.core.mail.letters import Letter
from portal.core.problems import Problem, invalid

_LASTS = timedelta(hours=24)


class Address(Fields):
    email: Email


class AddressChange(Address, passwords.CurrentPassword):
    pass


def is_proved(user: User) -> bool:
    return db.session.get(UnprovedAddress, user.id) is None


def ask_to_change(user: User, fields: AddressChange) -> None:
    """Mails a link that confirms a new address. Whether the address is taken is told only to whoever reads its mail."""
    passwords.confirm(user, fields)
    if fields.email.lower() == user.email:
        raise invalid("email", _("This is your address already."))
    send_link(user, fields.email.lower())


def send_link(user: User, email: str) -> None:
    letters.need_mail()
    throttle.count(Limit(f"address links of {user.id}", 5, 60))
    sign_ins.hold(user)
    expiring_tokens.drop_all(user, MailedLink)  # The last one may have gone to a mistyped address.
    token = expiring_tokens.keep(MailedLink(user_id=user.id, purpose=Purpose.ADDRESS, email=email), _LASTS)
    text = _("Confirm that %(email)s is the address of your Stagedoor account.", email=email)
    note = _("The link works for 24 hours. If you did not ask for it, ignore this mail.")
    url = letters.link("account.confirm_address", token=token)
    letters.send(user, email, Letter(_("Confirm your email address"), f"{text}\n{note}", _("Confirm the address"), url))


def address_behind(user: User, token: str) -> str:
    """Returns the address that a link confirms for this user.

    The user must be signed in. Otherwise one careless click would vouch for an account that a stranger holds.
    """
    link = expiring_tokens.find(MailedLink, token)
    if link and link.purpose is Purpose.ADDRESS and link.user_id == user.id:
        return link.email
    raise Problem(404, "not_found", _("This link has been used, has run out, or is for another account."))


def confirm(user: User, token: str) -> None:
    sign_ins.hold(user)
    move(user, address_behind(user, token))
    mark_proved(user)


def mark_proved(user: User) -> None:
    expiring_tokens.drop_all(user, UnprovedAddress)


def move(user: User, email: str) -> None:
    expiring_tokens.drop_all(user, MailedLink, MailedCode)
    if (former := user.email) == email:
        return
    user.email = email
    try:
        db.session.flush()
    except IntegrityError:
        raise users.taken(email) from None
    events.note(user, "email_changed", before=former, after=email)
    if not letters.can_mail():
        return
    with letters.in_language_of(user):
        text = _("Your Stagedoor account now uses %(new)s instead of %(old)s.", new=email, old=former)
        advice = _("If it was not you, tell your organisers at once.")
        subject = _("Your email address was changed")
        letters.send(user, former, Letter(subject, f"{text}\n{advice}", _("Sign in"), letters.link("accounts.login")))
