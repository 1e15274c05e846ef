"""The people whom a page about gear names."""

from collections.abc import Iterable

from sqlalchemy import select

from portal.core.db.database import batches, db
from portal.participants.models import Participant


def people_by_id(ids: Iterable[int | None]) -> dict[int, Participant]:
    """Deleted people are among them, since they still owe what they have."""
    wanted = (select(Participant).where(Participant.id.in_(batch)) for batch in batches(set(filter(None, ids))))
    return {person.id: person for query in wanted for person in db.session.scalars(query)}
