"""Whom a message would reach by each channel, and what it looks like to them, before it is sent."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from pydantic import Field
from sqlalchemy import Select

from portal.accounts.models import User
from portal.campaigns import audiences, merge_fields, messages, opt_outs, wording
from portal.campaigns.audiences import Audience
from portal.campaigns.models import EMAIL, Message, SendStatus
from portal.campaigns.wording import Author, Reader
from portal.core import wiring
from portal.core.db.database import batches, db
from portal.core.db.paging import count
from portal.core.fields import Fields, Line
from portal.core.http.urls import absolute_url
from portal.core.i18n.translation import _
from portal.core.mail import queueing
from portal.core.mail.models import Rank
from portal.core.problems import conflict, invalid, not_found
from portal.core.security.rate_limits import count_attempt
from portal.festivals.models import Festival
from portal.messaging import sms_segments, twilio
from portal.messaging.channels import Addressee, Channel
from portal.participants.models import Participant

_TESTS_AN_HOUR, _PHONE_TESTS_AN_HOUR = 30, 10


@dataclass
class Reach:
    recipients: int = 0
    channels: dict[str, int] = field(default_factory=dict)  # How many each reaches.
    no_address: list[Addressee] = field(default_factory=list)  # No channel reaches them.
    contacts: int = 0  # Those of the recipients who have no page.
    unsubscribed: int = 0
    left_out: int = 0  # Blocked or cancelled.
    groups_without_contact: int = 0
    sms_segments: Counter[int] = field(default_factory=Counter)  # How many people's SMS takes each number of them.
    costly_characters: set[str] = field(default_factory=set)

    @property
    def all_segments(self) -> int:
        return sum(segments * people for segments, people in self.sms_segments.items())


class TestMessageFields(Fields):
    phone: Line = Field(None, description="With a number of yours, it also goes there by SMS and WhatsApp, if chosen.")


def outcomes(
    message: Message, channels: Sequence[str], addressees: Sequence[Addressee]
) -> dict[str, dict[Addressee, SendStatus]]:
    """Returns for each channel whether something is queued for each addressee, or else why not."""
    found = {}
    for name in channels:
        declared, unsubscribed = wiring.find_declared(Channel, name), set[Addressee]()
        if name == EMAIL:
            reached = {each for each in addressees if each.email}
            unsubscribed = opt_outs.among(message.festival_id, addressees) if message.is_news else unsubscribed
        else:
            reached = set(declared.reaches(message.festival_id, addressees)) if declared else set()
        found[name] = (
            dict.fromkeys(addressees, SendStatus.NO_ADDRESS)
            | dict.fromkeys(reached, SendStatus.QUEUED)
            | dict.fromkeys(unsubscribed, SendStatus.UNSUBSCRIBED)
        )
    return found


def people_of(festival: Festival, message: Message) -> Select[Participant]:
    return audiences.people(festival, Audience.model_validate(message.audience), message.section_ids)


def reach_of(festival: Festival, message: Message) -> Reach:
    audience, channels = Audience.model_validate(message.audience), messages.channels_of(message)
    named = audiences.named(festival, audience, message.section_ids)
    details = (Participant.id, Participant.name, Participant.email, Participant.phone)
    rows = db.session.connection().execute(named.where(audiences.ADMITTED).with_only_columns(*details))
    contacts = dict(audiences.contacts(festival, audience))
    everyone = [*(Addressee(*row) for row in rows), *contacts]
    reach = Reach(len(everyone), dict.fromkeys(channels, 0), left_out=count(named.where(~audiences.ADMITTED)))
    reach.contacts = len(contacts)
    reach.groups_without_contact = audiences.count_without_contact(festival, audience)
    for batch in batches(everyone):
        found = outcomes(message, channels, batch)
        reached = {name: [to for to, what in each.items() if what is SendStatus.QUEUED] for name, each in found.items()}
        for name, addressees in reached.items():
            reach.channels[name] += len(addressees)
        declined = {to for to, what in found.get(EMAIL, {}).items() if what is SendStatus.UNSUBSCRIBED}
        reach.unsubscribed += len(declined)
        addressed = declined.union(*reached.values())
        reach.no_address += [to for to in batch if to not in addressed]
        if texted := reached.get(twilio.SMS.name):
            _count_segments(festival, message, reach, texted, contacts)
    reach.no_address.sort(key=lambda to: to.name.casefold())
    return reach


def _count_segments(
    festival: Festival, message: Message, reach: Reach, texted: Sequence[Addressee], contacts: dict[Addressee, str]
) -> None:
    """Each person's text is counted, as one letter in a name can double it."""
    ids = [to.participant_id for to in texted if to.participant_id]
    people = db.session.scalars(Participant.of(festival.id).where(Participant.id.in_(ids))).all()
    readers = wording.sample_readers(festival, message, people)
    readers += [wording.contact_reader(festival, message, to, contacts[to]) for to in texted if to in contacts]
    author = Author(festival, message)
    for text, times in Counter(twilio.sms_text(author.outgoing(each, twilio.SMS.name)) for each in readers).items():
        reach.sms_segments[sms_segments.segments_of(text)] += times
        reach.costly_characters |= sms_segments.costly_characters(text)


def find_sample(
    festival: Festival, message: Message, participant_id: int | None = None, place: int = 0
) -> Reader | None:
    """Returns a real recipient: the one with this id, or the one at this place in the alphabet. Contacts come last."""
    people = people_of(festival, message)
    one = people.where(Participant.id == participant_id) if participant_id else people.offset(place)
    if person := db.session.scalar(one.order_by(Participant.sort_name, Participant.id).limit(1)):
        return wording.sample_readers(festival, message, [person])[0]
    if participant_id:
        raise invalid("participant_id", _("This message does not go to that person."))
    contacts = audiences.contacts(festival, Audience.model_validate(message.audience))[place - count(people) :]
    return wording.contact_reader(festival, message, *contacts[0]) if contacts else None


def send_test(festival: Festival, message: Message, user_id: int, fields: TestMessageFields) -> list[str]:
    """Sends a message to whoever is writing it, under their own name. Returns the addresses that it went to."""
    if (user := db.session.get(User, user_id)) is None:
        raise not_found()
    count_attempt({f"test message {user_id}": _TESTS_AN_HOUR}, seconds=3600)
    to = Addressee(None, user.email.partition("@")[0], user.email, fields.phone)
    url, author = absolute_url("messages.show", festival_id=festival.id, id=message.id), Author(festival, message)
    values = merge_fields.values_for(festival, to.name, url, affiliation=_("The Examples"))
    reader = Reader(to, values, url, url)
    went = [fields.phone] if fields.phone and _test_phone(message, author, reader, user_id) else []
    letter = author.letter(reader)
    letter = replace(letter, subject=_("Test: %(subject)s", subject=letter.subject), unsubscribe_url=None)
    queueing.post_rows(queueing.rows_for(festival.id, [queueing.Envelope(user.email, letter)], Rank.URGENT))
    return [user.email, *went]


def _test_phone(message: Message, author: Author, reader: Reader, user_id: int) -> bool:
    """It waits for the provider, so it comes before anything is written."""
    chosen = messages.channels_of(message)
    channels = [each for each in (twilio.SMS, twilio.WHATSAPP) if each.name in chosen and each.is_set_up()]
    for channel in channels:
        if not channel.reaches(message.festival_id, [reader.to]):
            raise invalid("phone", _("This is not a phone number."))
        count_attempt({f"test phone {user_id}": _PHONE_TESTS_AN_HOUR}, seconds=3600)
        if error := channel.send(author.outgoing(reader, channel.name)).error:
            raise conflict("not_sent", error, "phone")
    return bool(channels)
