"""The job that takes mail to the SMTP server, and tries again later if that fails."""

import smtplib
from collections import defaultdict
from collections.abc import Sequence
from datetime import timedelta
from email.errors import MessageError
from typing import Any

from sqlalchemy import select

from portal.core import clock
from portal.core.db import work
from portal.core.db.database import db
from portal.core.fields import tidy_line
from portal.core.i18n.translation import _
from portal.core.mail import smtp
from portal.core.mail.letters import Letter, compose
from portal.core.mail.models import Mail, MailStatus
from portal.core.outbox.models import Lane
from portal.core.outbox.running import Run
from portal.core.outbox.sending import enqueue_later
from portal.core.problems import Problem
from portal.core.settings import current_settings

JOB = "mail"
WAITS = tuple(timedelta(seconds=seconds) for seconds in (10, 60, 300, 1800, 7200))


def deliver(run: Run) -> dict[str, Any]:
    """Sends queued mails, or keeps them where there is no mail server.

    Each mail is marked as it goes, so a second attempt repeats at most the one that was cut off.
    """
    queued = select(Mail).where(Mail.id.in_(run.payload["mail_ids"]), Mail.status == MailStatus.QUEUED)
    waiting, url = list(db.session.scalars(queued.order_by(Mail.id))), current_settings().smtp_url
    if url is None:
        for mail in waiting:
            mail.status = MailStatus.KEPT
    elif waiting:
        tried = 0
        try:
            with smtp.connected(url) as server:
                for mail in waiting:
                    _send(server, mail)
                    tried += 1
        except (OSError, UnicodeError) as error:
            for mail in waiting[tried:]:
                _note_failure(mail, error, for_good=False)
        _try_again([mail for mail in waiting if mail.status is MailStatus.QUEUED])
    return {"sent": sum(mail.status is MailStatus.SENT for mail in waiting)}


def _send(server: smtplib.SMTP, mail: Mail) -> None:
    with work.unit_of_work():
        try:
            server.send_message(compose(Letter.unsealed(mail.sealed_letter), mail.recipient))
        except (smtplib.SMTPRecipientsRefused, smtplib.SMTPResponseException) as error:
            refusal = smtp.refusal_in(error)
            _note_failure(mail, error, for_good=refusal is not None and refusal[0] >= 500)
        except (smtplib.SMTPNotSupportedError, MessageError, ValueError, Problem) as error:
            _note_failure(mail, error, for_good=True)
        else:
            mail.status, mail.sent_at, mail.error = MailStatus.SENT, clock.now(), None
            mail.attempts += 1


def _note_failure(mail: Mail, error: Exception, for_good: bool) -> None:
    if refusal := smtp.refusal_in(error):
        why = _("The mail server said: %(code)s %(words)s", code=refusal[0], words=refusal[1])
    else:
        why = _("It could not be handed to the mail server: %(why)s", why=error)
    mail.error = tidy_line(why)[:500]
    mail.attempts += 1
    if for_good or mail.attempts > len(WAITS):
        mail.status = MailStatus.FAILED


def _try_again(mails: Sequence[Mail]) -> None:
    by_attempts: dict[int, list[int]] = defaultdict(list)
    for mail in mails:
        by_attempts[mail.attempts].append(mail.id)
    for attempts, ids in by_attempts.items():
        enqueue_later(JOB, mails[0].festival_id, {"mail_ids": ids}, Lane.LONG, WAITS[attempts - 1])
