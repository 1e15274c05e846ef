"""What volunteering adds to the application."""

from portal.core.outbox.running import JobKind
from portal.core.wiring import Listener, Tables
from portal.engine.self_check_in import Scope
from portal.festivals.copying import Copier, CopyStep
from portal.festivals.records import DeleteCheck, OnDelete
from portal.messaging.notices import LanguageSource
from portal.messaging.resending import OnResend
from portal.participants.models import Group, Participant
from portal.shifts.applicants import WorkOnRecord, withdrew
from portal.shifts.assignments import place_changed, room_made, room_made_unlocked
from portal.shifts.models import Shift
from portal.volunteering import (
    accounts,
    attendance,
    claims,
    labels,
    letters,
    lifecycle,
    models,
    personal_data,
    policies,
    swaps,
    terms,
    to_dos,
    waiting,
    withdrawals,
)
from portal.volunteering.models import CheckInPolicy


def copy_terms_and_policies(copier: Copier) -> None:
    """Copies the sections' terms for claiming shifts, and the policies for self check-in."""
    original, festival = copier.original, copier.festival
    for section_id, fields in terms.by_section(original).items():
        if new_id := copier.new_id(Group, section_id):
            terms.save(festival, Group.get(festival.id, new_id), fields)
    for policy in CheckInPolicy.all_of(original.id):
        scope_id = copier.new_id(Shift if policy.scope_type is Scope.SHIFT else Group, policy.scope_id)
        if scope_id or policy.scope_type is Scope.FESTIVAL:
            same = policies.PolicyFields.model_validate(policy)
            policies.save(festival, same.model_copy(update={"scope_id": scope_id}))


DECLARATIONS = [
    Tables(models),
    JobKind(waiting.JOB, waiting.move_the_line_on),
    LanguageSource(letters.languages_of),
    Listener(place_changed, claims.drop_what_is_settled),
    Listener(room_made, waiting.offer_free_places),
    Listener(room_made_unlocked, waiting.offer_later),
    Listener(withdrew, withdrawals.tell_coordinators),
    WorkOnRecord(attendance.has_worked),
    DeleteCheck(Group, attendance.refuse_if_worked_in),
    OnResend(accounts.PAGE, accounts.renew),
    OnDelete(Participant, policies.forget_person),
    OnDelete(Participant, accounts.unlink),
    OnDelete(Participant, claims.drop_absences_of),
    OnDelete(Participant, waiting.leave_all_lines),
    OnDelete(Participant, swaps.drop_swaps_of),
    OnDelete(Group, policies.forget_section),
    OnDelete(Shift, policies.forget_shift),
    OnDelete(Shift, claims.drop_what_waits_on),
    *personal_data.DECLARATIONS,
    *labels.DECLARATIONS,
    CopyStep(copy_terms_and_policies),
    *lifecycle.DECLARATIONS,
    *to_dos.DECLARATIONS,
]
