"""What participants, their groups and the mail log hold about a person."""

from typing import Any

from sqlalchemy import ColumnElement, Table, Text, cast, select, update

from portal.core import clock
from portal.core.db.database import db
from portal.core.i18n.folding import fold
from portal.core.i18n.translation import _
from portal.core.mail.letters import Letter
from portal.core.mail.models import Mail
from portal.participants import contacts, former_names, personal, photos
from portal.participants.models import DismissedDuplicate, FormerName, GroupMember, Participant
from portal.participants.personal import Aliases, DataSubjects, PersonalRows

_DETAILS = (
    *("first_name", "last_name", "email", "phone", "date_of_birth", "affiliation", "role", "external_id", "photo"),
    *("notes", "cancel_reason", "block_reason", "block_instruction", "resembles_blocked_id"),
)


def discard_photos(table: Table, which: ColumnElement[bool]) -> None:
    for photo in db.session.scalars(select(table.c.photo).where(which, table.c.photo.is_not(None))):
        photos.discard(photo)


def _erase(people: DataSubjects, table: Table, which: ColumnElement[bool]) -> None:
    """Removes the photo and every detail, and names them "Erased person" with a number.

    The number keeps two erased people apart in a list.
    """
    discard_photos(table, which)
    words, number = _("Erased person"), cast(table.c.id, Text)
    names = {"name": f"{words} " + number} | dict.fromkeys(
        ("sort_name", "sort_surname", "search_text"), f"{fold(words)} " + number
    )
    db.session.execute(
        update(table).where(which).values(**names, **dict.fromkeys(_DETAILS), fields={}, is_supervisor=False)
    )
    db.session.execute(update(table).where(which, table.c.erased_at.is_(None)).values(erased_at=clock.now()))


def _mail_to(people: DataSubjects) -> ColumnElement[bool]:
    by_address = Mail.participant_id.is_(None) & contacts.is_one_of(Mail.recipient, people.emails)
    return Mail.participant_id.in_(people.ids) | by_address


def _former_names(people: DataSubjects) -> ColumnElement[bool]:
    """Someone who was merged away has also left their name with the survivor."""
    merged = select(Participant.merged_into_id).where(Participant.id.in_(people.ids))
    left = FormerName.participant_id.in_(merged) & FormerName.name.in_(people.names)
    return FormerName.participant_id.in_(people.ids) | left


def _dismissals(people: DataSubjects) -> ColumnElement[bool]:
    return DismissedDuplicate.participant_id.in_(people.ids) | DismissedDuplicate.other_id.in_(people.ids)


def _as_they_were_called(people: DataSubjects) -> None:
    """Adds the names that they had before a correction."""
    people.names.update(former_names.of_people(people.ids))


def _letter(mail: Any) -> dict[str, str]:
    return {"text": Letter.unsealed(mail.sealed_letter).text}


DECLARATIONS = [
    PersonalRows(Participant, _erase, lambda people: Participant.id.in_(people.ids)),
    PersonalRows(FormerName, personal.remove, _former_names),
    PersonalRows(DismissedDuplicate, personal.remove, _dismissals),
    Aliases(_as_they_were_called),
    PersonalRows(GroupMember, personal.keep),
    PersonalRows(Mail, personal.remove, _mail_to, has_strangers=True, more=_letter),
]
