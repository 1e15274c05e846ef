"""The sidebar, and which pages the actor can open."""

from collections.abc import Iterable
from typing import NamedTuple
from urllib.parse import urlsplit

from flask import current_app, g, request
from werkzeug.exceptions import HTTPException

from portal.accounts.guard import refuses_when_closed
from portal.accounts.permissions import Permission
from portal.core import wiring
from portal.core.i18n.translation import translate
from portal.core.wiring import WiringError
from portal.festivals import parts
from portal.festivals.parts import Part
from portal.festivals.read_only import is_allowed_when_closed
from portal.web.kit.declarations import Department, MenuEntry, NamedPage, Pages, SettingsTab

_MOST_WITHOUT_HEADINGS = 7


class Entry(NamedTuple):
    """A menu entry as one actor is offered it."""

    title: str
    icon: str
    endpoint: str
    is_current: bool


class MenuGroup(NamedTuple):
    heading: str | None
    entries: list[Entry]


class FoundPage(NamedTuple):
    title: str
    under: str
    endpoint: str


def may_open(endpoint: str) -> bool:
    """Tells whether the actor has a route's permission, so that no page offers what the guard would refuse."""
    view = current_app.view_functions.get(f"{request.blueprint}{endpoint}" if endpoint[0] == "." else endpoint)
    needs = getattr(view, "permission", None)
    return ("actor" in g and g.actor.may(needs)) if isinstance(needs, Permission) else view is not None


def is_locked(url: str) -> bool:
    """Tells whether the festival is closed and would refuse a form sent there, so that no page offers one."""
    if "festival" not in g or not g.festival.is_closed:
        return False
    try:
        endpoint, arguments = current_app.url_map.bind("").match(urlsplit(url).path, "POST")
    except HTTPException:
        return False
    needs = getattr(current_app.view_functions[endpoint], "permission", None)
    if needs == "public":  # Behind a link or a device's cookie. Signing out and choosing a language take no arguments.
        return bool(arguments) and not is_allowed_when_closed(endpoint)
    return "festival_id" in arguments and isinstance(needs, Permission) and refuses_when_closed(endpoint, needs)


def shows(part: str | None) -> bool:
    """Tells whether this request's festival has a part on. None stands for what is in no part."""
    if part is None:
        return True
    if wiring.find_declared(Part, part) is None:
        raise WiringError(f"No feature declares the part {part!r}.")
    if "parts" not in g:
        g.parts = parts.shown_in(g.festival)
    return part in g.parts


def sidebar(of_the_organisation: bool = False) -> list[MenuGroup]:
    """Returns the entries that the actor can open, in a festival or else outside one.

    An entry whose part is off is there while one of its pages is open, and for those who have no other way to it.
    """
    offered = offered_entries(of_the_organisation)
    hosts = {each.title for each in offered if shows(each.part)}
    groups = {department: list[Entry]() for department in Department}
    for each, endpoint in offered.items():
        is_current = _is_current(each)
        if shows(each.part) or is_current or (each.else_under and each.else_under not in hosts):
            groups[each.department].append(Entry(each.title, each.icon, endpoint, is_current))
    if sum(map(len, groups.values())) <= _MOST_WITHOUT_HEADINGS:
        return [MenuGroup(None, [entry for entries in groups.values() for entry in entries])]
    return [
        MenuGroup(None if department in (Department.TOP, Department.BOTTOM) else department.value, entries)
        for department, entries in groups.items()
        if entries
    ]


def offered_entries(of_the_organisation: bool = False) -> dict[MenuEntry, str]:
    """Returns the entries that the actor can open, whether or not their parts are on, each with its first page."""
    declared = (each for each in wiring.declared(MenuEntry) if each.of_the_organisation == of_the_organisation)
    return {
        each: page
        for each in sorted(declared, key=lambda each: each.position)
        if (page := next(filter(may_open, each.endpoints), None)) and (each.needs is None or g.actor.may(each.needs))
    }


def with_folded_entries(tabs: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
    """Returns the tabs that the actor can open. Those of a menu entry are followed by the entries folded into it."""
    own = {endpoint: text for endpoint, text in tabs if may_open(endpoint)}
    offered = offered_entries() if "festival" in g else {}
    hosts = {each.title for each, page in offered.items() if page in own and _is_current(each)}
    folded = {
        page: translate(each.title)
        for each, page in offered.items()
        if each.else_under in hosts and page not in own and not shows(each.part)
    }
    return list((own | folded).items())


def settings_tabs() -> list[tuple[str, str]]:
    declared = sorted(wiring.declared(SettingsTab), key=lambda each: each.position)
    return [
        (each.endpoint, each.own_title() if each.own_title else translate(each.title))
        for each in declared
        if (shows(each.part) and (each.is_offered is None or each.is_offered())) or each.endpoint == request.endpoint
    ]


def findable_pages() -> list[FoundPage]:
    """Returns the pages that the actor can open by their titles, but for those of parts that are out of sight."""
    offered = offered_entries()
    found = [
        FoundPage(translate(each.title), "", page)
        for each, page in offered.items()
        if shows(each.part) or each.else_under
    ]
    named: list[SettingsTab | NamedPage] = [*wiring.declared(SettingsTab), *wiring.declared(NamedPage)]
    for page in (each for each in named if may_open(each.endpoint) and shows(each.part)):
        entry = next((each for each in offered if _leads_to(each, page.endpoint.partition(".")[0])), None)
        if entry is None or shows(entry.part) or entry.else_under:
            found.append(FoundPage(translate(page.title), translate(entry.title) if entry else "", page.endpoint))
    return found


def _is_current(entry: MenuEntry) -> bool:
    return _leads_to(entry, request.blueprint)


def _leads_to(entry: MenuEntry, blueprint: str | None) -> bool:
    declared = wiring.find_declared(Pages, blueprint)
    if declared and declared.under:
        return declared.under == entry.title
    return any(blueprint == endpoint.partition(".")[0] for endpoint in entry.endpoints)
