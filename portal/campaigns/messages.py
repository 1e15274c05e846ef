"""Writing a message: its fields and attachments, and which messages a section lead can reach."""

import hashlib
from collections.abc import Sequence
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, StringConstraints
from sqlalchemy import Select, select

from portal.accounts.permissions import current_actor
from portal.campaigns import audiences, merge_fields
from portal.campaigns.audiences import Audience
from portal.campaigns.models import EMAIL, Message, MessageStatus
from portal.core import wiring
from portal.core.db.database import batches, db
from portal.core.db.locks import lock
from portal.core.db.paging import Page, Paging, paginate
from portal.core.fields import MAX_NOTE, Fields, Id, Instant, Name, tidy_text
from portal.core.i18n.translation import _, translate
from portal.core.problems import conflict, invalid, not_found, too_large
from portal.documents import documents
from portal.documents.models import Document
from portal.documents.uploads import Upload
from portal.extra_fields.definitions import Change
from portal.festivals import records
from portal.festivals.models import Festival
from portal.messaging.channels import Channel, Urgency
from portal.participants.lifecycle import refuse_if_erased
from portal.participants.models import Participant
from portal.shifts import section_scope

MOST_ATTACHMENTS = 10
MOST_ATTACHED_BYTES = 10 * 2**20  # Encoding adds a third, and many mail servers stop at 20 or 25 MB.

ChannelName = Literal["email", "sms", "whatsapp", "push"]
Body = Annotated[
    str,
    StringConstraints(min_length=1, max_length=MAX_NOTE),
    BeforeValidator(lambda text: tidy_text(text).replace("\r\n", "\n") if isinstance(text, str) else text),
]


class MessageFields(Fields):
    subject: Name
    body: Body = Field(
        description=f"Markdown, with the fields {', '.join(f'`{{{x}}}`' for x in merge_fields.MEANINGS)}."
    )
    audience: Audience
    channels: list[ChannelName] = Field(["email"], max_length=8, description="It is on each person's page in any case.")
    urgency: Urgency = Urgency.NORMAL
    operational: bool = Field(
        False,
        description="People need it for their work, so nobody can unsubscribe. Any urgent message counts as such.",
    )
    send_at: Instant | None = Field(None, description="Once it is sent, it waits until then.")
    asks_reply: bool = False


class MessageQuery(Paging):
    status: MessageStatus | None = None
    urgency: Urgency | None = None
    participant_id: Id | None = Field(None, description="The messages that were written to this person alone.")
    direct: bool | None = Field(None, description="Whether it was written to one person alone.")


def visible(festival: Festival) -> Select[Message]:
    return narrow(Message.of(festival.id))


def narrow(query: Select[Message]) -> Select[Message]:
    """Leaves a section lead with the messages that were written for their sections and no others."""
    if (own := current_actor().section_ids) is None:
        return query
    of_leads = query.with_only_columns(Message.id, Message.section_ids).where(Message.section_ids.is_not(None))
    return query.where(Message.id.in_([id_ for id_, ids in db.session.execute(of_leads) if own.issuperset(ids or ())]))


def get_message(festival: Festival, message_id: int) -> Message:
    message, own = Message.get(festival.id, message_id), current_actor().section_ids
    if own is not None and (message.section_ids is None or not own.issuperset(message.section_ids)):
        raise not_found()
    return message


def locked(message: Message) -> Message:
    """Locks a message, and reads it as it is now."""
    if current := find_locked(message.id):
        return current
    raise not_found()


def find_locked(message_id: int) -> Message | None:
    db.session.flush()
    lock(Message, [message_id])
    return db.session.get(Message, message_id, populate_existing=True)


def matching(festival: Festival, query: MessageQuery) -> Select[Message]:
    found = visible(festival).filter_by(**{name: value for name, value in query.filters().items() if name != "direct"})
    is_direct = Message.participant_id.is_not(None)
    return found if query.direct is None else found.where(is_direct if query.direct else ~is_direct)


def find_messages(festival: Festival, query: MessageQuery) -> Page[Message]:
    orders = {name: getattr(Message, name) for name in ("id", "subject", "created_at", "updated_at")}
    return paginate(matching(festival, query), query, orders, "-id")


def save(festival: Festival, fields: MessageFields, existing: Message | None = None) -> Message:
    """Saves a draft. A message that was scheduled becomes a draft again, so that nothing goes out unseen."""
    merge_fields.check(fields.subject, "subject")
    merge_fields.check(fields.body, "body")
    if "{pass_link}" in fields.subject:
        raise invalid("subject", _("Put the link in the text. A subject shows on a locked phone."))
    had = existing.audience if existing else None
    sections = _sections_of_a_lead(fields)
    audiences.check(festival, fields.audience, had=had)
    if existing:
        refuse_once_sent(locked(existing))
    if person := (person_id := fields.audience.only_person_id) and db.session.get(Participant, person_id):
        lock(Participant, [person.id])
        refuse_if_erased(person)
    values = fields.model_dump(exclude={"audience", "channels"}) | {
        "audience": fields.audience.stored(),
        "channels": list(dict.fromkeys(fields.channels)),
        "participant_id": (person.merged_into_id or person.id) if person else None,
        "section_ids": existing.section_ids if existing and sections is None else sections,
        "user_id": current_actor().user_id,
        "status": MessageStatus.DRAFT,
    }
    return records.write(Message, festival, existing, values)


def delete(message: Message) -> None:
    if message.round:
        raise conflict("already_sent", _("This message has gone out, so it stays on record."))
    documents.erase(message.document_ids)
    records.delete(message)


def follow_field(festival: Festival, change: Change) -> None:
    """Gives the audiences of drafts and scheduled messages an extra field's new label and options."""
    unsent = Message.of(festival.id).where(Message.status.in_([MessageStatus.DRAFT, MessageStatus.SCHEDULED]))
    for message in db.session.scalars(unsent).all():
        message.audience = audiences.following(festival, message.audience, change)


def refuse_once_sent(message: Message) -> None:
    if not message.is_editable:
        raise conflict("already_sent", _("This message has gone out or was withdrawn, so it cannot be changed."))


def version_of(message: Message) -> str:
    """Returns a text that changes with whatever a writer can change."""
    written = MessageFields.model_validate(message).model_dump_json() + str(message.document_ids)
    return hashlib.sha256(written.encode()).hexdigest()[:16]


def channel_titles() -> dict[str, str]:
    """Returns the channels that are set up, by name. Mail always is, as its log keeps what no server takes."""
    others = (each for each in wiring.declared(Channel) if each.is_set_up())
    return {EMAIL: _("Email")} | {each.name: translate(each.title) for each in others}


def channel_title(name: str) -> str:
    declared = wiring.find_declared(Channel, name)
    return translate(declared.title) if declared else _("Email") if name == EMAIL else name


def channels_of(message: Message) -> list[str]:
    """Returns the channels that it goes by. An emergency takes all that are set up when it starts."""
    takes_all = message.urgency is Urgency.EMERGENCY and not message.round
    return list(channel_titles()) if takes_all else message.channels


def attachments_of(message: Message) -> Sequence[Document]:
    theirs = select(Document).where(Document.id.in_(message.document_ids), Document.file.is_not(None))
    return db.session.scalars(theirs.order_by(Document.id)).all() if message.document_ids else []


def get_attachment(message: Message, document_id: int) -> Document:
    if document_id not in message.document_ids:
        raise not_found()
    return Document.get(message.festival_id, document_id)


def attach(festival: Festival, message: Message, upload: Upload, field: str = "file") -> Document:
    refuse_once_sent(locked(message))
    attached = attachments_of(message)
    if len(attached) >= MOST_ATTACHMENTS:
        raise invalid(field, _("A message can have %(limit)s attachments at the most.", limit=MOST_ATTACHMENTS))
    if upload.size + sum(each.size for each in attached) > MOST_ATTACHED_BYTES:
        raise too_large(field, _("A message's attachments may not come to more than 10 MB, or mail servers refuse it."))
    document = documents.add(festival, upload, field=field)
    message.document_ids = [*message.document_ids, document.id]
    return document


def detach(message: Message, document_id: int) -> None:
    refuse_once_sent(locked(message))
    documents.erase([get_attachment(message, document_id).id])
    message.document_ids = [each for each in message.document_ids if each != document_id]


def _sections_of_a_lead(fields: MessageFields) -> list[int] | None:
    """Refuses what reaches beyond a section lead's own people, and returns their sections. None for anyone else."""
    if (own := current_actor().section_ids) is None:
        return None
    if fields.urgency is Urgency.EMERGENCY:
        raise invalid("urgency", _("An emergency shows on every scan page, so only a manager can send one."))
    audience = fields.audience
    if audience.zone_ids or audience.contact_group_ids or audience.contact_group_kinds:
        raise invalid("audience", _("You can write to your own teams, their shifts and their people."))
    for group_id in audience.group_ids:
        section_scope.check_section(group_id, "audience.group_ids")
    for shift_id in audience.shift_ids:
        section_scope.check_shift(shift_id, "audience.shift_ids")
    for ids in batches(audience.participant_ids):
        theirs = db.session.scalars(select(Participant.id).where(Participant.id.in_(ids), audiences.in_sections(own)))
        if strangers := set(ids).difference(theirs):
            message = _("Your teams have nothing of this kind with the id %(id)s.", id=min(strangers))
            raise invalid("audience.participant_ids", message)
    return sorted(own)
