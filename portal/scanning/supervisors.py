"""The people whose badge can override a refusal."""

from collections.abc import Sequence

from sqlalchemy import Select

from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.core.problems import conflict
from portal.festivals.models import Festival
from portal.participants.models import EXPECTED, Participant
from portal.participants.search_index import people_with

MOST_FOUND = 10


def of_festival(festival: Festival) -> Select[Participant]:
    return Participant.of(festival.id).where(Participant.is_supervisor)


def exist(festival: Festival) -> bool:
    return db.session.scalar(of_festival(festival).with_only_columns(Participant.id).limit(1)) is not None


def candidates(festival: Festival, text: str) -> Sequence[Participant]:
    """Finds a few people who could be marked."""
    found = people_with(festival.id, text).where(EXPECTED, ~Participant.is_supervisor)
    return db.session.scalars(found.order_by(Participant.sort_name, Participant.id).limit(MOST_FOUND)).all()


def mark(festival: Festival, participant_id: int, is_supervisor: bool) -> Participant:
    person = Participant.get_locked(festival.id, participant_id)
    if is_supervisor and not person.is_admitted:
        raise conflict("not_admitted", _("Someone who is cancelled or blocked cannot be a supervisor."))
    person.is_supervisor = is_supervisor
    db.session.flush()
    return person
