"""Gathers what people are known by, for their export or erasure."""

from collections.abc import Iterable

from sqlalchemy import ColumnElement, Select, select

from portal.core import wiring
from portal.core.db.database import db
from portal.core.db.paging import Page, Paging, paginate
from portal.core.fields import Line
from portal.core.i18n.folding import fold
from portal.core.problems import not_found
from portal.engine.identity.contacts import compare_contacts, contacts_of
from portal.engine.identity.names import Likeness, compare_names
from portal.festivals.models import Festival
from portal.participants import contacts
from portal.participants.models import Participant
from portal.participants.personal import Aliases, DataSubjects, PersonalRows


class DeletedQuery(Paging):
    q: Line = None


def get_anyone(festival: Festival, participant_id: int) -> Participant:
    """Gets a participant, also one who was deleted, since that only hides them."""
    if person := db.session.scalar(select(Participant).filter_by(festival_id=festival.id, id=participant_id)):
        return person
    raise not_found()


def deleted_people(festival: Festival, query: DeletedQuery) -> Page[Participant]:
    """Lists the deleted people who are not erased yet. Those who were merged away go with their survivor."""
    words = (Participant.search_text.contains(word, autoescape=True) for word in fold(query.q or "").split())
    orders = {"id": Participant.id, "name": Participant.sort_name}
    return paginate(_deleted(festival).where(*words), query, orders, default_sort="name")


def other_entries_of(festival: Festival, person: Participant) -> list[Participant]:
    """Finds the entries that are this person too, and so are exported and erased with them.

    Those are the ones that were merged into them, and deleted ones with an equal name, the same address, and no other
    phone number or date of birth. Taking back an acceptance leaves such a one.
    """
    ids = [person.id]
    if person.email and not person.merged_into_id:
        on_the_address = _deleted(festival).where(contacts.is_one_of(Participant.email, [person.email.lower()]))
        ids += [each.id for each in db.session.scalars(on_the_address) if _is_certainly(each, person)]
    theirs = select(Participant).where(Participant.id.in_(ids) | Participant.merged_into_id.in_(ids))
    return list(db.session.scalars(theirs.where(Participant.id != person.id).order_by(Participant.id)))


def with_other_entries(festival: Festival, person: Participant) -> DataSubjects:
    """Gathers a person together with their other entries."""
    people = gather(festival, {person.id, *(each.id for each in other_entries_of(festival, person))})
    for aliases in wiring.declared(Aliases):
        aliases.run(people)
    others = select(Participant.email).filter_by(festival_id=festival.id).where(Participant.id.not_in(people.ids))
    sharing = db.session.scalars(others.where(contacts.is_one_of(Participant.email, people.emails)))
    people.shared_emails = {email.lower() for email in sharing if email}
    return people


def gather(festival: Festival, ids: Iterable[int]) -> DataSubjects:
    people = DataSubjects(festival, sorted(ids))
    known_by = select(Participant.name, Participant.email, Participant.phone, Participant.uuid)
    for name, email, phone, uuid in db.session.execute(known_by.where(Participant.id.in_(people.ids))):
        people.names.add(name)
        people.uuids.add(uuid)
        people.emails.update([email.lower()] if email else [])
        people.phones.update([phone] if phone else [])
    return people


def rows_of(people: DataSubjects, part: PersonalRows) -> ColumnElement[bool]:
    if not part.has_strangers:
        return part.about(people)
    here = part.table.c.festival_id == people.festival.id
    return here if people.everyone else here & part.about(people)


def _is_certainly(one: Participant, other: Participant) -> bool:
    _agreeing, conflicting = compare_contacts(
        *(contacts_of(each.email, each.phone, each.date_of_birth) for each in (one, other))
    )
    return not conflicting and compare_names(one.name, other.name) is Likeness.EQUAL


def _deleted(festival: Festival) -> Select[Participant]:
    hidden = (
        Participant.deleted_at.is_not(None),
        Participant.erased_at.is_(None),
        Participant.merged_into_id.is_(None),
    )
    return select(Participant).where(Participant.festival_id == festival.id, *hidden)
