"""Allocations, handing out from them, and tour managers' links."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from pydantic import Field

from portal.accounts.permissions import Permission
from portal.allocations import (
    allocations,
    contacts,
    counting,
    daily_quotas,
    distributing,
    links,
    receiving_groups,
    section_leads,
)
from portal.allocations.models import Allocation, AllocationLink
from portal.api.entitlements.entitlements import EntitlementDetailOut, present_entitlement
from portal.api.kit.access import requires, routes
from portal.api.kit.collections import Collection
from portal.api.kit.shapes import Stamped
from portal.core.db.paging import Paging
from portal.core.fields import Id
from portal.festivals.models import Festival
from portal.participants.models import Group
from portal.shifts import section_scope

blueprint = routes("Allocations")
_MANAGE = Permission.MANAGE_ALLOCATIONS


class AllocationOut(allocations.AllocationFields, Stamped):
    distributed: int = Field(0, description="With `quantity_by_day`, on the busiest day.")
    remaining: int = Field(0, description="With `quantity_by_day`, on the day that has most left.")
    distributed_by_day: dict[date, int] | None = Field(None, description="Only with `quantity_by_day`.")
    remaining_by_day: dict[date, int] | None = None


class LinkOut(links.LinkFields, Stamped):
    url: str = ""


class LinkQuery(Paging):
    group_id: Id | None = None


class AllocationQuery(LinkQuery):
    entitlement_item_id: Id | None = None


def present_allocations(festival: Festival, rows: Sequence[Allocation]) -> list[AllocationOut]:
    given = counting.in_all(Allocation.id.in_([row.id for row in rows]))
    quotas = daily_quotas.quotas_of(festival, rows)
    shown = [AllocationOut.model_validate(row) for row in rows]
    for each in shown:
        each.distributed, each.remaining = given[each.id], max(0, each.quantity - given[each.id])
        if quota := quotas.get(each.id):
            each.distributed, each.remaining = quota.most_given, quota.most_left
            each.distributed_by_day = {day: quota.given[day] for day in quota.allowed}
            each.remaining_by_day = {day: quota.left(day) for day in quota.allowed}
    return shown


def present_links(festival: Festival, rows: Sequence[AllocationLink]) -> list[LinkOut]:
    return [LinkOut.model_validate(link).model_copy(update={"url": links.url_of(link)}) for link in rows]


Collection(
    Allocation,
    allocations.AllocationFields,
    AllocationOut,
    allocations.save,
    allocations.delete,
    to_read=Permission.VIEW_SECTION_ALLOCATIONS,
    to_write=_MANAGE,
    narrow=lambda query: section_scope.in_sections(query, Allocation.group_id),
    query=AllocationQuery,
    sorts=("id", "group_id", "entitlement_item_id", "quantity"),
    present=present_allocations,
).register(blueprint)

Collection(
    AllocationLink,
    links.LinkFields,
    LinkOut,
    links.save,
    deletes_when_closed=True,
    to_read=_MANAGE,
    to_write=_MANAGE,
    query=LinkQuery,
    sorts=("id", "group_id"),
    present=present_links,
).register(blueprint)


@blueprint.post("/allocations/<int:id>/distribute")
@requires(Permission.DISTRIBUTE_SECTION_ALLOCATIONS)
@blueprint.input(distributing.DistributeFields, arg_name="fields")
@blueprint.output(EntitlementDetailOut, 201)
def distribute(festival: Festival, id: int, fields: distributing.DistributeFields) -> dict[str, Any]:
    return present_entitlement(festival, section_leads.distribute(festival, Allocation.get(festival.id, id), fields))


@blueprint.post("/allocation-links/<int:id>/rotate")
@requires(_MANAGE)
@blueprint.output(LinkOut)
def rotate_link(festival: Festival, id: int) -> LinkOut:
    return present_links(festival, [links.rotate(festival, AllocationLink.get(festival.id, id))])[0]


@blueprint.get("/groups/<int:id>/contact")
@requires(_MANAGE)
@blueprint.output(receiving_groups.ContactFields)
def read_contact(festival: Festival, id: int) -> receiving_groups.ContactFields:
    return receiving_groups.ContactFields.model_validate(
        receiving_groups.find_contact(Group.get(festival.id, id)) or {}
    )


@blueprint.put("/groups/<int:id>/contact")
@requires(_MANAGE)
@blueprint.input(receiving_groups.ContactFields, arg_name="fields")
@blueprint.output(receiving_groups.ContactFields)
def set_contact(festival: Festival, id: int, fields: receiving_groups.ContactFields) -> receiving_groups.ContactFields:
    return receiving_groups.ContactFields.model_validate(contacts.save(festival, Group.get(festival.id, id), fields))
