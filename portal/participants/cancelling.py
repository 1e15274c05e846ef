"""Cancelling people who are not coming, and reinstating them."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from typing import Any

from pydantic import Field
from sqlalchemy import ColumnElement, select, update

from portal.core import audit, clock, wiring
from portal.core.db import work
from portal.core.db.database import batches, db
from portal.core.events import Event, emit
from portal.core.fields import Fields, Line
from portal.core.i18n.translation import _
from portal.core.outbox.running import Run
from portal.core.problems import conflict
from portal.festivals.models import Festival
from portal.participants.lifecycle import OnCancel, OnReinstate, lock_people
from portal.participants.models import Participant, cancelled_ids

JOB = "cancellations"
_AT_A_TIME = 50  # Gates wait for each batch.


class CancelFields(Fields):
    reason: Line = Field(None, description="Gate staff see it when a code of theirs is scanned.")


class ReinstateFields(Fields):
    reason: Line = Field(None, description="For the audit log.")


def cancel(festival: Festival, person: Participant, fields: CancelFields) -> None:
    cancel_many(festival, {person.id: fields.reason})


def cancel_many(festival: Festival, reasons: Mapping[int, str | None], by_list: bool = False) -> list[int]:
    """Marks people as not coming. They stay on the list and in their groups, and what they did stays on record.

    It takes the reason for each id, and returns the ids of those who were not cancelled already.
    """
    ids = _locked(festival, reasons, Participant.cancelled_at.is_(None))
    by_reason = defaultdict(list)
    for participant_id in ids:
        by_reason[reasons[participant_id]].append(participant_id)
    for reason, theirs in by_reason.items():
        for batch in batches(theirs):
            cancelled = update(Participant).values(
                cancelled_at=clock.now(), cancel_reason=reason, cancelled_by_list=by_list
            )
            db.session.execute(cancelled.where(Participant.id.in_(batch)))
    emit(festival.id, Event.PARTICIPANT_CANCELLED, ids)
    end_what_they_have(festival, ids)
    return ids


def end_what_they_have(festival: Festival, participant_ids: Collection[int]) -> None:
    """Runs the features' steps for people who are marked as cancelled, and locked. Running them again is harmless."""
    for batch in batches(participant_ids):
        for step in wiring.declared(OnCancel):
            step.run(festival, batch)


def finish_cancelling(run: Run) -> dict[str, Any]:
    """Frees the shift places and allocation units of those whom an upgrade has found to be cancelled."""
    festival = db.session.get_one(Festival, run.festival_id)
    ids, done = db.session.scalars(cancelled_ids(festival.id)).all(), 0
    for batch in batches(ids, _AT_A_TIME):
        done += len(batch)
        with run.batch(done, len(ids)):
            end_what_they_have(festival, _locked(festival, batch, Participant.cancelled_at.is_not(None)))
    return {"cancelled": len(ids)}


def reinstate(festival: Festival, person: Participant, reason: str | None = None) -> None:
    if reinstate_many(festival, [person.id]) and reason:
        audit.record_about(festival.id, person.id, "reinstated", {"reason": reason})


def reinstate_many(festival: Festival, participant_ids: Collection[int]) -> list[int]:
    """Expects cancelled people again. The shift places and allocation units that were freed do not come back.

    It returns the ids of those who were cancelled.
    """
    ids = _locked(festival, participant_ids, Participant.cancelled_at.is_not(None))
    for batch in batches(ids):
        reinstated = update(Participant).values(cancelled_at=None, cancel_reason=None, cancelled_by_list=False)
        db.session.execute(reinstated.where(Participant.id.in_(batch)))
        emit(festival.id, Event.PARTICIPANT_REINSTATED, batch)
        for step in wiring.declared(OnReinstate):
            step.run(festival, batch)
        work.mark_stale(festival.id, batch)
    return ids


def any_in(festival_id: int) -> bool:
    return db.session.scalar(cancelled_ids(festival_id).limit(1)) is not None


def refuse_if_cancelled(person: Participant, field: str | None = None) -> None:
    """Refuses to give anything to someone who is not coming. Lock them first."""
    if db.session.scalar(select(Participant.cancelled_at).filter_by(id=person.id)):
        message = _("%(name)s is cancelled. Reinstate them first.", name=person.name)
        raise conflict("participant_cancelled", message, field)


def _locked(festival: Festival, participant_ids: Collection[int], which: ColumnElement[bool]) -> list[int]:
    if not participant_ids:
        return []
    lock_people(festival, participant_ids)
    listed = Participant.of(festival.id).with_only_columns(Participant.id).where(which)
    found = (db.session.scalars(listed.where(Participant.id.in_(batch))) for batch in batches(participant_ids))
    return sorted(participant_id for ids in found for participant_id in ids)
