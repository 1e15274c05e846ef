"""The demo's bands each get a share to hand out, a made-up contact and a link."""

from portal.allocations import allocations, hosts, links
from portal.engine.words import GroupKind
from portal.entitlements.models import Item
from portal.festivals.models import Festival

_PACKAGE = {"Backstage": 10, "Meal": 8, "Drink": 24}


def add_allocations(festival: Festival) -> None:
    bands = [group for group in hosts.all_of(festival) if group.kind is GroupKind.PERFORMANCE]
    items = [item for item in Item.all_of(festival.id) if item.name in _PACKAGE]
    for number, band in enumerate(bands, 1):
        share = [
            allocations.Cell(group_id=band.id, entitlement_item_id=item.id, quantity=_PACKAGE[item.name])
            for item in items
        ]
        allocations.set_cells(festival, share)
        hosts.save_contact(festival, band, hosts.ContactFields(name="Tour manager", email=f"tour{number}@example.org"))
        links.save(festival, links.LinkFields(group_id=band.id))
