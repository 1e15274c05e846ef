"""A message as one reader gets it: with their fields filled in, as a mail, or for a phone."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sqlalchemy import select

from portal.campaigns import merge_fields, messages
from portal.campaigns.models import Message, Receipt
from portal.core import markdown
from portal.core.db.database import db
from portal.core.http.urls import base_url, url_at
from portal.core.i18n.translation import _
from portal.core.mail.letters import Attachment, Letter
from portal.core.security.keys import unseal
from portal.festivals.models import Festival
from portal.messaging.branding import stationery_of
from portal.messaging.channels import Addressee, Outgoing, Urgency
from portal.participants.models import Participant

TOKEN_BYTES = 12  # Every letter of a link costs room in an SMS. Wrong guesses are limited.
# As long as real ones, so that an SMS is counted right. Nobody is shown another person's link.
_SAMPLE_TOKEN, _SAMPLE_PASS_TOKEN = "x" * 16, "x" * 43


class Reader(NamedTuple):
    to: Addressee
    values: Mapping[str, str]
    url: str  # The message on their own page, or for a contact the short link.
    short_url: str


def reader_of(message: Message, to: Addressee, values: Mapping[str, str], token: str, pass_token: str) -> Reader:
    origin = message.origin or base_url()
    short = url_at(origin, "message_links.show", token=token)
    own = to.participant_id and url_at(origin, "my_messages.show", token=pass_token, id=message.id)
    return Reader(to, values, own or short, short)


def addressee_of(person: Participant) -> Addressee:
    return Addressee(person.id, person.name, person.email, person.phone)


def people_of(receipts: Sequence[Receipt]) -> dict[int, Participant]:
    ids = {each.participant_id for each in receipts} - {None}
    people = select(Participant).where(Participant.id.in_(ids)).execution_options(populate_existing=True)
    return {person.id: person for person in db.session.scalars(people)}


def readers_of(
    festival: Festival,
    message: Message,
    receipts: Sequence[Receipt],
    people: Mapping[int, Participant],
    pass_tokens: Mapping[int, str],
) -> dict[int, Reader]:
    """Returns the reader of each receipt, by its id. Someone whose pass token is not given gets a link to nowhere."""
    tokens = {id_: pass_tokens.get(id_, _SAMPLE_PASS_TOKEN) for id_ in people}
    values, readers = _values(festival, message, list(people.values()), tokens), {}
    for each in receipts:
        token = unseal(each.sealed_token) if each.sealed_token else _SAMPLE_TOKEN
        if each.participant_id:
            to = addressee_of(people[each.participant_id])
            readers[each.id] = reader_of(message, to, values[each.participant_id], token, tokens[each.participant_id])
        else:
            to = Addressee(None, each.name or "", each.email, each.phone)
            readers[each.id] = contact_reader(festival, message, to, each.affiliation, token)
    return readers


def sample_readers(festival: Festival, message: Message, people: Sequence[Participant]) -> list[Reader]:
    """Returns these people as readers, with links that lead nowhere."""
    values = _values(festival, message, people, {each.id: _SAMPLE_PASS_TOKEN for each in people})
    return [
        reader_of(message, addressee_of(each), values[each.id], _SAMPLE_TOKEN, _SAMPLE_PASS_TOKEN) for each in people
    ]


def contact_reader(
    festival: Festival, message: Message, to: Addressee, groups: str | None, token: str = _SAMPLE_TOKEN
) -> Reader:
    """A contact has no pass, so `{pass_link}` leads to the message."""
    reader = reader_of(message, to, {}, token, "")
    return reader._replace(values=merge_fields.values_for(festival, to.name, reader.url, affiliation=groups))


def _values(
    festival: Festival, message: Message, people: Sequence[Participant], pass_tokens: Mapping[int, str]
) -> dict[int, dict[str, str]]:
    origin, text = message.origin or base_url(), message.subject + message.body
    is_wanted = "pass_link" in text
    links = {id_: url_at(origin, "passes.show", token=token) if is_wanted else "" for id_, token in pass_tokens.items()}
    return merge_fields.values_of(festival, people, links, text, message.started_at or message.send_at)


class Author:
    """Words one message for many readers, in the language that is being spoken."""

    def __init__(self, festival: Festival, message: Message) -> None:
        self._festival, self._message, self._stationery = festival, message, stationery_of(festival)
        self._files = [
            Attachment(each.file or "", each.name, each.media_type) for each in messages.attachments_of(message)
        ]

    def subject(self, reader: Reader, is_reminder: bool = False) -> str:
        subject = markdown.fill(self._message.subject, reader.values)
        if self._message.urgency is Urgency.EMERGENCY:
            subject = _("EMERGENCY: %(subject)s", subject=subject)
        return _("Reminder: %(subject)s", subject=subject) if is_reminder else subject

    def letter(self, reader: Reader, is_reminder: bool = False) -> Letter:
        message, stationery = self._message, self._stationery
        return Letter(
            self.subject(reader, is_reminder),
            markdown.to_text(message.body, reader.values),
            _("Open and reply") if message.asks_reply else _("Open and confirm"),
            reader.url,
            self._festival.name,
            stationery.fields.reply_to,
            "#c92a2a" if message.urgency is Urgency.EMERGENCY else stationery.look.colour,
            stationery.look.logo,
            body_html=markdown.to_html(message.body, reader.values),
            attachments=self._files,
            unsubscribe_url=f"{reader.short_url}/unsubscribe" if message.is_news else None,
            unsubscribe_text=_("Unsubscribe from news") if message.is_news else "",
        )

    def outgoing(self, reader: Reader, channel: str, is_reminder: bool = False, callback_url: str = "") -> Outgoing:
        """What goes to a phone number has the short link, which shows no pass to whoever has a mistyped number."""
        return Outgoing(
            self._festival.id,
            reader.to,
            self._festival.name,
            self.subject(reader, is_reminder),
            markdown.to_text(self._message.body, reader.values),
            reader.url if channel == "push" else reader.short_url,
            self._message.urgency,
            callback_url,
        )
