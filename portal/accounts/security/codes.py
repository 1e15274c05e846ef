"""The three kinds of code: from an app, by mail, and on paper. Use one only while the account is locked."""

import secrets
from datetime import timedelta

import pyotp
from pyotp.utils import strings_equal
from sqlalchemy import delete, func, select

from portal.accounts.models import User
from portal.accounts.security import expiring_tokens, letters, sign_ins, throttle
from portal.accounts.security.models import BackupCode, MailedCode
from portal.accounts.security.throttle import Limit
from portal.core import clock
from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.core.mail.letters import Letter
from portal.core.security.keys import fingerprint, seal, unseal

_MAILED_LASTS = timedelta(minutes=10)
_BACKUPS, _BACKUP_LENGTH = 10, 12
_UNMISTAKABLE = "abcdefghjkmnpqrstuvwxyz23456789"


def tidy(typed: str) -> str:
    return "".join(filter(str.isalnum, typed)).lower()


def new_app_secret() -> str:
    return pyotp.random_base32()


def app_address(user: User, secret: str) -> str:
    """Returns what the QR code for an authenticator app holds."""
    return pyotp.TOTP(secret).provisioning_uri(user.email, issuer_name="Stagedoor")


def step_of(secret: str, code: str, after: int = 0) -> int | None:
    """Returns the half minute that an app's code belongs to. The phone's clock may be one off."""
    app = pyotp.TOTP(secret)
    now = app.timecode(clock.now())
    steps = (step for step in (now + 1, now, now - 1) if step > after)
    return next((step for step in steps if strings_equal(app.generate_otp(step), code)), None)


def mail(user: User) -> None:
    """Mails a code for signing in.

    A code that is still good is sent again, so it does not matter which mail arrives first.
    """
    letters.need_mail()
    throttle.count(Limit(f"codes for {user.id}", 5, 10))
    sign_ins.hold(user)
    code = _mailed(user) or f"{secrets.randbelow(10**6):06}"
    db.session.merge(MailedCode(user_id=user.id, sealed_code=seal(code), expires_at=clock.now() + _MAILED_LASTS))
    with letters.in_language_of(user):
        text = _("Your code is %(code)s. It works once, for 10 minutes.", code=code)
        advice = _("If you did not ask for it, someone else knows your password.")
        url = letters.link("passwords.forgotten")
        letter = Letter(_("Your Stagedoor code"), f"{text}\n\n{advice}", _("Reset your password"), url)
    letters.send(user, user.email, letter)


def use_mailed(user: User, code: str) -> bool:
    if (expected := _mailed(user)) and strings_equal(expected, code):
        expiring_tokens.drop_all(user, MailedCode)
        return True
    return False


def new_backups(user: User) -> list[str]:
    """Makes new backup codes, which ends the earlier ones."""
    expiring_tokens.drop_all(user, BackupCode)
    made = ["".join(secrets.choice(_UNMISTAKABLE) for _n in range(_BACKUP_LENGTH)) for _m in range(_BACKUPS)]
    db.session.add_all(BackupCode(user_id=user.id, code_hash=_backup_hash(user, code)) for code in made)
    return [f"{code[:4]}-{code[4:8]}-{code[8:]}" for code in made]


def is_backup(code: str) -> bool:
    return len(code) == _BACKUP_LENGTH


def use_backup(user: User, code: str) -> bool:
    spent = delete(BackupCode).filter_by(user_id=user.id, code_hash=_backup_hash(user, code))
    return bool(db.session.connection().execute(spent).rowcount)


def backups_left(user: User) -> int:
    return db.session.scalar(select(func.count(BackupCode.id)).where(BackupCode.user_id == user.id)) or 0


def _mailed(user: User) -> str | None:
    good = select(MailedCode.sealed_code).where(MailedCode.user_id == user.id, MailedCode.expires_at > clock.now())
    sealed = db.session.scalar(good)
    return unseal(sealed) if sealed else None


def _backup_hash(user: User, code: str) -> bytes:
    """Without the secret key, so that these still work if it is lost."""
    return fingerprint(f"{user.id}:{code}")
