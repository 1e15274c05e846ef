"""What items, rules and entitlements add to the application."""

from collections.abc import Iterable

from portal.accounts.jobs import JobAccess
from portal.accounts.permissions import Permission
from portal.core.db.work import Evaluator
from portal.core.outbox.running import JobKind
from portal.core.wiring import Listener, Tables
from portal.entitlements import evaluation, giving, items, labels, lifecycle, models, rules, schedules
from portal.entitlements.models import Category, Entitlement, Item, Rule, Schedule, Transaction
from portal.extra_fields.definitions import field_changed
from portal.festivals.copying import Copier, CopyReference, CopyStep
from portal.festivals.models import Festival
from portal.festivals.records import DeleteCheck, OnDelete
from portal.participants import personal
from portal.participants.groups import GroupsNeeded
from portal.participants.models import Group, Participant
from portal.participants.personal import PersonalRows
from portal.zones.models import Zone


def groups_in_rules(festival: Festival) -> Iterable[int | None]:
    """Gives the groups that rules name."""
    return (criterion.criteria_model_id for rule in Rule.all_of(festival.id) for criterion in rule.criteria)


def copy_items_and_rules(copier: Copier) -> None:
    """Copies the categories, items, schedules and rules."""
    copier.copy(Category.all_of(copier.original.id), items.CategoryFields, items.save_category)
    copier.copy(Item.all_of(copier.original.id), items.ItemFields, items.save)
    copier.copy(Schedule.all_of(copier.original.id), schedules.ScheduleFields, schedules.save)
    copier.copy(Rule.all_of(copier.original.id), rules.RuleFields, rules.save, rules.as_entered)


DECLARATIONS = [
    Tables(models),
    Evaluator(evaluation.evaluate_stale),
    JobKind(evaluation.JOB, evaluation.run_evaluation, holds_only_ids=True),
    # An evaluation follows a section lead's change to a shift, and tells only counts.
    JobAccess(evaluation.JOB, Permission.MANAGE_SECTION_SHIFTS),
    DeleteCheck(Group, rules.refuse_if_group_is_used),
    OnDelete(Participant, giving.revoke_all_of),
    Listener(field_changed, rules.follow_field),
    OnDelete(Zone, items.forget_zone),
    # What someone held and used stays, for the counts. Only notes can say who they were.
    PersonalRows(Entitlement, personal.blank(notes=None)),
    PersonalRows(Transaction, personal.blank(notes=None)),
    *labels.DECLARATIONS,
    GroupsNeeded(groups_in_rules),
    CopyStep(copy_items_and_rules),
    CopyReference("entitlement_category_id", Category),
    CopyReference("entitlement_item_id", Item),
    CopyReference("entitlement_item_ids", Item),
    CopyReference("entitlement_schedule_id", Schedule),
    CopyReference("criteria_model_id", Group),
    *lifecycle.DECLARATIONS,
]
