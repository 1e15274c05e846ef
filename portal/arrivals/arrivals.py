"""Checking people in at the desk."""

from collections.abc import Collection, Iterable
from datetime import datetime

from pydantic import Field
from sqlalchemy import ColumnElement, bindparam, select, update

from portal.arrivals.models import Arrival
from portal.core import clock
from portal.core.db.database import batches, db
from portal.core.db.locks import lock
from portal.core.events import Event, emit
from portal.core.fields import Fields, Id
from portal.core.i18n.translation import _
from portal.core.problems import conflict, invalid
from portal.festivals import records
from portal.festivals.models import Festival
from portal.participants.cancelling import refuse_if_cancelled
from portal.participants.lifecycle import Merge
from portal.participants.models import Participant

_OF_PEOPLE = select(Arrival).where(Arrival.participant_id.in_(bindparam("ids", expanding=True)))


class CheckInFields(Fields):
    collected_by_id: Id | None = Field(None, description="Who came to the desk for them.")


def check_in(
    festival: Festival, person: Participant, fields: CheckInFields, now: datetime, step: str | None = None
) -> bool:
    """Records someone's arrival. Returns False if they were checked in already, which then stands."""
    check_collector(festival, fields)
    lock(Participant, [person.id])
    db.session.refresh(person)
    refuse_if_cancelled(person)
    if not person.is_admitted:
        raise conflict("participant_blocked", _("%(name)s is blocked, and cannot be checked in.", name=person.name))
    return bool(check_in_many(festival, [person.id], fields, now, step))


def check_collector(festival: Festival, fields: CheckInFields) -> None:
    if fields.collected_by_id is None:
        return
    collector = Participant.referenced(festival.id, fields.collected_by_id, "collected_by_id")
    if not collector.is_admitted:
        raise invalid(
            "collected_by_id", _("%(name)s is blocked or cancelled, and cannot collect.", name=collector.name)
        )


def check_in_many(
    festival: Festival, participant_ids: Collection[int], fields: CheckInFields, now: datetime, step: str | None
) -> list[int]:
    """Records the arrival of those who have none, and returns their ids. Lock them first."""
    earlier = of_people(participant_ids)
    new = [each for each in participant_ids if each not in earlier]
    same, collector = {"festival_id": festival.id, "at": now, "step": step}, fields.collected_by_id
    own = ({"participant_id": each, "collected_by_id": None if each == collector else collector} for each in new)
    records.add_many(Arrival, [same | each for each in own])
    _touch(new, now)
    emit(festival.id, Event.PARTICIPANT_ARRIVED, new)
    return new


def take_back(festival: Festival, which: ColumnElement[bool], now: datetime) -> int:
    """Undoes check-ins, and returns how many. The audit log keeps that they were made."""
    own = Arrival.of(festival.id).where(which)
    lock(Participant, db.session.scalars(own.with_only_columns(Arrival.participant_id)).all())
    found = db.session.scalars(own).all()
    for arrival in found:
        db.session.delete(arrival)
    _touch([arrival.participant_id for arrival in found], now)
    return len(found)


def of_people(participant_ids: Iterable[int]) -> dict[int, Arrival]:
    found = (db.session.scalars(_OF_PEOPLE, {"ids": batch}) for batch in batches(participant_ids))
    return {arrival.participant_id: arrival for some in found for arrival in some}


def are_expected(festival: Festival) -> bool:
    """Tells whether the festival has begun, or someone has been checked in ahead of it."""
    return festival.calendar.span.start <= clock.now() or bool(db.session.scalar(Arrival.of(festival.id).limit(1)))


def keep_the_first(merge: Merge) -> None:
    """Keeps the earlier of their check-ins for the survivor, who also becomes the one who collected for others."""
    theirs = sorted(of_people(merge.ids).values(), key=lambda arrival: arrival.at)
    for later in theirs[1:]:
        db.session.delete(later)
    db.session.flush()
    for first in theirs[:1]:
        first.participant_id = merge.survivor.id
        first.collected_by_id = None if first.collected_by_id in merge.ids else first.collected_by_id
    db.session.execute(
        update(Arrival).filter_by(collected_by_id=merge.duplicate.id).values(collected_by_id=merge.survivor.id)
    )


def _touch(participant_ids: Collection[int], now: datetime) -> None:
    """Programs that ask only for changed people are to see `arrived_at` change."""
    db.session.flush()
    for batch in batches(participant_ids):
        db.session.connection().execute(update(Participant).where(Participant.id.in_(batch)).values(updated_at=now))
