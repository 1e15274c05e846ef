"""The people whose badge can override a refusal."""

from collections.abc import Sequence

from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.core.problems import conflict
from portal.festivals.models import Festival
from portal.participants.models import Participant


def all_of(festival: Festival) -> Sequence[Participant]:
    marked = Participant.of(festival.id).where(Participant.is_supervisor)
    return sorted(db.session.scalars(marked), key=lambda person: person.sort_name)


def exist(festival: Festival) -> bool:
    marked = Participant.of(festival.id).where(Participant.is_supervisor)
    return db.session.scalar(marked.with_only_columns(Participant.id).limit(1)) is not None


def mark(festival: Festival, participant_id: int, is_supervisor: bool) -> Participant:
    person = Participant.get_locked(festival.id, participant_id)
    if is_supervisor and not person.is_admitted:
        raise conflict("not_admitted", _("Someone who is cancelled or blocked cannot be a supervisor."))
    person.is_supervisor = is_supervisor
    db.session.flush()
    return person
