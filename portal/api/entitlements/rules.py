"""Rules."""

from pydantic import Field

from portal.accounts.permissions import Permission
from portal.api.kit.access import requires, routes
from portal.api.kit.collections import Collection
from portal.api.kit.shapes import Stamped, Started
from portal.core.db import work
from portal.core.db.paging import Paging
from portal.core.fields import Id, Name
from portal.entitlements import rules
from portal.entitlements.models import Rule
from portal.entitlements.previews import Preview, preview
from portal.entitlements.rules import RuleFields
from portal.festivals.models import Festival
from portal.festivals.read_only import allowed_when_closed

blueprint = routes("Rules")


class RuleOut(RuleFields, Stamped):
    pass


class SavedRuleOut(RuleOut):
    job_id: int | None = None


class RuleQuery(Paging):
    entitlement_item_id: Id | None = None
    is_active: bool | None = None


class DraftFields(RuleFields):
    name: Name = "-"
    id: Id | None = Field(None, description="The rule that this would be saved over. Without it, a new rule.")


Collection(
    Rule,
    RuleFields,
    RuleOut,
    rules.save,
    rules.delete,
    query=RuleQuery,
    sorts=("id", "name", "priority"),
    single_shape=SavedRuleOut,
    fields_of=rules.as_entered,
).register(blueprint)


@blueprint.post("/entitlement-rules/preview")
@allowed_when_closed
@requires(Permission.MANAGE_SETUP)
@blueprint.input(DraftFields, arg_name="fields")
@blueprint.output(Preview)
def preview_rule(festival: Festival, fields: DraftFields) -> Preview:
    """See what saving a rule would do. Writes nothing."""
    return preview(festival, [fields], Rule.referenced(festival.id, fields.id, "id") if fields.id else None)


@blueprint.post("/entitlement-rules/<int:id>/evaluate")
@requires(Permission.MANAGE_SETUP)
@blueprint.output(Started, 202)
def evaluate_rule(festival: Festival, id: int) -> Started:
    """Evaluate the rules again.

    Rules stack, so all of the festival's are evaluated. Every change does this by itself.
    """
    Rule.get(festival.id, id)
    work.mark_everyone_stale(festival.id)
    return Started(job_id=work.settle())
