"""What items, rules and entitlements add to the application."""

from portal.accounts.jobs import JobAccess
from portal.accounts.permissions import Permission
from portal.core.outbox.running import JobKind
from portal.core.wiring import Tables
from portal.core.work import Evaluator
from portal.entitlements import evaluation, giving, items, models, rules
from portal.entitlements.models import Entitlement, Transaction
from portal.festivals.records import DeleteCheck, OnDelete
from portal.participants import personal
from portal.participants.models import Group, Participant
from portal.participants.personal import PersonalRows
from portal.zones.models import Zone

DECLARATIONS = [
    Tables(models),
    Evaluator(evaluation.evaluate_stale),
    JobKind(evaluation.JOB, evaluation.run_evaluation, holds_only_ids=True),
    # An evaluation follows a section lead's change to a shift, and tells only counts.
    JobAccess(evaluation.JOB, Permission.MANAGE_SECTION_SHIFTS),
    DeleteCheck(Group, rules.refuse_if_group_is_used),
    OnDelete(Participant, giving.revoke_all_of),
    OnDelete(Zone, items.forget_zone),
    # What someone held and used stays, for the counts. Only notes can say who they were.
    PersonalRows(Entitlement, personal.blank(notes=None)),
    PersonalRows(Transaction, personal.blank(notes=None)),
]
