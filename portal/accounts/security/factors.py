"""Setting up a second factor, passing it, and turning it off."""

from collections.abc import Sequence

from sqlalchemy import bindparam, exists, select

from portal.accounts import memberships
from portal.accounts.models import Membership, User
from portal.accounts.security import addresses, codes, events, expiring_tokens, letters, passwords, sign_ins, throttle
from portal.accounts.security.models import (
    BackupCode,
    FactorRequirement,
    MailedCode,
    Method,
    SecondFactor,
    TrustedDevice,
    UnprovedAddress,
)
from portal.accounts.security.throttle import Limit
from portal.core.db import work
from portal.core.db.database import db
from portal.core.db.prepared import Prepared
from portal.core.i18n.translation import N_, _
from portal.core.problems import Problem, conflict, invalid
from portal.core.security.keys import seal, unseal
from portal.festivals.models import Organisation

_LACKING = Prepared(
    select(Membership.id)
    .join(FactorRequirement, FactorRequirement.organisation_id == Membership.organisation_id)
    .where(Membership.user_id == bindparam("user_id"), ~exists().where(SecondFactor.user_id == Membership.user_id))
)


class Enrolment(passwords.CurrentPassword):
    code: passwords.Typed


def method_of(user_id: int) -> Method | None:
    return db.session.scalar(select(SecondFactor.method).filter_by(user_id=user_id))


def required_by(user: User) -> str | None:
    """Returns the name of an organisation of theirs that requires a second factor."""
    strict = select(Organisation.name).join(FactorRequirement).join(Membership)
    return db.session.scalar(strict.where(Membership.user_id == user.id).order_by(Organisation.name).limit(1))


def is_lacking(user_id: int) -> bool:
    """Tells whether a second factor is required of them, and they have none. Every page asks."""
    return _LACKING.first({"user_id": user_id}) is not None


def must_prove_address_first(user: User) -> bool:
    """Tells whether a reset would remove this account's factor, as it might be a stranger's."""
    return letters.can_mail() and not addresses.is_proved(user) and not memberships.find_membership(user)


def enrol_app(user: User, secret: str, fields: Enrolment) -> list[str]:
    """Returns the backup codes."""
    if must_prove_address_first(user):
        raise conflict("address_unproved", _("Confirm your email address first."))
    passwords.confirm(user, fields)
    step = codes.step_of(secret, codes.tidy(fields.code))
    if step is None:
        raise _wrong_code()
    sign_ins.hold(user)
    return _turn_on(user, SecondFactor(user_id=user.id, method=Method.APP, sealed_secret=seal(secret), last_step=step))


def enrol_mail(user: User, fields: Enrolment) -> list[str]:
    passwords.confirm(user, fields)
    with throttle.guessing(*_limits(user)):
        sign_ins.hold(user)
        if not codes.use_mailed(user, codes.tidy(fields.code)):
            raise _wrong_code()
        expiring_tokens.drop_all(user, UnprovedAddress)
        return _turn_on(user, SecondFactor(user_id=user.id, method=Method.MAIL, sealed_secret=None, last_step=0))


def verify(user: User, typed: str) -> None:
    """Takes a code of the user's method, or a backup code. Each works once."""
    code = codes.tidy(typed)
    # Backup codes cannot be guessed and have their own count, so someone else's guesses leave the owner a way in.
    limits = [Limit(f"backup codes of {user.id}", 10, 5)] if codes.is_backup(code) else _limits(user)
    with throttle.guessing(*limits):
        sign_ins.hold(user)
        if not _use(user, code):
            events.note(user, "sign_in_failed")
            work.commit()  # Someone has the password, and the log must show it although they are refused.
            raise _wrong_code()


def renew_backups(user: User, fields: passwords.CurrentPassword) -> list[str]:
    passwords.confirm(user, fields)
    sign_ins.hold(user)
    if method_of(user.id) is None:
        raise conflict("no_second_factor", _("Set up a second factor first."))
    events.note(user, "backup_codes_renewed")
    return codes.new_backups(user)


def turn_off(user: User, fields: passwords.CurrentPassword) -> None:
    passwords.confirm(user, fields)
    sign_ins.hold(user)
    if name := required_by(user):
        raise conflict("second_factor_required", _("%(name)s requires a second factor.", name=name))
    remove(user)


def remove(user: User) -> None:
    if method_of(user.id):
        drop(user)
        events.note(user, "second_factor_off")
        letters.tell(user, N_("Your second factor was turned off"))


def drop(user: User) -> None:
    """Deletes the factor with all that stands in for it, and tells nobody."""
    expiring_tokens.drop_all(user, SecondFactor, BackupCode, MailedCode, TrustedDevice)


def holders_among(user_ids: Sequence[int]) -> set[int]:
    return set(db.session.scalars(select(SecondFactor.user_id).where(SecondFactor.user_id.in_(user_ids))))


def forget_guesses(user: User) -> None:
    throttle.forget(*_limits(user))


def _turn_on(user: User, factor: SecondFactor) -> list[str]:
    """It replaces any other. No sign-in so far has passed it, so they all end."""
    db.session.merge(factor)
    sign_ins.end_all(user)
    events.note(user, "second_factor_on", method=factor.method)
    letters.tell(user, N_("A second factor was set up"))
    return codes.new_backups(user)


def _use(user: User, code: str) -> bool:
    factor = db.session.get(SecondFactor, user.id, populate_existing=True)
    if factor is None:
        return False
    if codes.is_backup(code):
        if used := codes.use_backup(user, code):
            events.note(user, "backup_code_used")
        return used
    if factor.sealed_secret is None:
        return codes.use_mailed(user, code)
    secret = unseal(factor.sealed_secret)
    if step := codes.step_of(secret, code, after=factor.last_step):
        factor.last_step, factor.sealed_secret = step, seal(secret)  # Under today's key, if that has changed.
    return step is not None


def _limits(user: User) -> list[Limit]:
    return [Limit(f"codes of {user.id}", 5, 5), Limit(f"codes of {user.id}", 30, 24 * 60)]


def _wrong_code() -> Problem:
    return invalid("code", _("This code is wrong, has run out or has been used."), "wrong_code")


class FactorLacking(Problem):
    def __init__(self) -> None:
        super().__init__(403, "second_factor_required", _("You now need a second factor. Sign in again to set one up."))


def refuse_if_lacking(user_id: int) -> None:
    if is_lacking(user_id):
        raise FactorLacking
