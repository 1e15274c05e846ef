"""Entitlements."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

from apiflask import EmptySchema
from pydantic import BaseModel, Field

from portal.accounts.permissions import Permission
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import NO_CONTENT, Shape, Stamped, list_of, listed, patch_of, patched
from portal.core import clock
from portal.core.db import work
from portal.core.fields import Id
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.engine.enums import EntitlementStatus
from portal.entitlements import giving, ledger, listing
from portal.entitlements.giving import GiftFields, TermsFields
from portal.entitlements.holdings import statuses_of
from portal.entitlements.models import Entitlement
from portal.festivals.models import Festival

blueprint = routes("Entitlements")


class EntitlementFields(GiftFields):
    participant_id: Id


class BulkFields(GiftFields):
    participant_ids: list[Id] = Field(min_length=1)


class EntitlementChanges(TermsFields):
    rule_overridden: bool = Field(True, description="False hands the item back to the rules.")


class EntitlementOut(Stamped):
    participant_id: int
    entitlement_item_id: int
    entitlement_rule_id: int | None
    status: EntitlementStatus = EntitlementStatus.ASSIGNED
    quantity: int | None
    per_day: bool
    quantity_by_day: dict[date, int | None] | None = Field(
        description="Only where days differ. A day left out has none."
    )
    entitlement_schedule_id: int | None
    valid_from: datetime | None
    valid_to: datetime | None
    days: list[date] | None = Field(description="It holds on these days only, such as its holder's days on site.")
    rule_overridden: bool
    notes: str | None


class TransactionOut(Shape):
    id: int
    modifier: int
    timestamp: datetime
    day: date
    scan_id: int | None
    reverses_id: int | None
    notes: str | None


class EntitlementDetailOut(EntitlementOut):
    transactions: list[TransactionOut]


class BulkOut(Shape):
    created: int


def present_entitlements(festival: Festival, entitlements: Sequence[Entitlement]) -> list[EntitlementOut]:
    statuses = statuses_of(festival, entitlements, clock.now())
    return [
        EntitlementOut.model_validate(each).model_copy(update={"status": statuses[each.id]}) for each in entitlements
    ]


def present_entitlement(festival: Festival, entitlement: Entitlement) -> dict[str, Any]:
    work.settle()
    return dict(present_entitlements(festival, [entitlement])[0], transactions=ledger.transactions_of(entitlement))


@blueprint.get("/entitlements")
@requires(Permission.VIEW_PEOPLE)
@blueprint.input(listing.EntitlementQuery, location="query", arg_name="query")
@blueprint.output(list_of(EntitlementOut))
def list_entitlements(festival: Festival, query: listing.EntitlementQuery) -> dict[str, Any]:
    page = listing.find_entitlements(festival, query)
    return listed(page, present_entitlements(festival, page.rows))


@blueprint.post("/entitlements")
@requires(Permission.MANAGE_ENTITLEMENTS)
@blueprint.input(EntitlementFields, arg_name="fields")
@blueprint.output(EntitlementDetailOut, 201)
def give_entitlement(festival: Festival, fields: EntitlementFields) -> dict[str, Any]:
    return present_entitlement(festival, giving.give(festival, fields.participant_id, fields))


@blueprint.post("/entitlements/bulk")
@requires(Permission.MANAGE_ENTITLEMENTS)
@blueprint.input(BulkFields, arg_name="fields")
@blueprint.output(BulkOut, 201)
def give_entitlements(festival: Festival, fields: BulkFields) -> BulkOut:
    return BulkOut(created=len(giving.give_many(festival, fields.participant_ids, fields)))


@blueprint.get("/entitlements/<int:id>")
@requires(Permission.VIEW_PEOPLE)
@blueprint.output(EntitlementDetailOut)
def read_entitlement(festival: Festival, id: int) -> dict[str, Any]:
    return present_entitlement(festival, Entitlement.get(festival.id, id))


@blueprint.patch("/entitlements/<int:id>")
@requires(Permission.MANAGE_ENTITLEMENTS)
@blueprint.input(patch_of(EntitlementChanges), arg_name="patch")
@blueprint.output(EntitlementDetailOut)
def update_entitlement(festival: Festival, id: int, patch: BaseModel) -> dict[str, Any]:
    entitlement = Entitlement.get(festival.id, id)
    changes = patched(EntitlementChanges.model_validate(entitlement), patch)
    hands_back = "rule_overridden" in patch.model_fields_set and not changes.rule_overridden
    if hands_back and entitlement.entitlement_rule_id:
        if patch.model_fields_set != {"rule_overridden"}:
            raise invalid("rule_overridden", _("Hand it back or change it, not both: the rules would undo the change."))
        giving.hand_back(entitlement)
    elif patch.model_fields_set:
        giving.change(festival, changes, entitlement)
    return present_entitlement(festival, entitlement)


@blueprint.delete("/entitlements/<int:id>")
@requires(Permission.MANAGE_ENTITLEMENTS)
@blueprint.output(EmptySchema, 204)
def revoke_entitlement(festival: Festival, id: int) -> tuple[str, int]:
    giving.revoke(Entitlement.get(festival.id, id))
    return NO_CONTENT
