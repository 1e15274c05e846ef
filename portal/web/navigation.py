"""The sidebar, and which pages the actor can open."""

from typing import NamedTuple
from urllib.parse import urlsplit

from flask import current_app, g, request
from werkzeug.exceptions import HTTPException

from portal.accounts.guard import refuses_when_closed
from portal.accounts.permissions import Permission
from portal.core.translation import N_


class Entry(NamedTuple):
    title: str
    icon: str
    endpoint: str

    def is_current(self) -> bool:
        return (
            self.title == _sections.get(request.blueprint or "") or request.blueprint == self.endpoint.partition(".")[0]
        )


# Each leads to the first of its pages that the actor can open, and is left out if there is none.
_SIDEBAR = (
    (N_("Overview"), "layout-dashboard", "overview.index"),
    (N_("People"), "users", "people.index"),
    (N_("Desk"), "user-check", "desk.index"),
    (N_("Rules"), "sitemap", "rules.index"),
    (N_("Items"), "ticket", "items.index"),
    (N_("Allocations"), "table-share", "allocations.index shares.index"),
    (N_("Badges"), "id-badge-2", "badges.index"),
    (N_("Checkpoints"), "scan", "checkpoints.index scan_log.index"),
    (N_("Shifts"), "calendar-time", "shifts.index"),
    (N_("Registration"), "forms", "registration.index"),
    (N_("Reports"), "chart-bar", "reports.index"),
    (N_("Mail"), "mail", "mail.index"),
    (N_("Team"), "user-shield", "festival_team.index"),
    (N_("Audit log"), "history", "audit.index"),
    (N_("Settings"), "settings", "settings.edit"),
)
_ORGANISATION = (
    Entry(N_("Team"), "user-shield", "team.index"),
    Entry(N_("Audit log"), "history", "organisation_audit.index"),
    Entry(N_("Organisation"), "building", "organisation.edit"),
)
_FIRST_PAGES = ("desk.index", "checkpoints.index", "shifts.index")  # For roles that have no overview.
_sections: dict[str, str] = {}


def place_under(blueprint: str, title: str) -> None:
    _sections[blueprint] = title


def may_open(endpoint: str) -> bool:
    """By the permission that its route declares, so that no page offers what the guard would refuse."""
    view = current_app.view_functions.get(f"{request.blueprint}{endpoint}" if endpoint[0] == "." else endpoint)
    needs = getattr(view, "permission", None)
    return ("actor" in g and g.actor.may(needs)) if isinstance(needs, Permission) else view is not None


def is_locked(url: str) -> bool:
    """Whether the festival is closed and would refuse a form sent there, so that no page offers one."""
    if "festival" not in g or not g.festival.is_closed:
        return False
    try:
        endpoint, arguments = current_app.url_map.bind("").match(urlsplit(url).path, "POST")
    except HTTPException:
        return False
    needs = getattr(current_app.view_functions[endpoint], "permission", None)
    return "festival_id" in arguments and isinstance(needs, Permission) and refuses_when_closed(endpoint, needs)


def has_overview() -> bool:
    """It shows names and figures of the whole festival."""
    return bool(g.actor.may(Permission.VIEW_REPORTS))


def first_page() -> str:
    return next(filter(may_open, _FIRST_PAGES), "festivals.index")


def organisation_sidebar() -> list[Entry]:
    return [entry for entry in _ORGANISATION if may_open(entry.endpoint)]


def sidebar() -> list[Entry]:
    offered = ((title, icon, next(filter(may_open, pages.split()), None)) for title, icon, pages in _SIDEBAR)
    return [
        Entry(title, icon, page)
        for title, icon, page in offered
        if page and (page != "overview.index" or has_overview())
    ]
