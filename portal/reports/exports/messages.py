"""The exports of messages, their receipts and their replies."""

from datetime import datetime

from portal.campaigns import messages, receipts, replies, sending
from portal.campaigns.models import Message, Receipt, ReceiptStatus, Reply
from portal.core.db.database import batches, db
from portal.core.fields import Id
from portal.core.i18n.translation import _, pgettext
from portal.festivals.models import Festival
from portal.reports.exports.lists import as_table
from portal.reports.shapes import Cell, Table


class ReceiptFilter(receipts.ReceiptQuery):
    message_id: Id | None = None


def message_list(festival: Festival, wanted: messages.MessageQuery, now: datetime) -> list[Table]:
    rows: list[list[Cell]] = []
    for batch in batches(db.session.scalars(messages.matching(festival, wanted).order_by(Message.id)).all(), 500):
        counted = receipts.count_all(batch)
        for each in batch:
            counts = counted[each.id]
            figures = [
                counts.statuses[ReceiptStatus.SENT],
                counts.statuses[ReceiptStatus.FAILED],
                counts.read,
                counts.replied,
            ]
            rows.append(
                [
                    each.started_at,
                    each.subject,
                    each.body,
                    each.urgency,
                    sending.status_of(each),
                    counts.recipients,
                    *figures,
                ]
            )
    headings = [_("When"), _("Subject"), _("Text"), _("Urgency"), _("Status"), _("Recipients")]
    return [
        Table(
            "messages",
            _("Messages"),
            [*headings, _("Sent"), _("Failed"), pgettext("of a message", "Read"), _("Replied")],
            rows,
        )
    ]


def receipt_list(festival: Festival, wanted: ReceiptFilter, now: datetime) -> list[Table]:
    chosen = messages.visible(festival).order_by(Message.id)
    rows: list[list[Cell]] = []
    for message in db.session.scalars(chosen.filter_by(id=wanted.message_id) if wanted.message_id else chosen).all():
        for batch in batches(db.session.scalars(receipts.matching(message, wanted).order_by(Receipt.id)).all()):
            for receipt, name, phone, status, _tries, said in receipts.lines_of(message, batch):
                text = "\n".join(each.text for each in said if each.text) or None
                rows.append([message.subject, name, phone, status, receipt.read_at, receipt.answer, text])
    headings = [
        _("Subject"),
        _("Name"),
        _("Phone"),
        _("Status"),
        pgettext("of a message", "Read"),
        _("Reply"),
        _("Text"),
    ]
    return [Table("receipts", _("Recipients"), headings, rows)]


def reply_list(festival: Festival, wanted: replies.ReplyQuery, now: datetime) -> list[Table]:
    found = replies.matching(festival, wanted).join(Message, Message.id == Receipt.message_id).order_by(Reply.id)
    columns = {
        _("When"): Reply.created_at,
        _("Name"): receipts.NAME,
        _("Subject"): Message.subject,
        _("Reply"): Reply.kind,
        _("Text"): Reply.text,
        _("Dealt with"): Reply.handled_at,
    }
    return [as_table("replies", _("Inbox"), found, columns)]
