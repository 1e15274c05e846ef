"""Puts mail in the log, and on its way if there is an SMTP server."""

from collections.abc import Sequence
from typing import NamedTuple

from portal.core.db.database import batches, db
from portal.core.db.locks import lock
from portal.core.i18n.translation import _
from portal.core.mail.delivery import JOB
from portal.core.mail.letters import Letter
from portal.core.mail.models import Mail, MailStatus
from portal.core.outbox.models import Lane
from portal.core.outbox.sending import enqueue
from portal.core.problems import conflict
from portal.core.settings import current_settings

_ON_ONE_CONNECTION = 50


class Envelope(NamedTuple):
    recipient: str
    letter: Letter
    participant_id: int | None = None


def can_send() -> bool:
    return current_settings().smtp_url is not None


def post(festival_id: int | None, envelopes: Sequence[Envelope]) -> None:
    mails = [
        Mail(
            festival_id=festival_id,
            participant_id=participant_id,
            recipient=recipient,
            subject=letter.subject,
            sealed_letter=letter.sealed(),
            status=MailStatus.QUEUED if can_send() else MailStatus.KEPT,
        )
        for recipient, letter, participant_id in envelopes
    ]
    db.session.add_all(mails)
    db.session.flush()
    if can_send():
        _start(festival_id, [mail.id for mail in mails])


def resend(mail: Mail) -> None:
    if not can_send():
        raise conflict("no_mail_server", _("No mail server is set up, so this cannot be sent. Copy its link instead."))
    lock(Mail, [mail.id])
    db.session.refresh(mail)
    if mail.status is not MailStatus.QUEUED or mail.attempts:
        mail.status, mail.attempts, mail.error = MailStatus.QUEUED, 0, None
        _start(mail.festival_id, [mail.id])


def _start(festival_id: int | None, mail_ids: Sequence[int]) -> None:
    # Someone is waiting for a single mail. A mailing must not hold up a badge.
    lane = Lane.SHORT if len(mail_ids) == 1 else Lane.LONG
    for batch in batches(mail_ids, _ON_ONE_CONNECTION):
        enqueue(JOB, festival_id, {"mail_ids": batch}, lane)
