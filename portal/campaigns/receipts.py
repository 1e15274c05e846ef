"""What has become of a message for each of its recipients, and the counts of that."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any, NamedTuple, TypeVar

from pydantic import Field
from sqlalchemy import Select, Text, bindparam, case, exists, func, or_, select, type_coerce

from portal.accounts.permissions import current_actor
from portal.campaigns import audiences
from portal.campaigns.models import (
    Delivery,
    Message,
    MessageStatus,
    OptOut,
    Receipt,
    ReceiptStatus,
    Reply,
    ReplyKind,
    SendStatus,
)
from portal.core.db.database import db
from portal.core.db.paging import Page, Paging, count, paginate
from portal.core.fields import Id
from portal.core.i18n.translation import _
from portal.core.mail.models import Mail
from portal.festivals.models import Festival
from portal.messaging.channels import Urgency
from portal.participants.models import Participant

Query = TypeVar("Query", bound=Select[*tuple[Any, ...]])

# A delivery's status, in a query `with_mail`. Each status of a mail is also one of a delivery.
STATUS = func.coalesce(type_coerce(Mail.status, Text), type_coerce(Delivery.status, Text))
WAITING = [SendStatus.SENDING, SendStatus.QUEUED, SendStatus.HELD]
NAME = func.coalesce(Participant.name, Receipt.name)

_IN_ORDER = list(SendStatus)
_BEST = func.min(case({status.value: place for place, status in enumerate(_IN_ORDER)}, value=STATUS))
_FOR_A_RECEIPT = {
    **{status: ReceiptStatus(status) for status in SendStatus if status.name in ReceiptStatus.__members__},
    **dict.fromkeys(WAITING, ReceiptStatus.QUEUED),
    SendStatus.DELIVERED: ReceiptStatus.SENT,
    SendStatus.UNSUBSCRIBED: ReceiptStatus.NO_ADDRESS,
}


class ReceiptQuery(Paging):
    status: ReceiptStatus | None = None
    read: bool | None = None
    replied: bool | None = None
    answer: ReplyKind | None = Field(
        None, description="The last button that they pressed, or `text` if they only wrote."
    )
    participant_id: Id | None = None


@dataclass
class Counts:
    recipients: int = 0
    read: int = 0
    replied: int = 0
    answers: Counter[ReplyKind] = field(default_factory=Counter)
    statuses: Counter[ReceiptStatus] = field(default_factory=Counter)


class Try(NamedTuple):
    channel: str
    status: SendStatus
    error: str | None
    is_reminder: bool


class Line(NamedTuple):
    """A receipt with all that is shown of it."""

    receipt: Receipt
    name: str
    phone: str | None
    status: ReceiptStatus
    deliveries: list[Try]
    replies: list[Reply]


def with_mail(query: Query) -> Query:
    return query.select_from(Delivery).outerjoin(Mail, Mail.id == Delivery.mail_id)


def with_people(query: Query) -> Query:
    """Joins each receipt's participant. A section lead is left with those who are still their own."""
    own = current_actor().section_ids
    joined = query.outerjoin(Participant, Participant.id == Receipt.participant_id)
    return joined if own is None else joined.where(audiences.in_sections(own))


def the_rest(message: Message) -> Select[Receipt]:
    """Selects those whom a reminder is for: who have not read it, or have not replied where it asks for that."""
    lacking = Receipt.answered_at if message.asks_reply else Receipt.read_at
    still_in = audiences.ADMITTED
    if message.section_ids is not None:
        still_in &= audiences.in_sections(message.section_ids)
    theirs = select(Receipt).outerjoin(Participant).where(Receipt.message_id == message.id, lacking.is_(None))
    return theirs.where(or_(Receipt.participant_id.is_(None), still_in))


def count_answers(message_ids: Collection[int]) -> dict[int, Counts]:
    """Counts who each message is for and what they have done, but not its deliveries."""
    counts = {id_: Counts() for id_ in message_ids}
    by = (Receipt.message_id, Receipt.answer)
    counted = select(*by, func.count(), func.count(Receipt.read_at)).where(Receipt.message_id.in_(message_ids))
    for message_id, answer, people, read in db.session.execute(counted.group_by(*by)):
        each = counts[message_id]
        each.recipients, each.read = each.recipients + people, each.read + read
        if answer:
            each.replied, each.answers[answer] = each.replied + people, people
    return counts


def count_all(messages: Sequence[Message]) -> dict[int, Counts]:
    counts = count_answers([each.id for each in messages])
    best = with_mail(select(Delivery.message_id, _BEST.label("place"))).where(Delivery.message_id.in_(counts))
    rows = best.group_by(Delivery.message_id, Delivery.receipt_id).subquery()
    for message_id, place, people in db.session.execute(
        select(rows.c[0], rows.c.place, func.count()).group_by(*rows.c)
    ):
        counts[message_id].statuses[_FOR_A_RECEIPT[_IN_ORDER[place]]] += people
    for message in messages:
        each = counts[message.id]
        each.statuses[_before_any_delivery(message)] += each.recipients - each.statuses.total()
    return counts


def count_by_channel(message: Message) -> dict[str, dict[SendStatus, int]]:
    """Counts each person once for each channel, with the best that came of the message and its reminders."""
    theirs = Delivery.message_id == message.id
    counted: dict[tuple[str, SendStatus], int] = {}
    if message.round > 1:
        best = with_mail(select(Delivery.channel, _BEST.label("place"))).where(theirs)
        rows = best.group_by(Delivery.receipt_id, Delivery.channel).subquery()
        places = db.session.execute(select(rows.c.channel, rows.c.place, func.count()).group_by(*rows.c))
        counted = {(channel, _IN_ORDER[place]): people for channel, place, people in places}
    else:  # Each has one delivery for each channel, which is faster to count.
        each = (
            with_mail(select(Delivery.channel, STATUS, func.count())).where(theirs).group_by(Delivery.channel, STATUS)
        )
        counted = {(channel, SendStatus(status)): people for channel, status, people in db.session.execute(each)}
    return {
        name: {status: counted[name, status] for status in SendStatus if (name, status) in counted}
        for name in message.channels
    }


def _before_any_delivery(message: Message) -> ReceiptStatus:
    if message.is_withdrawn:
        return ReceiptStatus.CANCELLED
    return ReceiptStatus.QUEUED if message.channels else ReceiptStatus.NO_ADDRESS


def matching(message: Message, query: ReceiptQuery) -> Select[Receipt]:
    found = with_people(select(Receipt).where(Receipt.message_id == message.id))
    for is_wanted, column in ((query.read, Receipt.read_at), (query.replied, Receipt.answered_at)):
        if is_wanted is not None:
            found = found.where(column.is_not(None) if is_wanted else column.is_(None))
    if query.answer:
        found = found.where(Receipt.answer == query.answer)
    if query.participant_id:
        found = found.where(Receipt.participant_id == query.participant_id)
    if query.status:
        best = with_mail(select(_BEST)).where(Delivery.receipt_id == Receipt.id).scalar_subquery()
        places = [place for place, status in enumerate(_IN_ORDER) if _FOR_A_RECEIPT[status] is query.status]
        found = found.where(
            func.coalesce(best, -1).in_([*places, *[-1] * (query.status is _before_any_delivery(message))])
        )
    return found


def find_receipts(message: Message, query: ReceiptQuery, default_sort: str = "id") -> Page[Receipt]:
    orders = {"id": Receipt.id, "name": func.coalesce(Participant.sort_name, func.lower(Receipt.name))}
    is_all = not (query.filters() or query.updated_since) and current_actor().section_ids is None
    count_all = partial(count, select(Receipt).filter_by(message_id=message.id)) if is_all else None
    return paginate(matching(message, query), query, orders, default_sort, count_all)


def lines_of(message: Message, receipts: Sequence[Receipt]) -> list[Line]:
    ids, tries, replies = [each.id for each in receipts], defaultdict(list), defaultdict(list)
    columns = (Delivery.receipt_id, Delivery.channel, STATUS, func.coalesce(Mail.error, Delivery.error), Delivery.round)
    deliveries = with_mail(select(*columns)).where(Delivery.receipt_id.in_(ids)).order_by(Delivery.id)
    for id_, channel, status, error, round_ in db.session.execute(deliveries):
        tries[id_].append(Try(channel, SendStatus(status), error, round_ > 1))
    for reply in db.session.scalars(select(Reply).where(Reply.receipt_id.in_(ids)).order_by(Reply.id)):
        replies[reply.receipt_id].append(reply)
    known = select(Receipt.id, NAME, func.coalesce(Participant.phone, Receipt.phone)).outerjoin(Participant)
    people = {id_: (name, phone) for id_, name, phone in db.session.execute(known.where(Receipt.id.in_(ids)))}

    def status_of(own: list[Try]) -> ReceiptStatus:
        best = min((each.status for each in own), key=_IN_ORDER.index, default=None)
        return _FOR_A_RECEIPT[best] if best else _before_any_delivery(message)

    return [
        Line(each, *people[each.id], status_of(tries[each.id]), tries[each.id], replies[each.id])
        for each in receipts
        if each.id in people
    ]


@cache
def _standing(by_mail: bool) -> Select[*tuple[Any, ...]]:
    """It runs for every four mails, so it is built once."""
    theirs = (OptOut.participant_id == Receipt.participant_id, OptOut.email == func.lower(Mail.recipient))
    has_declined = or_(*(exists().where(OptOut.festival_id == Receipt.festival_id, each) for each in theirs))
    is_news = ~Message.operational & (Message.urgency == Urgency.NORMAL) & Delivery.mail_id.is_not(None)
    is_off = (Message.status == MessageStatus.CANCELLED) | Festival.deleted_at.is_not(None)
    is_gone = Receipt.participant_id.is_not(None) & ~audiences.ADMITTED
    key = Delivery.mail_id if by_mail else Delivery.id
    return (
        select(key, is_off.label("is_off"), is_gone.label("is_gone"), (is_news & has_declined).label("has_declined"))
        .select_from(Delivery)
        .join(Receipt, Receipt.id == Delivery.receipt_id)
        .join(Message, Message.id == Delivery.message_id)
        .join(Festival, Festival.id == Message.festival_id)
        .outerjoin(Participant, Participant.id == Receipt.participant_id)
        .outerjoin(Mail, Mail.id == Delivery.mail_id)
        .where(key.in_(bindparam("ids", expanding=True)))
    )


def unwanted(ids: Sequence[int], by_mail: bool = False) -> dict[int, str]:
    """Returns why some deliveries must not go after all, by their ids or their mails'."""
    found = {}
    for id_, is_off, is_gone, has_declined in db.session.connection().execute(_standing(by_mail), {"ids": list(ids)}):
        if is_off:
            found[id_] = _("The message was withdrawn.")
        elif is_gone:
            found[id_] = _("They are no longer expected.")
        elif has_declined:
            found[id_] = _("They have unsubscribed.")
    return found


def unwanted_mails(mail_ids: Sequence[int]) -> dict[int, str]:
    """Stops a message's mail to someone who has been blocked or cancelled, or has unsubscribed, while it waited."""
    return unwanted(mail_ids, by_mail=True)
