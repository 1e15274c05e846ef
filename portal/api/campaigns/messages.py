"""Messages: writing, previewing and sending them, and their receipts."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from apiflask import EmptySchema, FileSchema
from flask import Response
from pydantic import Field

from portal.accounts.permissions import Permission, current_actor
from portal.api.kit.access import requires, routes
from portal.api.kit.collections import Collection
from portal.api.kit.shapes import NO_CONTENT, Shape, Stamped, Started, list_of, listed
from portal.api.participants.photos import UploadFields
from portal.campaigns import messages, reach, receipts, sending
from portal.campaigns.messages import MessageFields, MessageQuery
from portal.campaigns.models import Message, MessageStatus, ReceiptStatus, ReplyKind, SendStatus
from portal.campaigns.wording import Author
from portal.core.fields import Fields, Id
from portal.core.http.body_limits import takes_up_to
from portal.core.i18n.translation import _
from portal.core.problems import conflict
from portal.documents import documents, uploads
from portal.festivals.models import Festival
from portal.festivals.read_only import allowed_when_closed
from portal.messaging import sms_segments, twilio
from portal.messaging.channels import Urgency

blueprint = routes("Messages")
MAY_WRITE = Permission.MESSAGE_SECTION_PEOPLE
_MOST_NAMED = 500


class MessageCountsOut(Shape):
    recipients: int
    queued: int
    sent: int
    failed: int
    no_address: int
    kept: int = Field(description="Their mail is only in the log, as there is no mail server.")
    cancelled: int
    read: int
    replied: int
    answers: dict[ReplyKind, int]


class AttachmentOut(Shape):
    id: int
    name: str
    media_type: str
    size: int


class MessageOut(Stamped):
    subject: str
    body: str
    audience: dict[str, Any]
    channels: list[str]
    urgency: Urgency
    operational: bool
    send_at: datetime | None
    asks_reply: bool
    participant_id: int | None = Field(description="Of a message to one person alone.")
    status: MessageStatus
    started_at: datetime | None
    reminded_at: datetime | None
    alerts_until: datetime | None = Field(description="An emergency stands on the scan pages until then.")
    attachments: list[AttachmentOut]
    counts: MessageCountsOut


class UnreachedOut(Shape):
    participant_id: int | None
    name: str


class ReachOut(Shape):
    recipients: int
    channels: dict[str, int] = Field(description="How many people each reaches.")
    no_address: int = Field(description="How many get it on their page only.")
    without_address: list[UnreachedOut] = Field(description="The first 500 of them.")
    unsubscribed: int
    left_out: int = Field(description="Blocked or cancelled people.")
    groups_without_contact: int
    sms_segments: int = Field(description="Of all the SMS together.")


class MessagePreviewQuery(Fields):
    participant_id: Id | None = Field(None, description="One of its recipients. Unless given, the first.")


class MessagePreviewOut(Shape):
    participant_id: int | None
    subject: str
    text: str
    html: str
    sms: str
    sms_segments: int


class TestSentOut(Shape):
    addresses: list[str]


class MessageDeliveryOut(Shape):
    channel: str
    status: SendStatus
    error: str | None
    is_reminder: bool


class ReceiptOut(Shape):
    id: int
    participant_id: int | None = Field(description="Null for a group's contact who is no participant.")
    name: str
    status: ReceiptStatus = Field(description="The best outcome of any channel.")
    read_at: datetime | None
    reply: str | None = Field(description="Their latest: its text, or `got_it`, `on_my_way`, `arrived` or `sick`.")
    answer: ReplyKind | None = Field(description="The last button that they pressed, or `text` if they only wrote.")
    replied_at: datetime | None
    deliveries: list[MessageDeliveryOut]


def _present(festival: Festival, rows: Sequence[Message]) -> list[MessageOut]:
    counted, shown = receipts.count_all(rows), []
    for message in rows:
        counts = counted[message.id]
        statuses = {status.value: counts.statuses[status] for status in ReceiptStatus}
        answers = {kind: counts.answers[kind] for kind in ReplyKind}
        worked_out = {
            "status": sending.status_of(message),
            "attachments": messages.attachments_of(message),
            "counts": vars(counts) | statuses | {"answers": answers},
        }
        stored = {name: getattr(message, name) for name in MessageOut.model_fields if name not in worked_out}
        shown.append(MessageOut.model_validate(stored | worked_out))
    return shown


Collection(
    Message,
    MessageFields,
    MessageOut,
    sending.revise,
    delete=messages.delete,
    to_read=MAY_WRITE,
    to_write=MAY_WRITE,
    narrow=messages.narrow,
    query=MessageQuery,
    find=messages.find_messages,
    present=_present,
    locks=False,
).register(blueprint)


@blueprint.get("/messages/<int:id>/reach")
@requires(MAY_WRITE)
@blueprint.output(ReachOut)
def read_message_reach(festival: Festival, id: int) -> ReachOut:
    """Tells whom it would reach by each channel if it were sent now."""
    found = reach.reach_of(festival, messages.get_message(festival, id))
    unreached = {"no_address": len(found.no_address), "without_address": found.no_address[:_MOST_NAMED]}
    return ReachOut.model_validate(vars(found) | unreached | {"sms_segments": found.all_segments})


@blueprint.get("/messages/<int:id>/preview")
@requires(MAY_WRITE)
@blueprint.input(MessagePreviewQuery, location="query", arg_name="query")
@blueprint.output(MessagePreviewOut)
def preview_message(festival: Festival, id: int, query: MessagePreviewQuery) -> MessagePreviewOut:
    """Shows it as a recipient gets it, with links that lead nowhere."""
    message = messages.get_message(festival, id)
    if (reader := reach.find_sample(festival, message, query.participant_id)) is None:
        raise conflict("nobody_to_write_to", _("At the moment it would go to nobody."))
    author = Author(festival, message)
    letter, sms = author.letter(reader), twilio.sms_text(author.outgoing(reader, twilio.SMS.name))
    return MessagePreviewOut(
        participant_id=reader.to.participant_id,
        subject=letter.subject,
        text=letter.text,
        html=str(letter.body_html),
        sms=sms,
        sms_segments=sms_segments.segments_of(sms),
    )


@blueprint.post("/messages/<int:id>/test")
@requires(MAY_WRITE)
@blueprint.input(reach.TestMessageFields, arg_name="fields")
@blueprint.output(TestSentOut)
def test_message(festival: Festival, id: int, fields: reach.TestMessageFields) -> TestSentOut:
    """Mails it to the token's own account."""
    message = messages.get_message(festival, id)
    return TestSentOut(addresses=reach.send_test(festival, message, current_actor().user_id, fields))


@blueprint.post("/messages/<int:id>/send")
@requires(MAY_WRITE)
@blueprint.output(Started, 202)
def send_message(festival: Festival, id: int) -> Started:
    """Sends it, or lets a paused one go on. With a `send_at` that lies ahead it is scheduled, and there is no job."""
    return Started(job_id=sending.send(festival, messages.get_message(festival, id)))


@blueprint.post("/messages/<int:id>/pause")
@requires(MAY_WRITE)
@allowed_when_closed
@blueprint.output(Started)
def pause_message(festival: Festival, id: int) -> Started:
    sending.pause(messages.get_message(festival, id))
    return Started(job_id=None)


@blueprint.post("/messages/<int:id>/cancel")
@requires(MAY_WRITE)
@allowed_when_closed
@blueprint.output(Started)
def cancel_message(festival: Festival, id: int) -> Started:
    sending.cancel(messages.get_message(festival, id))
    return Started(job_id=None)


@blueprint.post("/messages/<int:id>/remind")
@requires(MAY_WRITE)
@blueprint.output(Started, 202)
def remind_of_message(festival: Festival, id: int) -> Started:
    """Sends it again to those who have not read it, or have not replied where it asks for that."""
    return Started(job_id=sending.remind(messages.get_message(festival, id)))


@blueprint.post("/messages/<int:id>/end")
@requires(MAY_WRITE)
@allowed_when_closed
@blueprint.output(MessageOut)
def end_emergency(festival: Festival, id: int) -> MessageOut:
    """Takes an emergency off the scan pages."""
    sending.end_alert(message := messages.get_message(festival, id))
    return _present(festival, [message])[0]


@blueprint.get("/messages/<int:id>/receipts")
@requires(MAY_WRITE)
@blueprint.input(receipts.ReceiptQuery, location="query", arg_name="query")
@blueprint.output(list_of(ReceiptOut))
def list_message_receipts(festival: Festival, id: int, query: receipts.ReceiptQuery) -> dict[str, Any]:
    message = messages.get_message(festival, id)
    page = receipts.find_receipts(message, query)
    return listed(page, map(_receipt, receipts.lines_of(message, page.rows)))


def _receipt(line: receipts.Line) -> ReceiptOut:
    receipt, last = line.receipt, line.replies[-1] if line.replies else None
    return ReceiptOut(
        id=receipt.id,
        participant_id=receipt.participant_id,
        name=line.name,
        status=line.status,
        read_at=receipt.read_at,
        reply=(last.text or last.kind.value) if last else None,
        answer=receipt.answer,
        replied_at=receipt.answered_at,
        deliveries=[MessageDeliveryOut.model_validate(each) for each in line.deliveries],
    )


@blueprint.post("/messages/<int:id>/attachments")
@requires(MAY_WRITE)
@takes_up_to(uploads.MAX_REQUEST_BYTES)
@blueprint.input(UploadFields, location="files", arg_name="fields")
@blueprint.output(AttachmentOut, 201)
def create_attachment(festival: Festival, id: int, fields: UploadFields) -> AttachmentOut:
    message, upload = messages.get_message(festival, id), uploads.check(fields.file.stream, fields.file.filename)
    return AttachmentOut.model_validate(messages.attach(festival, message, upload))


@blueprint.get("/messages/<int:id>/attachments/<int:document_id>")
@requires(MAY_WRITE)
@blueprint.output(FileSchema(), content_type="application/octet-stream")
def read_attachment(festival: Festival, id: int, document_id: int) -> Response:
    return documents.send(messages.get_attachment(messages.get_message(festival, id), document_id))


@blueprint.delete("/messages/<int:id>/attachments/<int:document_id>")
@requires(MAY_WRITE)
@blueprint.output(EmptySchema, 204)
def delete_attachment(festival: Festival, id: int, document_id: int) -> tuple[str, int]:
    messages.detach(messages.get_message(festival, id), document_id)
    return NO_CONTENT
