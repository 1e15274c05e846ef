"""The festival's sidebar."""

from typing import NamedTuple

from flask import request

from portal.accounts.permissions import Permission, current_actor
from portal.core.translation import N_


class Entry(NamedTuple):
    title: str
    icon: str
    endpoint: str
    permission: Permission

    def is_current(self) -> bool:
        return (
            self.title == _sections.get(request.blueprint or "") or request.blueprint == self.endpoint.partition(".")[0]
        )


_SIDEBAR = (
    Entry(N_("Overview"), "layout-dashboard", "overview.index", Permission.VIEW_FESTIVAL),
    Entry(N_("People"), "users", "people.index", Permission.VIEW_PEOPLE),
    Entry(N_("Desk"), "user-check", "desk.index", Permission.MANAGE_CREDENTIALS),
    Entry(N_("Rules"), "sitemap", "rules.index", Permission.MANAGE_SETUP),
    Entry(N_("Items"), "ticket", "items.index", Permission.MANAGE_SETUP),
    Entry(N_("Allocations"), "table-share", "allocations.index", Permission.MANAGE_ALLOCATIONS),
    Entry(N_("Badges"), "id-badge-2", "badges.index", Permission.PRINT_BADGES),
    Entry(N_("Checkpoints"), "scan", "checkpoints.index", Permission.SCAN),
    Entry(N_("Shifts"), "calendar-time", "shifts.index", Permission.MANAGE_SHIFTS),
    Entry(N_("Registration"), "forms", "registration.index", Permission.MANAGE_REGISTRATION),
    Entry(N_("Reports"), "chart-bar", "reports.index", Permission.VIEW_REPORTS),
    Entry(N_("Mail"), "mail", "mail.index", Permission.SEND_MAIL),
    Entry(N_("Settings"), "settings", "settings.edit", Permission.MANAGE_FESTIVAL),
)
_sections: dict[str, str] = {}


def place_under(blueprint: str, title: str) -> None:
    _sections[blueprint] = title


def sidebar() -> list[Entry]:
    return [entry for entry in _SIDEBAR if current_actor().may(entry.permission)]
