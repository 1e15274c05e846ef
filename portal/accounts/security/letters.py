"""Mail to an account. It belongs to no festival, so no mail log shows it, but the account's own page does."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any

from sqlalchemy import func, select

from portal.accounts.languages import language_of
from portal.accounts.models import User
from portal.core.db.database import db
from portal.core.http.urls import url_at
from portal.core.i18n.languages import speaking
from portal.core.i18n.translation import N_, _, translate
from portal.core.mail.letters import Letter
from portal.core.mail.models import Mail
from portal.core.mail.queueing import Envelope, can_send, post
from portal.core.problems import conflict
from portal.core.settings import current_settings


def can_mail() -> bool:
    """Links need the server's own address: the host that a request names could be anyone's."""
    settings = current_settings()
    return can_send() and bool(settings.base_url or settings.own_url)


def need_mail() -> None:
    if not can_mail():
        raise conflict("no_mail_server", _("This Stagedoor is not set up to send mail."))


def link(endpoint: str, **values: Any) -> str:
    return url_at(current_settings().own_url or "", endpoint, **values)


def in_language_of(user: User) -> AbstractContextManager[None]:
    return speaking(language_of(user.id))


def send(user: User, recipient: str, letter: Letter) -> None:
    """Queues a mail that belongs to no festival. The subject is stored as it is, so it must hold no secret."""
    post(None, [Envelope(recipient, letter, account_id=user.id)])


def latest_of(user: User, count: int) -> Sequence[Mail]:
    """Returns the account's last mails, of those with one subject only the newest."""
    newest = select(func.max(Mail.id)).filter_by(festival_id=None, account_id=user.id).group_by(Mail.subject)
    return db.session.scalars(select(Mail).where(Mail.id.in_(newest)).order_by(Mail.id.desc()).limit(count)).all()


def tell(user: User, what_happened: str, what_to_do: str | None = None) -> None:
    """Mails the user about a change to their account. `what_happened` is the subject. Neither is translated yet."""
    if not can_mail():
        return
    with in_language_of(user):
        text = _("This concerns your Stagedoor account, %(email)s.", email=user.email)
        advice = translate(what_to_do or N_("If it was not you, reset your password now and tell your organisers."))
        button = _("Reset your password")
        send(
            user, user.email, Letter(translate(what_happened), f"{text}\n{advice}", button, link("passwords.forgotten"))
        )
