"""What comes back: that a message was read, answers to it, the inbox, and one person's thread."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from typing import Annotated, NamedTuple

from pydantic import BeforeValidator, Field, StringConstraints
from sqlalchemy import Select, func, select, update

from portal.campaigns import messages, receipts, sending
from portal.campaigns.audiences import Audience
from portal.campaigns.messages import Body, ChannelName, MessageFields
from portal.campaigns.models import Message, MessageStatus, Receipt, Reply, ReplyKind
from portal.core import clock
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.db.paging import Page, Paging, paginate
from portal.core.events import Event, emit
from portal.core.fields import Fields, Id, Name, tidy_text
from portal.core.i18n.translation import _
from portal.core.problems import conflict, invalid, not_found
from portal.festivals.models import Festival
from portal.participants.models import Participant

LONGEST_REPLY = 2000
_MOST_REPLIES = 50  # Of one person to one message.
_NEED_A_LOOK = (ReplyKind.SICK, ReplyKind.TEXT)
_LONGEST_THREAD = 100


class ReplyFields(Fields):
    kind: ReplyKind = ReplyKind.TEXT
    text: Annotated[
        Annotated[str, StringConstraints(max_length=LONGEST_REPLY)] | None,
        BeforeValidator(lambda text: tidy_text(text).replace("\r\n", "\n") or None if isinstance(text, str) else text),
    ] = None


class ReplyQuery(Paging):
    open: bool | None = Field(None, description="Whether it waits for someone: a text, or that they are sick.")
    kind: ReplyKind | None = None
    message_id: Id | None = None
    participant_id: Id | None = None


class AnswerFields(Fields):
    subject: Name
    body: Body
    channels: list[ChannelName] = Field(["email"], max_length=8)


class InboxLine(NamedTuple):
    reply: Reply
    receipt: Receipt
    name: str
    subject: str


class Turn(NamedTuple):
    """One step of a thread: a message to the person, or their reply to it."""

    at: datetime
    message: Message
    receipt: Receipt
    reply: Reply | None = None


def on_the_page(participant_id: int) -> Select[Receipt, Message]:
    """Selects a person's messages, the newest first. A paused or withdrawn one stays only if they have seen it."""
    is_out = Message.status.in_([MessageStatus.SENDING, MessageStatus.SENT]) | (Message.round > 1)
    theirs = select(Receipt, Message).join(Message).where(Receipt.participant_id == participant_id)
    return theirs.where(is_out | Receipt.read_at.is_not(None)).order_by(Receipt.id.desc())


def mark_read(receipt: Receipt) -> None:
    if receipt.read_at is None:
        db.session.execute(update(Receipt).filter_by(id=receipt.id, read_at=None).values(read_at=clock.now()))


def answer(receipt: Receipt, fields: ReplyFields) -> None:
    """Records a reply. The same as their last one changes nothing, as a kept page can send it again."""
    if fields.kind is ReplyKind.TEXT and not fields.text:
        raise invalid("text", _("Write something first."))
    lock(Receipt, [receipt.id])
    if db.session.get(Receipt, receipt.id, populate_existing=True) is None:
        raise not_found()
    earlier = db.session.scalars(select(Reply).filter_by(receipt_id=receipt.id).order_by(Reply.id)).all()
    if earlier and (earlier[-1].kind, earlier[-1].text) == (fields.kind, fields.text):
        return
    if len(earlier) >= _MOST_REPLIES:
        raise conflict("too_many_replies", _("This message takes no more replies from you. Ask the festival."))
    now = clock.now()
    reply = Reply(festival_id=receipt.festival_id, receipt_id=receipt.id, kind=fields.kind, text=fields.text)
    reply.handled_at = None if fields.kind in _NEED_A_LOOK or fields.text else now
    db.session.add(reply)
    receipt.read_at, receipt.answered_at = receipt.read_at or now, now
    if fields.kind is not ReplyKind.TEXT or receipt.answer is None:
        receipt.answer = fields.kind
    db.session.flush()
    emit(receipt.festival_id, Event.MESSAGE_REPLIED, [reply.id])


def matching(festival: Festival, query: ReplyQuery) -> Select[Reply]:
    own = messages.visible(festival).with_only_columns(Message.id).correlate(None)
    found = receipts.with_people(Reply.of(festival.id).join(Receipt)).where(Receipt.message_id.in_(own))
    if query.open is not None:
        found = found.where(Reply.handled_at.is_(None) if query.open else Reply.handled_at.is_not(None))
    equal = (
        (Reply.kind, query.kind),
        (Receipt.message_id, query.message_id),
        (Receipt.participant_id, query.participant_id),
    )
    return found.where(*(column == value for column, value in equal if value))


def find_replies(festival: Festival, query: ReplyQuery, default_sort: str = "-id") -> Page[Reply]:
    return paginate(
        matching(festival, query), query, {"id": Reply.id, "open": Reply.handled_at.is_(None)}, default_sort
    )


def count_by_kind(festival: Festival, query: ReplyQuery) -> Counter[ReplyKind]:
    counted = matching(festival, query).with_only_columns(Reply.kind, func.count()).group_by(Reply.kind)
    return Counter(dict(db.session.execute(counted).all()))


def lines_of(replies: Sequence[Reply]) -> list[InboxLine]:
    about = select(Receipt, receipts.NAME, Message.subject).select_from(Receipt).join(Message)
    about = about.outerjoin(Participant, Participant.id == Receipt.participant_id)
    found = {
        row[0].id: row for row in db.session.execute(about.where(Receipt.id.in_({each.receipt_id for each in replies})))
    }
    return [InboxLine(each, *found[each.receipt_id]) for each in replies if each.receipt_id in found]


def get_reply(festival: Festival, reply_id: int) -> Reply:
    if reply := db.session.scalar(matching(festival, ReplyQuery()).where(Reply.id == reply_id)):
        return reply
    raise not_found()


def mark_handled(reply: Reply) -> None:
    reply.handled_at = reply.handled_at or clock.now()


def thread_of(among: Select[Message], participant_id: int) -> list[Turn]:
    """Returns the latest of some messages to a person with their replies, the oldest first."""
    theirs = among.join(Receipt).add_columns(Receipt).where(Receipt.participant_id == participant_id)
    rows = db.session.execute(theirs.order_by(Receipt.id.desc()).limit(_LONGEST_THREAD)).all()
    turns = {receipt.id: Turn(message.started_at or receipt.created_at, message, receipt) for message, receipt in rows}
    replies = db.session.scalars(select(Reply).where(Reply.receipt_id.in_(turns)))
    answered = [turns[each.receipt_id]._replace(at=each.created_at, reply=each) for each in replies]
    return sorted(
        [*turns.values(), *answered], key=lambda turn: (turn.at, turn.receipt.id, turn.reply.id if turn.reply else 0)
    )


def write_back(festival: Festival, person: Participant, fields: AnswerFields, seen_up_to: int) -> Message:
    """Sends one person a message at once. That settles their replies, up to the id of the last that was seen."""
    written = MessageFields(
        **fields.model_dump(include=set(AnswerFields.model_fields)),
        audience=Audience(participant_ids=[person.id]),
        operational=True,
    )
    message = messages.save(festival, written)
    sending.send(festival, message)
    db.session.add(
        Receipt(festival_id=festival.id, message_id=message.id, participant_id=person.id)
    )  # It shows at once.
    for reply in db.session.scalars(matching(festival, ReplyQuery(open=True, participant_id=person.id))):
        if reply.id <= seen_up_to:
            mark_handled(reply)
    return message
