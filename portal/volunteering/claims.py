"""Volunteers take and give up shifts, and coordinators answer their claims."""

from datetime import datetime
from typing import Literal

from sqlalchemy import BindParameter, bindparam, delete, select

from portal.core import audit
from portal.core.db import work
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.fields import Fields, Id, Note
from portal.core.i18n.translation import N_, _, translate
from portal.core.problems import Problem, conflict
from portal.entitlements.person_facts import load_persons
from portal.festivals.models import Festival
from portal.participants.models import Participant, ParticipantStatus
from portal.shifts import assignments
from portal.shifts.models import HOLDS_A_PLACE, Assignment, AssignmentStatus, Shift
from portal.volunteering import free_places, letters, terms
from portal.volunteering.models import Absence, AbsenceReason, Attendance, Claiming, Swap, WaitlistEntry
from portal.volunteering.terms import Claimant, TermsFields

_ANSWERED_AT_A_TIME = 5
# Built once, as every claim runs them under the lock.
_PAIR: dict[str, BindParameter[int]] = {"shift_id": bindparam("shift"), "participant_id": bindparam("person")}
_PLACE = select(Assignment).filter_by(**_PAIR).execution_options(populate_existing=True)
_SETTLED = {
    model: delete(model.table()).filter_by(**_PAIR).returning(model.table()) for model in (WaitlistEntry, Swap, Absence)
}


class AbsenceFields(Fields):
    reason: AbsenceReason
    note: Note = None


class AnswerFields(Fields):
    assignment_ids: list[Id]
    status: Literal["approved", "rejected"]
    note: Note = None


def claim(festival: Festival, shift_id: int, person: Participant, now: datetime) -> Assignment:
    """Claims a shift. Claiming a shift again changes nothing."""
    facts = _facts(festival, person)  # Before the lock, for which everyone queues when sign-up opens.
    shift, existing = lock_place(festival, shift_id, person)
    if existing and existing.status in HOLDS_A_PLACE:
        return existing
    section = _check(shift, person, facts, existing, now)
    if free_places.places_left([shift], now, person.id)[shift.id] == 0:
        raise conflict("shift_full", _("%(title)s has no place left.", title=shift.title))
    status = AssignmentStatus.PENDING_APPROVAL if section.needs_approval else AssignmentStatus.APPROVED
    return assignments.set_status(festival, shift, person.id, existing, status, claimed=True)


def cancel(festival: Festival, shift_id: int, person: Participant, now: datetime) -> None:
    shift, own = lock_place(festival, shift_id, person)
    if own is None or own.status not in HOLDS_A_PLACE:
        return
    if not may_cancel(shift, own, terms.of_section(shift.section_id), now):
        raise conflict("cannot_cancel", _("You cannot cancel this shift yourself. Report an absence instead."))
    give_up(festival, shift, own)


def may_cancel(shift: Shift, own: Assignment, section: TermsFields, now: datetime) -> bool:
    is_open = section.claiming is not Claiming.CLOSED and shift.slots_open_for_claiming != 0
    return own.status is AssignmentStatus.PENDING_APPROVAL or (is_open and now < shift.starts_at)


def report_absence(
    festival: Festival, shift_id: int, person: Participant, fields: AbsenceFields, now: datetime
) -> None:
    shift, own = lock_place(festival, shift_id, person)
    if own is None or own.status not in HOLDS_A_PLACE:
        return
    if now >= shift.ends_at:
        raise conflict("shift_over", _("This shift is over."))
    give_up(festival, shift, own)
    db.session.add(Absence(festival_id=festival.id, shift_id=shift.id, participant_id=person.id, **fields.model_dump()))


def answer(festival: Festival, fields: AnswerFields) -> int:
    """Approves or rejects those that still wait, mails each, and returns how many they were."""
    ids = Assignment.checked_ids(festival.id, fields.assignment_ids, "assignment_ids")
    return sum(_answer(festival, some, fields) for some in work.in_turns(ids, _ANSWERED_AT_A_TIME))


def _answer(festival: Festival, ids: list[int], fields: AnswerFields) -> int:
    theirs = Assignment.of(festival.id).where(Assignment.id.in_(ids)).order_by(Assignment.id)
    chosen = db.session.scalars(theirs).all()
    lock(Festival, [festival.id], shared=True)
    lock(Shift, {each.shift_id for each in chosen})
    lock(Participant, {each.participant_id for each in chosen})
    status, answered = AssignmentStatus(fields.status), 0
    is_approved = status is AssignmentStatus.APPROVED
    headline = N_("Your shift is confirmed") if is_approved else N_("You did not get this shift")
    for assignment in db.session.scalars(theirs.execution_options(populate_existing=True)).all():
        if assignment.status is AssignmentStatus.PENDING_APPROVAL:
            shift, person = (
                Shift.get(festival.id, assignment.shift_id),
                Participant.get(festival.id, assignment.participant_id),
            )
            assignments.set_status(festival, shift, person.id, assignment, status)
            letters.tell(festival, [person], lambda: translate(headline), shift, fields.note)
            answered += 1
    return answered


def lock_place(festival: Festival, shift_id: int, person: Participant) -> tuple[Shift, Assignment | None]:
    shift = Shift.get_locked(festival.id, shift_id)
    lock(Participant, [person.id])
    return shift, find_assignment(shift.id, person.id)


def find_assignment(shift_id: int, participant_id: int) -> Assignment | None:
    return db.session.scalar(_PLACE, {"shift": shift_id, "person": participant_id})


def check_may_take(festival: Festival, shift: Shift, person: Participant, now: datetime) -> None:
    """Refuses someone who may not take a shift. It does not check that there is room and time for it."""
    _check(shift, person, _facts(festival, person), find_assignment(shift.id, person.id), now)


def _facts(festival: Festival, person: Participant) -> Claimant | None:
    facts = load_persons([person.id], festival.calendar, with_shifts=False).get(person.id)
    return None if facts is None else terms.as_claimant(festival, facts)


def _check(
    shift: Shift, person: Participant, facts: Claimant | None, earlier: Assignment | None, now: datetime
) -> TermsFields:
    section = terms.of_section(shift.section_id)
    is_admitted = facts is not None and section.admit(facts, shift.section_id)
    if not is_admitted or person.status is ParticipantStatus.BLOCKED or shift.slots_open_for_claiming == 0:
        raise Problem(403, "not_claimable", _("This shift is not open to you. Ask a coordinator."))
    if earlier and earlier.status is AssignmentStatus.REJECTED:
        raise conflict("claim_rejected", _("A coordinator has turned down your claim to this shift."))
    if now >= shift.starts_at:
        raise conflict("shift_started", _("This shift has started. Ask a coordinator."))
    return section


def give_up(festival: Festival, shift: Shift, own: Assignment, to_a_colleague: bool = False) -> None:
    if db.session.scalar(select(Attendance.id).filter_by(shift_id=shift.id, participant_id=own.participant_id)):
        raise conflict("checked_in", _("You have checked in to this shift. Talk to its coordinator."))
    status = AssignmentStatus.CANCELLED
    assignments.set_status(festival, shift, own.participant_id, own, status, announce=not to_a_colleague)


def drop_what_is_settled(shift: Shift, participant_id: int) -> None:
    """Removes the participant's wait for that place, their offer to swap it, and their absence from it."""
    for model, statement in _SETTLED.items():
        dropped = db.session.connection().execute(statement, {"shift": shift.id, "person": participant_id})
        audit.deleted(model, dropped.all())


def drop_what_waits_on(shift: Shift) -> None:
    """Removes the shift's waitlist, its swaps and the absences from it. The attendance at it stays."""
    for model in _SETTLED:
        db.session.execute(delete(model).filter_by(shift_id=shift.id))
    db.session.execute(delete(Swap).filter_by(return_shift_id=shift.id))


def drop_absences_of(participant: Participant) -> None:
    """Removes the absences that the participant has reported."""
    db.session.execute(delete(Absence).filter_by(participant_id=participant.id))
