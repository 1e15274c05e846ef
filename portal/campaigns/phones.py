"""The job that sends what waits for phones: SMS, WhatsApp and push. One runs at a time, for the whole installation.

A delivery is marked before it is handed over, so one that a crash cuts off is never sent twice.
"""

import logging
from collections import Counter
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from datetime import datetime, timedelta
from typing import Any

from flask import Flask, current_app
from sqlalchemy import ColumnElement, exists, func, or_, select, update

from portal.campaigns import receipts, wording
from portal.campaigns.models import Delivery, Message, Receipt, SendStatus
from portal.core import clock, wiring
from portal.core.db import work
from portal.core.db.database import db
from portal.core.http.urls import url_at
from portal.core.i18n.languages import current_language, speaking
from portal.core.i18n.translation import _
from portal.core.outbox.models import Job, JobStatus, Lane
from portal.core.outbox.running import Run, stopping
from portal.core.outbox.sending import enqueue
from portal.festivals.models import Festival
from portal.messaging import notices
from portal.messaging.channels import Channel, Outcome, Outgoing
from portal.passes import pass_links

JOB = "phones"
IS_FOR_A_PHONE = Delivery.mail_id.is_(None)
GIVEN_UP_AFTER = timedelta(hours=6)
_AT_ONCE = 4  # For each channel, so that one that hangs holds up no other.
_LOOK_AGAIN_SECONDS = 0.5

_WAITING = IS_FOR_A_PHONE & (Delivery.status == SendStatus.QUEUED)
_IN_FLIGHT = IS_FOR_A_PHONE & (Delivery.status == SendStatus.SENDING)
_SENDERS = (Job.kind == JOB, Job.festival_id.is_(None))

logger = logging.getLogger(__name__)


def wake() -> None:
    """Has the waiting deliveries sent once this unit of work commits."""
    enqueue(JOB, None, {}, Lane.PHONES, exclusive=True)


def deliver(run: Run) -> dict[str, Any]:
    """Sends what waits for phones, the most urgent first."""
    with work.unit_of_work():
        cut_off = _("Sending was cut off. It may have arrived, so it is not repeated.")
        _set(_IN_FLIGHT, status=SendStatus.FAILED, error=cut_off)
    sender = _Sender(run)
    sender.send_what_is_due()
    if stopping.is_set():
        run.give_way(Lane.PHONES)
    sender.plan_the_next_run()
    return {"sent": sender.sent}


class _Sender:
    def __init__(self, run: Run) -> None:
        self._run, self._channels, self.sent = run, wiring.declared(Channel), 0
        self._flying: dict[Future[Outcome], tuple[int, str]] = {}

    def send_what_is_due(self) -> None:
        app: Flask = current_app._get_current_object()  # type: ignore[attr-defined]
        with ThreadPoolExecutor(_AT_ONCE * len(self._channels)) as pool:
            while True:
                busy, claimed = Counter(name for _id, name in self._flying.values()), False
                for channel in self._channels if not stopping.is_set() else ():
                    due = self._due(channel, _AT_ONCE - busy[channel.name])
                    claimed |= bool(due)
                    for id_, outgoing, language in self._claim(channel, due):
                        self._flying[pool.submit(_send, app, channel, outgoing, language)] = id_, channel.name
                if not self._flying and not claimed:
                    return
                if ended := wait(self._flying, _LOOK_AGAIN_SECONDS, FIRST_COMPLETED).done:
                    with work.unit_of_work():
                        for future in ended:
                            self._note(*self._flying.pop(future), future.result())
                        self._run.write(done=self.sent, total=self.sent)

    def _due(self, channel: Channel, most: int) -> list[Delivery]:
        if not most or _paused_until(channel.name):
            return []
        waiting = select(Delivery).where(_WAITING, Delivery.channel == channel.name)
        first = waiting.order_by(Delivery.rank, Delivery.id).limit(most)
        with work.unit_of_work():
            return list(db.session.scalars(first.execution_options(populate_existing=True)))

    def _claim(self, channel: Channel, due: list[Delivery]) -> list[tuple[int, Outgoing, str]]:
        claimed = []
        if due:
            with work.unit_of_work():
                self._run.write(done=self.sent)  # It raises if another attempt has taken over.
                unwanted = receipts.unwanted([each.id for each in due])
                for each in due:
                    this = _WAITING & (Delivery.id == each.id)
                    if each.id in unwanted:
                        _set(this, status=SendStatus.CANCELLED, error=unwanted[each.id], retry_at=None)
                    elif not channel.is_set_up():
                        _set(this, status=SendStatus.FAILED, error=_("This channel is no longer set up."))
                    elif _set(this, status=SendStatus.SENDING, error=None, retry_at=None):
                        claimed.append((each.id, *_outgoing(each)))
        return claimed

    def _note(self, delivery_id: int, channel: str, outcome: Outcome) -> None:
        """A provider's report can come before its answer, and then stands."""
        this = _IN_FLIGHT & (Delivery.id == delivery_id)
        if outcome.error is None:
            self.sent += 1
            _set(this, status=SendStatus.SENT, provider_id=outcome.provider_id)
        elif outcome.wait is None:
            _set(this, status=SendStatus.FAILED, error=outcome.error)
        else:
            again = clock.now() + timedelta(seconds=outcome.wait)
            _set(this, status=SendStatus.QUEUED, error=outcome.error, retry_at=again)
            old = _WAITING & (Delivery.channel == channel) & (Delivery.queued_at < clock.now() - GIVEN_UP_AFTER)
            _set(old, status=SendStatus.FAILED, error=_("It could not be sent within six hours."))

    def plan_the_next_run(self) -> None:
        waiting = (
            each.name
            for each in self._channels
            if db.session.scalar(select(exists().where(_WAITING, Delivery.channel == each.name)))
        )
        if pauses := [_paused_until(name) or clock.now() for name in waiting]:
            planned = exists().where(*_SENDERS, Job.status == JobStatus.QUEUED, Job.run_after <= min(pauses))
            if not db.session.scalar(select(planned)):
                db.session.add(Job(kind=JOB, payload={}, lane=Lane.PHONES, exclusive=True, run_after=min(pauses)))


def _paused_until(channel: str) -> datetime | None:
    """A delivery that was told to wait holds up its channel, which would be told the same."""
    put_off = select(func.max(Delivery.retry_at)).where(Delivery.retry_at > clock.now(), Delivery.channel == channel)
    with work.unit_of_work():
        return db.session.scalar(put_off)


def _set(which: ColumnElement[bool], **values: Any) -> int:
    return db.session.connection().execute(update(Delivery).where(which).values(values)).rowcount


def _outgoing(delivery: Delivery) -> tuple[Outgoing, str]:
    """Returns what goes out, to the number and with the link that they have now, and the language of its sender."""
    receipt = db.session.get_one(Receipt, delivery.receipt_id, populate_existing=True)
    message = db.session.get_one(Message, delivery.message_id)
    festival, people = db.session.get_one(Festival, message.festival_id), wording.people_of([receipt])
    senders = db.session.scalar(select(Job.language).filter_by(id=message.job_id)) or current_language()
    with speaking(senders):
        reader = wording.readers_of(festival, message, [receipt], people, pass_links.tokens_of(people))[receipt.id]
        callback = url_at(message.origin, "twilio.status", id=delivery.id)
        with speaking(notices.languages_of(people).get(receipt.participant_id or 0)):
            return wording.Author(festival, message).outgoing(
                reader, delivery.channel, delivery.round > 1, callback
            ), senders


def _send(app: Flask, channel: Channel, outgoing: Outgoing, language: str) -> Outcome:
    with app.app_context(), speaking(language):
        try:
            return channel.send(outgoing)
        except Exception:
            logger.exception("Sending by %s failed", channel.name)
            return Outcome(_("Sending was cut off. It may have arrived, so it is not repeated."))


def take_report(delivery_id: int, provider_id: str, status: str, error_code: str) -> None:
    """Notes what Twilio says has become of a delivery. Reports come in any order, and none takes a later one back."""
    this = IS_FOR_A_PHONE & (Delivery.id == delivery_id)
    this &= or_(Delivery.provider_id.is_(None), Delivery.provider_id == provider_id)
    # Twilio's word also settles one that it never confirmed.
    in_doubt = Delivery.status.in_([SendStatus.SENDING, SendStatus.FAILED]) & Delivery.provider_id.is_(None)
    is_open = in_doubt | (Delivery.status == SendStatus.SENT)
    if status in ("delivered", "read"):
        was_tried = is_open | (Delivery.status == SendStatus.FAILED)
        _set(this & was_tried, status=SendStatus.DELIVERED, provider_id=provider_id, error=None)
    elif status in ("failed", "undelivered", "canceled"):
        why = _("Twilio could not deliver it (error %(code)s).", code=error_code[:10] or "?")
        _set(this & is_open, status=SendStatus.FAILED, provider_id=provider_id, error=why)
    elif status in ("accepted", "queued", "sending", "sent"):
        _set(this & in_doubt, status=SendStatus.SENT, provider_id=provider_id, error=None)


def wake_if_stranded() -> None:
    """Starts sending to phones again if something waits and no job is left to send it."""
    unfinished = exists().where(*_SENDERS, Job.status.in_([JobStatus.QUEUED, JobStatus.RUNNING]))
    with work.unit_of_work():
        if db.session.scalar(select((exists().where(_WAITING) | exists().where(_IN_FLIGHT)) & ~unfinished)):
            wake()
