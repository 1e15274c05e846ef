"""Where and when people said that they would like to work. These are hints for whoever assigns shifts."""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from sqlalchemy import ColumnElement, delete, exists, func, select

from portal.core.db.database import db
from portal.engine.spans import Span, unite
from portal.festivals.models import Festival
from portal.participants.models import Participant, ParticipantStatus
from portal.questions.choices import sections_of
from portal.registration.models import Availability, SectionPreference
from portal.shifts.models import HOLDS_A_PLACE, Assignment, Shift


class Fit(NamedTuple):
    priority: int | None  # Of the shift's section among their choices.
    available: bool | None  # None if they have not said.
    busy: bool


def set_preferences(festival: Festival, participant_id: int, names: Sequence[str]) -> None:
    db.session.execute(delete(SectionPreference).filter_by(participant_id=participant_id))
    ids = {section.name: section.id for section in sections_of(festival)}
    db.session.add_all(
        SectionPreference(participant_id=participant_id, section_id=ids[name], priority=priority)
        for priority, name in enumerate(names, 1)
        if name in ids
    )


def set_availability(participant_id: int, periods: Iterable[Span]) -> None:
    db.session.execute(delete(Availability).filter_by(participant_id=participant_id))
    db.session.add_all(
        Availability(participant_id=participant_id, starts_at=start, ends_at=end) for start, end in unite(periods)
    )


def fits(shift: Shift, participant_ids: Collection[int]) -> dict[int, Fit]:
    has_said = exists().where(Availability.participant_id == Participant.id)
    query = select(Participant.id, _priority(shift), has_said, _is_available(shift), _is_busy(shift))
    rows = db.session.execute(query.where(Participant.id.in_(participant_ids)))
    return {id_: Fit(priority, free if said else None, busy) for id_, priority, said, free, busy in rows}


def willing(shift: Shift, limit: int) -> Sequence[Participant]:
    """Returns those who asked for its section or offered its time, and are free then. The best fit comes first."""
    asked = select(SectionPreference.participant_id).filter_by(section_id=shift.section_id)
    offered = select(Availability.participant_id).where(*_covers(shift))
    on_it = select(Assignment.participant_id).filter_by(shift_id=shift.id)
    query = Participant.expected(shift.festival_id).filter_by(status=ParticipantStatus.ACTIVE)
    query = query.where(Participant.id.in_(asked.union(offered)), Participant.id.not_in(on_it), ~_is_busy(shift))
    order = (_is_available(shift).desc(), func.coalesce(_priority(shift), 99), Participant.sort_name)
    return db.session.scalars(query.order_by(*order).limit(limit)).all()


def _priority(shift: Shift) -> ColumnElement[int]:
    own = select(SectionPreference.priority).where(SectionPreference.participant_id == Participant.id)
    return own.where(SectionPreference.section_id == shift.section_id).scalar_subquery()


def _covers(shift: Shift) -> tuple[ColumnElement[bool], ...]:
    return Availability.starts_at <= shift.starts_at, Availability.ends_at >= shift.ends_at


def _is_available(shift: Shift) -> ColumnElement[bool]:
    return exists().where(Availability.participant_id == Participant.id, *_covers(shift))


def _is_busy(shift: Shift) -> ColumnElement[bool]:
    theirs = select(Assignment.id).join(Shift).where(Assignment.participant_id == Participant.id)
    at_once = (Shift.id != shift.id, Shift.starts_at < shift.ends_at, Shift.ends_at > shift.starts_at)
    return theirs.where(Assignment.status.in_(HOLDS_A_PLACE), *at_once).exists()
