"""The demo's bands each get a share to hand out, a made-up contact and a link. Most have begun."""

from portal.allocations import allocations, contacts, joining, links, receiving_groups, roster_changes
from portal.allocations.models import AllocationLink
from portal.allocations.newcomers import NewName
from portal.allocations.roster import roster_of
from portal.engine.enums import GroupKind
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.participants import members
from portal.participants.models import Group

_PACKAGE = {"Backstage": 10, "Meal": 8, "Drink": 24}
_EACH = {"Backstage": 1, "Meal": 1, "Drink": 3}
_PROPOSED = {"Mika Thornby": "Driver", "Oda Lindmark": "Merchandise"}


def add_allocations(festival: Festival) -> None:
    bands = [group for group in receiving_groups.all_of(festival) if group.kind is GroupKind.PERFORMANCE]
    items = [item for item in Item.all_of(festival.id) if item.name in _PACKAGE]
    for number, band in enumerate(bands, 1):
        share = [
            allocations.Cell(group_id=band.id, entitlement_item_id=item.id, quantity=_PACKAGE[item.name])
            for item in items
        ]
        allocations.set_cells(festival, share)
        contacts.save(
            festival, band, receiving_groups.ContactFields(name="Tour manager", email=f"tour{number}@example.org")
        )
        link = links.save(festival, links.LinkFields(group_id=band.id, requires_approval=number == 2))
        _hand_out(festival, band, link, people=(7, 5, 3, 8, 0, 4)[number % 6 - 1])


def _hand_out(festival: Festival, band: Group, link: AllocationLink, people: int) -> None:
    pools = [pool.allocation for pool in roster_of(band).pools]
    for allocation in pools:
        units = _EACH[Item.get(festival.id, allocation.entitlement_item_id).name]
        for participant_id in sorted(members.ids_in(band))[:people]:
            roster_changes.set_units(festival, link, participant_id, allocation.id, units)
    if link.requires_approval:
        names = [NewName(name=name, role=role) for name, role in _PROPOSED.items()]
        joining.add(festival, link, names, [pools[0].id])
