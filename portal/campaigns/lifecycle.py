"""What becomes of messages, replies and opt-outs when people are merged or erased."""

from typing import Any

from sqlalchemy import ColumnElement, Table, delete, select, update

from portal.campaigns import messages, receipts, sending
from portal.campaigns.models import Delivery, Message, MessageStatus, OptOut, Receipt, Reply, ReplyKind, SendStatus
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.mail.models import Mail
from portal.documents import documents
from portal.participants import contacts, personal
from portal.participants.lifecycle import Merge, OnMerge, moved
from portal.participants.personal import DataSubjects, PersonalRows


def join_receipts(merge: Merge) -> None:
    """Gives the survivor one receipt for each message, with what either read or replied, and sends nothing twice.

    A mail that still waits is written again, since the link in it may end with the merge.
    """
    theirs = select(Receipt).where(Receipt.participant_id.in_(merge.ids)).order_by(Receipt.id)
    lock(Message, db.session.scalars(theirs.with_only_columns(Receipt.message_id)).all())
    lock(Receipt, db.session.scalars(theirs.with_only_columns(Receipt.id)).all())
    kept: dict[int, Receipt] = {}
    for receipt in sorted(db.session.scalars(theirs), key=lambda each: each.participant_id != merge.survivor.id):
        if receipt.message_id in kept:
            _fold(receipt, kept[receipt.message_id])
        kept.setdefault(receipt.message_id, receipt)
    db.session.flush()
    for receipt in kept.values():
        receipt.participant_id = merge.survivor.id
        _write_waiting_mail_again(receipt)
    db.session.flush()


def _fold(other: Receipt, kept: Receipt) -> None:
    kept.read_at = min(filter(None, (kept.read_at, other.read_at)), default=None)
    in_order = sorted((each for each in (kept, other) if each.answered_at), key=lambda each: each.answered_at or 0)
    if in_order:
        pressed: list[ReplyKind | None] = [each.answer for each in in_order if each.answer is not ReplyKind.TEXT]
        kept.answer, kept.answered_at = (pressed or [ReplyKind.TEXT])[-1], in_order[-1].answered_at
    db.session.execute(update(Reply).filter_by(receipt_id=other.id).values(receipt_id=kept.id))
    both = receipts.with_mail(select(Delivery.id, Delivery.channel, Delivery.round, receipts.STATUS))
    rows = db.session.execute(
        both.where(Delivery.receipt_id.in_([kept.id, other.id])).order_by(Delivery.receipt_id != kept.id)
    )
    best: dict[tuple[str, int], int] = {}
    for id_, channel, round_, _status in sorted(rows, key=lambda row: list(SendStatus).index(SendStatus(row[3]))):
        if best.setdefault((channel, round_), id_) != id_:
            sending.stop(Delivery.id == id_)
            db.session.execute(delete(Delivery).filter_by(id=id_))
    db.session.execute(update(Delivery).filter_by(receipt_id=other.id).values(receipt_id=kept.id))
    db.session.delete(other)


def _write_waiting_mail_again(receipt: Receipt) -> None:
    waiting = select(Delivery).join(Mail).where(Delivery.receipt_id == receipt.id, Mail.status.in_(["queued", "held"]))
    for delivery in db.session.scalars(waiting).all():
        message = messages.find_locked(receipt.message_id)
        if (
            message
            and message.status in (MessageStatus.SENDING, MessageStatus.PAUSED)
            and delivery.round == message.round
        ):
            db.session.execute(delete(Mail).filter_by(id=delivery.mail_id))
            receipt.round, message.written_round = message.round - 1, message.round - 1
            if message.status is MessageStatus.SENDING:
                sending.start_writing(message)


def _receipts(people: DataSubjects) -> ColumnElement[bool]:
    """As a group's contact they are known by their address, and by their name too where someone else shares it."""
    unshared = contacts.is_one_of(Receipt.email, people.emails - people.shared_emails)
    named = Receipt.name.in_(people.names) & (
        contacts.is_one_of(Receipt.email, people.emails) | Receipt.phone.in_(people.phones)
    )
    as_contact = (Receipt.festival_id == people.festival.id) & Receipt.participant_id.is_(None) & (unshared | named)
    return Receipt.participant_id.in_(people.ids) | as_contact


def _of_their_receipts(model: type[Reply | Delivery]) -> personal.Where:
    return lambda people: model.receipt_id.in_(select(Receipt.id).where(_receipts(people)))


def _opt_outs(people: DataSubjects) -> ColumnElement[bool]:
    return OptOut.participant_id.in_(people.ids) | OptOut.email.in_(people.emails - people.shared_emails)


def _erase_messages(people: DataSubjects, table: Table, which: ColumnElement[bool]) -> None:
    """Removes the messages that were written to them alone, with their attachments."""
    documents.erase([id_ for ids in db.session.scalars(select(table.c.document_ids).where(which)) for id_ in ids])
    personal.remove(people, table, which)


def _what_it_said(receipt: Any) -> dict[str, str]:
    message = db.session.get_one(Message, receipt.message_id)
    return {"subject": message.subject, "body": message.body}


def _as_the_mail_log_has_it(delivery: Any) -> dict[str, Any]:
    mail = db.session.get(Mail, delivery.mail_id) if delivery.mail_id else None
    return {"status": mail.status, "error": mail.error} if mail else {}


DECLARATIONS = [
    OnMerge((Receipt,), join_receipts),
    moved(Message),
    moved(OptOut),
    PersonalRows(Reply, personal.remove, _of_their_receipts(Reply)),
    PersonalRows(Delivery, personal.remove, _of_their_receipts(Delivery), more=_as_the_mail_log_has_it),
    PersonalRows(Receipt, personal.remove, _receipts, has_strangers=True, more=_what_it_said),
    PersonalRows(Message, _erase_messages),
    PersonalRows(OptOut, personal.remove, _opt_outs, has_strangers=True),
]
