"""Starting, pausing and withdrawing a message, and reminding. Each can be asked for twice, and happens once."""

from datetime import timedelta

from sqlalchemy import ColumnElement, Select, exists, select, update

from portal.accounts.permissions import current_actor
from portal.campaigns import audiences, messages, phones, reach, receipts
from portal.campaigns.audiences import Audience
from portal.campaigns.messages import MessageFields
from portal.campaigns.models import Delivery, Message, MessageStatus, SendStatus
from portal.core import audit, clock
from portal.core.db import work
from portal.core.db.database import db
from portal.core.events import Event, emit
from portal.core.http.urls import base_url
from portal.core.i18n.translation import _
from portal.core.mail import queueing
from portal.core.outbox.models import Job, JobStatus, Lane
from portal.core.outbox.sending import enqueue
from portal.core.problems import conflict
from portal.festivals.models import Festival
from portal.messaging.channels import Urgency

JOB = "message"
ALERTS_FOR = timedelta(hours=12)
_SAME_REMINDER = timedelta(minutes=1)
_AT_A_TIME = 1000  # Gates wait for each batch.
_UNDER_WAY = (MessageStatus.SENDING, MessageStatus.PAUSED)


def send(festival: Festival, message: Message, version: str | None = None) -> int | None:
    """Sends a message, at its time if that lies ahead, or lets a paused one go on. Returns the id of its job.

    `version` is that of the draft which the sender has seen.
    """
    if message.is_editable:
        _check(festival, message)
    message = messages.locked(message)
    if message.is_withdrawn:
        raise conflict("message_cancelled", _("This message was withdrawn. Write a new one."))
    if message.status is MessageStatus.PAUSED:
        message.status = MessageStatus.SENDING
        job_id = start_writing(message)
        align(message.id)
        return job_id
    if message.status is not MessageStatus.DRAFT:
        return None if message.status is MessageStatus.SCHEDULED else message.job_id
    if version and version != messages.version_of(message):
        raise conflict("changed_meanwhile", _("Nothing was sent: someone has changed this message. Look at it again."))
    message.origin, message.user_id = base_url(), current_actor().user_id
    if message.send_at and message.send_at > clock.now():
        message.status = MessageStatus.SCHEDULED
        job = Job(kind=JOB, festival_id=festival.id, payload={"message_id": message.id}, lane=Lane.SHORT)
        job.run_after, job.author = message.send_at, audit.current_author()._asdict()
        db.session.add(job)
        return None
    begin(message)
    return start_writing(message)


def revise(festival: Festival, fields: MessageFields, existing: Message | None = None) -> Message:
    """Saves a message. One that is scheduled stays so, as long as its time lies ahead."""
    was_scheduled = existing is not None and existing.status is MessageStatus.SCHEDULED
    message = messages.save(festival, fields, existing)
    if was_scheduled and message.send_at and message.send_at > clock.now():
        send(festival, message)
    return message


def _check(festival: Festival, message: Message) -> None:
    if missing := set(messages.channels_of(message)).difference(messages.channel_titles()):
        title = messages.channel_title(min(missing))
        raise conflict("channel_not_configured", _("%(channel)s is not set up on this server.", channel=title))
    is_later = message.send_at and message.send_at > clock.now()  # By then, a zone may have filled.
    if not (is_later or message.urgency is Urgency.EMERGENCY or _has_anybody(festival, message)):
        raise conflict("nobody_to_write_to", _("Nothing was sent, as there was nobody to send it to."))


def _has_anybody(festival: Festival, message: Message) -> bool:
    contacts = audiences.contacts(festival, Audience.model_validate(message.audience))
    return bool(contacts or db.session.scalar(reach.people_of(festival, message).limit(1)))


def begin(message: Message) -> None:
    message.channels = messages.channels_of(message)
    message.status, message.started_at, message.round = MessageStatus.SENDING, clock.now(), 1
    if message.urgency is Urgency.EMERGENCY:
        message.alerts_until = clock.now() + ALERTS_FOR


def start_writing(message: Message) -> int:
    message.job_id = enqueue(JOB, message.festival_id, {"message_id": message.id}, Lane.SHORT).id
    return message.job_id


def pause(message: Message) -> None:
    """Holds back what has not gone. A scheduled message becomes a draft again."""
    message = messages.locked(message)
    if message.status is MessageStatus.SCHEDULED:
        message.status = MessageStatus.DRAFT
    elif message.status in _UNDER_WAY and not is_through(message):
        message.status = MessageStatus.PAUSED
        align(message.id)
    elif message.status is not MessageStatus.DRAFT:
        raise conflict("not_sending", _("Nothing of this message is waiting to be sent."))


def cancel(message: Message) -> None:
    """Stops what has not gone, and withdraws the message from people's pages. Of a reminder, it stops only that."""
    message = messages.locked(message)
    if message.status is MessageStatus.SENT or (message.status is MessageStatus.SENDING and is_through(message)):
        raise conflict("already_sent", _("This message has gone out to everyone, so it cannot be stopped."))
    message.status = MessageStatus.SENT if message.round > 1 else MessageStatus.CANCELLED
    message.written_round = message.round
    if message.is_withdrawn:
        end_alert(message)
    align(message.id)


def end_alert(message: Message) -> None:
    """Takes an emergency off the scan pages, and off the top of people's own."""
    if message.alerts_until and message.alerts_until > clock.now():
        message.alerts_until = clock.now()


def remind(message: Message) -> int | None:
    """Sends a message again to those who have not read it, or have not replied if it asks for that."""
    message = messages.locked(message)
    if message.status not in (MessageStatus.SENDING, MessageStatus.SENT):
        raise conflict("not_sent", _("Only a message that has gone out can be sent again."))
    if message.written_round < message.round or (
        message.reminded_at and clock.now() - message.reminded_at < _SAME_REMINDER
    ):
        return message.job_id
    settle(message)
    if not db.session.scalar(receipts.the_rest(message).limit(1)):
        return None
    message.status, message.reminded_at, message.round = MessageStatus.SENDING, clock.now(), message.round + 1
    return start_writing(message)


def align(message_id: int) -> None:
    """Holds, releases or stops the waiting deliveries, as the message's status calls for. It commits in turns."""
    if (message := messages.find_locked(message_id)) is None:
        return
    out_of_line = {MessageStatus.SENDING: [SendStatus.HELD], MessageStatus.PAUSED: [SendStatus.QUEUED]}
    before = out_of_line.get(message.status, [SendStatus.HELD, SendStatus.QUEUED])
    ids = db.session.scalars(_deliveries(message_id, before).order_by(Delivery.id)).all()
    for batch in work.in_turns(ids, _AT_A_TIME):
        if message := messages.find_locked(message_id):
            _move(message.status, Delivery.id.in_(batch))


def _move(status: MessageStatus, which: ColumnElement[bool]) -> None:
    if status is MessageStatus.SENDING:
        queueing.release(select(Delivery.mail_id).where(which))
        held = update(Delivery).where(which, phones.IS_FOR_A_PHONE, Delivery.status == SendStatus.HELD)
        if db.session.connection().execute(held.values(status=SendStatus.QUEUED, queued_at=clock.now())).rowcount:
            phones.wake()
    elif status is MessageStatus.PAUSED:
        queueing.hold(select(Delivery.mail_id).where(which))
        queued = update(Delivery).where(which, phones.IS_FOR_A_PHONE, Delivery.status == SendStatus.QUEUED)
        db.session.connection().execute(queued.values(status=SendStatus.HELD))
    else:
        stop(which)


def stop(which: ColumnElement[bool]) -> None:
    """Cancels those of these deliveries that still wait."""
    queueing.cancel(select(Delivery.mail_id).where(which))
    waits = Delivery.status.in_([SendStatus.QUEUED, SendStatus.HELD])
    waiting = update(Delivery).where(which, phones.IS_FOR_A_PHONE, waits)
    db.session.connection().execute(waiting.values(status=SendStatus.CANCELLED))


def _deliveries(message_id: int, statuses: list[SendStatus]) -> Select[int]:
    return receipts.with_mail(select(Delivery.id)).where(
        Delivery.message_id == message_id, receipts.STATUS.in_(statuses)
    )


def is_through(message: Message) -> bool:
    """Tells whether nothing of it is left to be written or sent."""
    waiting = _deliveries(message.id, receipts.WAITING).order_by(Delivery.id.desc()).limit(1)
    return message.written_round == message.round and not db.session.scalar(waiting)


def status_of(message: Message) -> MessageStatus:
    """Returns the status as it is at this moment. The stored one follows within seconds."""
    return MessageStatus.SENT if message.status is MessageStatus.SENDING and is_through(message) else message.status


def settle(message: Message) -> None:
    """Marks a locked message as sent, if it is through."""
    if message.status is not status_of(message):
        message.status = MessageStatus.SENT
        if message.sent_at is None:
            message.sent_at = clock.now()
            emit(message.festival_id, Event.MESSAGE_SENT, [message.id])


def settle_all() -> None:
    """Marks each message as sent once the last of its deliveries has gone or failed."""
    written = select(Message).where(Message.status == MessageStatus.SENDING, Message.written_round == Message.round)
    for message_id in [each.id for each in db.session.scalars(written).all() if is_through(each)]:
        with work.unit_of_work():
            if message := messages.find_locked(message_id):
                settle(message)


def pick_up_stranded() -> None:
    """Goes on with messages whose job or request was cut off for good, and withdraws those of a closed festival."""
    unfinished = select(Message.id).where(Message.status.in_([MessageStatus.SCHEDULED, *_UNDER_WAY]))
    for message_id in db.session.scalars(unfinished).all():
        with work.unit_of_work():
            if message := messages.find_locked(message_id):
                _pick_up(message, db.session.get_one(Festival, message.festival_id))


def _pick_up(message: Message, festival: Festival) -> None:
    if message.status not in (MessageStatus.SCHEDULED, *_UNDER_WAY) or status_of(message) is MessageStatus.SENT:
        return
    is_unwritten = message.status is MessageStatus.SENDING and message.written_round < message.round
    is_due = message.status is MessageStatus.SCHEDULED and (message.send_at or clock.now()) <= clock.now()
    if festival.deleted_at or (festival.is_closed and (is_unwritten or is_due)):
        cancel(message)
        return
    at_work = Job.status.in_([JobStatus.QUEUED, JobStatus.RUNNING]) & (Job.id == message.job_id)
    if (is_unwritten or is_due) and not db.session.scalar(select(exists().where(at_work))):
        start_writing(message)
    align(message.id)
