"""The short lists of the set-up and the site. Each is one query, whose columns are the file's."""

from collections.abc import Callable, Mapping
from datetime import datetime
from typing import Any

from sqlalchemy import Select, func, select
from sqlalchemy.orm import aliased

from portal.accounts.permissions import Permission, current_actor
from portal.allocations import contacts, counting, daily_quotas, receiving_groups
from portal.allocations.models import Allocation
from portal.core.db.database import db
from portal.core.fields import Fields
from portal.core.i18n.translation import _
from portal.entitlements.listing import STANDS
from portal.entitlements.models import Category, Entitlement, Item, Rule, Schedule
from portal.festivals.models import Festival
from portal.participants import crowd_types
from portal.participants.group_search import GroupFilter
from portal.participants.groups import sizes as group_sizes
from portal.participants.models import Group, cancelled_ids
from portal.reports.queries import rows_of
from portal.reports.shapes import Cell, Table
from portal.scanning.models import Checkpoint, Device
from portal.zones import presence
from portal.zones.models import Zone
from portal.zones.zones import codes_of


def as_table(key: str, title: str, query: Select[Any], columns: Mapping[str, Any]) -> Table:
    return Table(
        key, title, list(columns), rows_of(query.with_only_columns(*columns.values(), maintain_column_froms=True))
    )


def groups(festival: Festival, wanted: GroupFilter, now: datetime) -> list[Table]:
    """Exports groups in columns that an import of groups reads back. Contacts are for those who may see them."""
    sizes, names = group_sizes(festival.id), {each.id: each.name for each in crowd_types.of_festival(festival)}
    known = receiving_groups.contacts_of(festival) if current_actor().may(Permission.MANAGE_ALLOCATIONS) else {}
    found = db.session.scalars(contacts.groups_found(festival, wanted).order_by(Group.kind, Group.name_key)).all()
    columns: dict[str, Callable[[Group], Any]] = {
        _("Name"): lambda group: group.name,
        _("Kind"): lambda group: group.kind,
        _("People"): lambda group: sizes.get(group.id, 0),
    }
    where_used: dict[str, Callable[[Group], Any]] = {
        _("Contact"): lambda group: known[group.id].name if group.id in known else None,
        _("Email"): lambda group: known[group.id].email if group.id in known else None,
        _("Phone"): lambda group: known[group.id].phone if group.id in known else None,
        _("Days on site"): lambda group: "; ".join(map(str, group.days or ())),
        _("Crowd type"): lambda group: names.get(group.link_crowd_type_id or 0),
    }
    columns |= {title: cell for title, cell in where_used.items() if any(map(cell, found))}
    return [
        Table("groups", _("Groups"), list(columns), [[cell(group) for cell in columns.values()] for group in found])
    ]


def items(festival: Festival, wanted: Fields, now: datetime) -> list[Table]:
    holders = select(func.count(Entitlement.participant_id.distinct()))
    holders = holders.where(Entitlement.participant_id.not_in(cancelled_ids(festival.id)))
    columns = {
        _("Name"): Item.name,
        _("Type"): Item.item_type,
        _("Category"): Category.name,
        _("Per day"): Item.per_day,
        _("Stock"): Item.total_inventory,
        _("Out or given"): Item.taken,
        _("Price"): Item.price,
        _("People"): holders.where(Entitlement.entitlement_item_id == Item.id, STANDS).scalar_subquery(),
        _("Description"): Item.description,
        _("Deposit"): Item.deposit,
    }
    return [as_table("items", _("Items"), Item.of(festival.id).outerjoin(Category).order_by(Item.name), columns)]


def rules(festival: Festival, wanted: Fields, now: datetime) -> list[Table]:
    columns = {
        _("Name"): Rule.name,
        _("Item"): Item.name,
        _("Quantity"): Rule.quantity,
        _("Per day"): Rule.per_day,
        _("Validity"): Schedule.name,
        _("Priority"): Rule.priority,
        _("Stacking"): Rule.stacking_behavior,
        _("Active"): Rule.is_active,
    }
    if db.session.scalar(Rule.of(festival.id).where(Rule.any_day).limit(1)):
        columns[_("Also when they are not on site")] = Rule.any_day
    query = Rule.of(festival.id).join(Item).outerjoin(Schedule, Schedule.id == Rule.entitlement_schedule_id)
    return [as_table("rules", _("Rules"), query.order_by(Item.name, Rule.priority, Rule.id), columns)]


def allocations(festival: Festival, wanted: Fields, now: datetime) -> list[Table]:
    """Exports allocations. One whose quantity differs by day has a row for each day."""
    own = Allocation.festival_id == festival.id
    given, quotas = counting.in_all(own), daily_quotas.quotas_where(own)
    query = select(Allocation.id, Allocation.quantity, Group.name, Group.kind, Item.name).select_from(Allocation)
    rows: list[list[Cell]] = []
    for id_, quantity, *names in rows_of(query.join(Group).join(Item).where(own).order_by(Group.name_key, Item.name)):
        if quota := quotas.get(id_):
            rows += ([*names, each, quota.given[day], quota.left(day), day] for day, each in quota.allowed.items())
        else:
            rows.append([*names, quantity, given[id_], max(0, quantity - given[id_]), *([None] if quotas else [])])
    headings = [_("Group"), _("Kind"), _("Item"), _("Allocated"), _("Given"), _("Left")]
    return [Table("allocations", _("Allocations"), [*headings, *([_("Day")] if quotas else [])], rows)]


def zones(festival: Festival, wanted: Fields, now: datetime) -> list[Table]:
    parent, inside = aliased(Zone), presence.occupancy(festival, festival.calendar.day_of(now))
    query = Zone.of(festival.id).with_only_columns(Zone.id, Zone.name, parent.name, Zone.overnight, Zone.capacity)
    query, codes = query.add_columns(Zone.restricted, Zone.description), codes_of(festival)
    query = query.outerjoin_from(Zone, parent, parent.id == Zone.parent_zone_id).order_by(Zone.name)
    rows: list[list[Cell]] = [
        [*cells, inside.get(id_), restricted, codes.get(id_), description]
        for id_, *cells, restricted, description in rows_of(query)
    ]
    headings = [_("Name"), _("Lies in"), _("Overnight"), _("Capacity"), _("Inside")]
    return [Table("zones", _("Zones"), [*headings, _("Restricted"), _("Code on badges"), _("Description")], rows)]


def checkpoints(festival: Festival, wanted: Fields, now: datetime) -> list[Table]:
    zone_names = {zone.id: zone.name for zone in Zone.all_of(festival.id)}
    rows: list[list[Cell]] = [
        [
            each.name,
            each.checkpoint_type,
            zone_names.get(each.zone_id or 0),
            "; ".join(item.name for item in each.items),
        ]
        for each in Checkpoint.all_of(festival.id, Checkpoint.name)
    ]
    return [Table("checkpoints", _("Checkpoints"), [_("Name"), _("Type"), _("Zone"), _("Items")], rows)]


def devices(festival: Festival, wanted: Fields, now: datetime) -> list[Table]:
    columns = {
        _("Name"): Device.name,
        _("Paired"): Device.paired_at,
        _("Last seen"): Device.last_seen_at,
        _("Revoked"): Device.revoked_at,
    }
    return [as_table("devices", _("Devices"), Device.of(festival.id).order_by(Device.name), columns)]
