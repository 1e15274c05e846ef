"""What the pages of `allocations` add to the application."""

from portal.allocations.models import Allocation, AllocationLink, Contact
from portal.core.i18n.translation import N_
from portal.festivals.checks import ToDoCheck
from portal.festivals.parts import Part
from portal.web.allocations import grid, group, group_cards, outstanding, overdrawn, review, roster, section_shares
from portal.web.kit.declarations import Department, MenuEntry, NamedPage, Pages

DECLARATIONS = [
    Pages(grid.blueprint),
    Pages(group.blueprint, under="People"),
    *group_cards.DECLARATIONS,
    Pages(review.blueprint, under="Allocations"),
    Pages(roster.blueprint),
    Pages(section_shares.blueprint, under="Allocations"),
    MenuEntry(
        60,
        N_("Allocations"),
        "table-share",
        ("allocations.index", "shares.index"),
        Department.WHAT_THEY_GET,
        "allocations",
    ),
    Part(
        "allocations",
        N_("Allocations"),
        N_("Quotas for acts, suppliers and teams, which they hand out through a link of their own."),
        lambda festival: [Allocation.of(festival.id), AllocationLink.of(festival.id), Contact.of(festival.id)],
    ),
    Pages(outstanding.links_blueprint, under="Allocations"),
    Pages(outstanding.names_blueprint, under="People"),
    Pages(overdrawn.blueprint, under="Allocations"),
    ToDoCheck(
        "overdrawn_quotas",
        overdrawn.overdrawn_quotas,
        "overdrawn.index",
        "calendar-exclamation",
        outlasts_festival=False,
    ),
    NamedPage(N_("Approvals"), "allocation_review.approvals"),
]
