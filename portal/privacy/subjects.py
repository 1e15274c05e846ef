"""Gathers what people are known by, for their export or erasure."""

from collections.abc import Iterable

from sqlalchemy import ColumnElement, Select, and_, func, or_, select

from portal.core import wiring
from portal.core.db.database import db
from portal.core.db.paging import Page, Paging, paginate
from portal.core.fields import Line
from portal.core.i18n.folding import fold
from portal.core.problems import not_found
from portal.festivals.models import Festival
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
    """Lists the deleted people who are not erased yet."""
    words = (Participant.search_text.contains(word, autoescape=True) for word in fold(query.q or "").split())
    orders = {"id": Participant.id, "name": Participant.sort_name}
    return paginate(_deleted(festival).where(*words), query, orders, default_sort="name")


def with_deleted_doubles(festival: Festival, person: Participant, certain: bool) -> DataSubjects:
    """Gathers a person together with their deleted doubles.

    A merged duplicate is such a double. Only one with the same name and the same email is `certain`.
    """
    same_name = Participant.sort_name == person.sort_name
    same_email = func.lower(Participant.email) == (person.email or "").lower()
    doubles = _deleted(festival).where((and_ if certain else or_)(same_name, same_email))
    people = gather(festival, {person.id, *db.session.scalars(doubles.with_only_columns(Participant.id))})
    for aliases in wiring.declared(Aliases):
        aliases.run(people)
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


def _deleted(festival: Festival) -> Select[Participant]:
    hidden = (Participant.deleted_at.is_not(None), Participant.erased_at.is_(None))
    return select(Participant).where(Participant.festival_id == festival.id, *hidden)
