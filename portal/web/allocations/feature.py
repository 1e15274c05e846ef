"""What the pages of `allocations` add to the application."""

from portal.core.i18n.translation import N_
from portal.web.allocations import grid, group, review, roster, section_shares
from portal.web.kit.declarations import MenuEntry, Pages

DECLARATIONS = [
    Pages(grid.blueprint),
    Pages(group.blueprint, under="Allocations"),
    Pages(review.blueprint, under="Allocations"),
    Pages(roster.blueprint),
    Pages(section_shares.blueprint, under="Allocations"),
    MenuEntry(60, N_("Allocations"), "table-share", ("allocations.index", "shares.index")),
]
