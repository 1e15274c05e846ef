"""The festival's sidebar."""

from typing import NamedTuple

from portal.accounts.permissions import Permission, current_actor
from portal.core.translation import N_


class Entry(NamedTuple):
    title: str
    icon: str
    endpoint: str
    permission: Permission
    also: tuple[str, ...] = ()  # The other blueprints whose pages lie under this entry.

    def covers(self, blueprint: str) -> bool:
        return blueprint in (self.endpoint.partition(".")[0], *self.also)


_SIDEBAR = (
    Entry(N_("Overview"), "layout-dashboard", "overview.index", Permission.VIEW_FESTIVAL),
    Entry(
        N_("People"),
        "users",
        "people.index",
        Permission.VIEW_PEOPLE,
        ("person", "entitlements", "groups", "imports", "selection"),
    ),
    Entry(N_("Rules"), "sitemap", "rules.index", Permission.MANAGE_SETUP),
    Entry(N_("Items"), "ticket", "items.index", Permission.MANAGE_SETUP, ("categories",)),
    Entry(N_("Badges"), "id-badge-2", "badges.index", Permission.PRINT_BADGES),
    Entry(N_("Checkpoints"), "scan", "checkpoints.index", Permission.SCAN, ("zones", "scan_log")),
    Entry(N_("Settings"), "settings", "settings.edit", Permission.MANAGE_FESTIVAL),
)


def sidebar() -> list[Entry]:
    return [entry for entry in _SIDEBAR if current_actor().may(entry.permission)]
