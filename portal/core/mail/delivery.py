"""The job that takes waiting mail to the SMTP server. One runs at a time, for the whole installation."""

import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import datetime, timedelta
from email.errors import MessageError
from typing import Any

from sqlalchemy import bindparam, delete, exists, func, or_, select, update

from portal.core import clock, wiring
from portal.core.db import work
from portal.core.db.database import db
from portal.core.i18n.languages import speaking
from portal.core.i18n.translation import _
from portal.core.mail import pacing, refusals, smtp
from portal.core.mail.composing import Composer
from portal.core.mail.letters import Letter
from portal.core.mail.models import Mail, MailServer, MailStatus
from portal.core.mail.refusals import Refusal
from portal.core.outbox.models import Job, JobStatus, Lane
from portal.core.outbox.running import Run, stopping
from portal.core.outbox.sending import enqueue
from portal.core.problems import Problem
from portal.core.security.keys import current_keys
from portal.core.settings import current_settings
from portal.core.wiring import Declaration

JOB = "mail"
WAITS = tuple(timedelta(seconds=seconds) for seconds in (10, 60, 300, 1800, 7200))
GIVEN_UP_AFTER = timedelta(days=3)
ACCOUNT_MAIL_KEPT_FOR = timedelta(days=30)
_LONGEST_SLEEP_SECONDS = 15  # For a longer wait the connection is closed, and another job goes on.
_MOST_IN_FLIGHT = 4  # They are marked in one commit, so a crash can repeat as many.
_MARKED_AFTER_SECONDS = 0.25

_WAITING = Mail.status == MailStatus.QUEUED
_SENDERS = (Job.kind == JOB, Job.festival_id.is_(None))
_DUE = (
    select(Mail.table())
    .where(_WAITING, or_(Mail.retry_at.is_(None), Mail.retry_at <= bindparam("now")))
    .order_by(Mail.rank, Mail.id)
    .limit(bindparam("most"))
)
# Meanwhile it may have been erased, or resent to another address. One that was held or cancelled has gone all the same.
_MARK_AS_SENT = (
    update(Mail)
    .where(Mail.id == bindparam("mail_id"), Mail.recipient == bindparam("to"))
    .values(status=MailStatus.SENT, error=None, attempts=Mail.attempts + 1)
)


@dataclass(frozen=True)
class LastCheck(Declaration):
    """Says which of the mails that are next must not go after all, and why, by id. They are cancelled.

    A mailing can wait for hours, in which a reader may be blocked or unsubscribe. It runs for every few mails.
    """

    run: Callable[[Sequence[int]], Mapping[int, str]]


def wake() -> None:
    """Has the waiting mail sent once this unit of work commits."""
    enqueue(JOB, None, {}, Lane.MAIL, exclusive=True)


def deliver(run: Run) -> dict[str, Any]:
    """Sends waiting mail at the pace that the server allows, or keeps it where there is no mail server.

    Mails are marked as they go, so a second attempt repeats at most the four that were cut off.
    """
    if (url := current_settings().smtp_url) is None:
        db.session.execute(update(Mail).where(_WAITING).values(status=MailStatus.KEPT))
        return {"sent": 0}
    if "mail_ids" in run.payload:  # An earlier release queued it, so it may be running beside another.
        wake()
        return {"sent": 0}
    with ExitStack() as stack:
        sent = _Sender(run, url, stack).send_what_is_due()
    _plan_the_next_run()
    return {"sent": sent}


class _Sender:
    """Sends over one connection, and holds no transaction open while it waits for the server."""

    def __init__(self, run: Run, url: str, stack: ExitStack) -> None:
        self._run, self._url, self._stack = run, url, stack
        self._connection: smtp.Connection | None = None
        self._composer, self._server = Composer(), pacing.current_server()
        self._is_in_doubt = False  # Whether the last mail may have arrived, although the server did not say so.

    def send_what_is_due(self) -> int:
        sent = 0
        while mails := self._wait_for_next():
            tried, unwanted = self._hand_over_some(mails)
            with work.unit_of_work():
                self._run.write(done=(sent := sent + sum(refusal is None for _mail, refusal in tried)), total=sent)
                self._note(tried)
                for mail_id, why in unwanted.items():
                    stopped = update(Mail).where(Mail.id == mail_id, _WAITING)
                    db.session.connection().execute(stopped.values(status=MailStatus.CANCELLED, error=why))
            refusal = tried[-1][1] if tried else None
            if refusal and (refusal.code in (None, smtp.CLOSING) or not refusal.tried_the_mail):
                self._stack.close()
                self._connection = None
        return sent

    def _wait_for_next(self) -> Sequence[Mail]:
        with work.unit_of_work():
            server = self._server = pacing.current_server()
            wait, mails = pacing.seconds_to_wait(server), _next_due(1 if pacing.gap_of(server) else _MOST_IN_FLIGHT)
        if not mails or pacing.is_paused(server) or wait > _LONGEST_SLEEP_SECONDS:
            return []
        if stopping.wait(wait):
            self._run.give_way(Lane.MAIL)
        if not wait:
            return mails
        with work.unit_of_work():
            return _next_due(1)

    def _hand_over_some(self, mails: Sequence[Mail]) -> tuple[list[tuple[Mail, Refusal | None]], dict[int, str]]:
        """Stops at the first refusal, and after a slow answer. Returns what was tried, and what must not go."""
        with work.unit_of_work(), speaking(mails[0].language):
            ids = [mail.id for mail in mails]
            unwanted = {id_: why for check in wiring.declared(LastCheck) for id_, why in check.run(ids).items()}
        tried: list[tuple[Mail, Refusal | None]] = []
        started = time.monotonic()
        for mail in (each for each in mails if each.id not in unwanted):
            tried.append((mail, refusal := self._hand_over(mail)))
            if refusal or time.monotonic() - started > _MARKED_AFTER_SECONDS:
                break
        return tried, unwanted

    def _hand_over(self, mail: Mail) -> Refusal | None:
        self._is_in_doubt = False
        try:
            message = self._composer.compose(Letter.unsealed(mail.sealed_letter), mail.recipient, _message_id(mail))
        except (MessageError, ValueError, Problem) as error:
            return refusals.of_a_mail(error)
        try:
            self._connection = self._connection or self._stack.enter_context(smtp.connected(self._url, patient=True))
        except (OSError, ValueError) as error:
            return refusals.of_the_connection(error)
        try:
            self._connection.hand_over(*message)
        except (OSError, MessageError, ValueError) as error:
            refusal = refusals.of_a_mail(error)
            self._is_in_doubt = refusal.code is None and self._connection.has_the_text
            return refusal
        return None

    def _note(self, tried: Sequence[tuple[Mail, Refusal | None]]) -> None:
        if not tried:
            return
        server, now = self._server, clock.now()
        server.last_tried_at = now
        db.session.add(server)
        if taken := [{"mail_id": mail.id, "to": mail.recipient} for mail, refusal in tried if refusal is None]:
            pacing.note_taken(server)
            db.session.connection().execute(_MARK_AS_SENT, [each | {"sent_at": now} for each in taken])
        mail, refusal = tried[-1]
        if refusal:
            with speaking(mail.language):
                self._note_refusal(server, mail, refusal)

    def _note_refusal(self, server: MailServer, mail: Mail, refusal: Refusal) -> None:
        outcome = _after(refusal, mail, self._is_in_doubt)
        # A mail that is put off time and again says more about its address than about the server.
        if refusal.pauses and not (refusal.tried_the_mail and mail.attempts):
            pacing.pause(server, refusal.for_anyone, refusal.throttles)
            _give_up_on_old_mail(refusal)
        elif refusal.code and not refusal.pauses:
            server.trouble = None
        unchanged = (Mail.id == mail.id, Mail.recipient == mail.recipient, _WAITING)
        db.session.connection().execute(update(Mail).where(*unchanged).values(outcome))


def _next_due(most: int) -> Sequence[Any]:
    """Returns plain rows with the columns of a `Mail`, which cost a fraction of the ORM's."""
    return db.session.connection().execute(_DUE, {"now": clock.now(), "most": most}).all()


def _message_id(mail: Mail) -> str:
    """The same for each attempt, by which mail programs know a mail that came twice."""
    return current_keys().derive(f"mail {mail.id} {mail.resent_at or mail.created_at}")[:32]


def _after(refusal: Refusal, mail: Mail, is_in_doubt: bool) -> dict[str, Any]:
    """Returns what a refusal makes of a mail. One that may have arrived is repeated only once."""
    if not refusal.tried_the_mail:
        return {"error": refusal.explanation}
    is_old = clock.now() - (mail.resent_at or mail.created_at) > GIVEN_UP_AFTER
    has_failed = refusal.is_final or is_old or (is_in_doubt and mail.was_cut_off)
    in_doubt = _("The mail server was given this mail and did not answer. It may have arrived.")
    return {
        "status": MailStatus.FAILED if has_failed else MailStatus.QUEUED,
        "error": in_doubt if is_in_doubt else refusal.explanation,
        "attempts": mail.attempts + 1,
        "retry_at": clock.now() + WAITS[min(mail.attempts, len(WAITS) - 1)],
        "was_cut_off": mail.was_cut_off or is_in_doubt,
    }


def _give_up_on_old_mail(refusal: Refusal) -> None:
    old = func.coalesce(Mail.resent_at, Mail.created_at) < clock.now() - GIVEN_UP_AFTER
    why = _("The mail server has not taken it in three days: %(why)s", why=refusal.for_anyone)
    db.session.connection().execute(update(Mail).where(_WAITING, old).values(status=MailStatus.FAILED, error=why))


def _plan_the_next_run() -> None:
    if (when := _next_turn()) is None:
        return
    if not db.session.scalar(select(exists().where(*_SENDERS, Job.status == JobStatus.QUEUED, Job.run_after <= when))):
        db.session.add(Job(kind=JOB, payload={}, lane=Lane.MAIL, exclusive=True, run_after=when))


def _next_turn() -> datetime | None:
    now, server = clock.now(), pacing.current_server()
    count, put_off, earliest = db.session.execute(
        select(func.count(), func.count(Mail.retry_at), func.min(Mail.retry_at)).where(_WAITING)
    ).one()
    if not count:
        return None
    paced = now + timedelta(seconds=pacing.seconds_to_wait(server))
    return max(paced, server.paused_until or now, earliest if earliest and put_off == count else now)


def wake_if_stranded() -> None:
    """Starts sending again if mail waits and no job is left to send it, as after several crashes in a row."""
    unfinished = exists().where(*_SENDERS, Job.status.in_([JobStatus.QUEUED, JobStatus.RUNNING]))
    with work.unit_of_work():
        if db.session.scalar(select(exists().where(_WAITING) & ~unfinished)):
            wake()


def remove_old_account_mail() -> None:
    """Removes the mail of accounts and of invitations to the team after 30 days, with the jobs that sent it."""
    long_ago = clock.now() - ACCOUNT_MAIL_KEPT_FOR
    ended = Job.status.in_([JobStatus.DONE, JobStatus.FAILED])
    with work.unit_of_work():
        connection = db.session.connection()
        connection.execute(delete(Mail).where(Mail.festival_id.is_(None), Mail.created_at < long_ago))
        connection.execute(delete(Job).where(Job.festival_id.is_(None), ended, Job.created_at < long_ago))
        connection.execute(delete(MailServer).where(MailServer.last_tried_at < long_ago))
