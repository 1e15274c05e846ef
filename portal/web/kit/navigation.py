"""The sidebar, and which pages the actor can open."""

from typing import NamedTuple
from urllib.parse import urlsplit

from flask import current_app, g, request
from werkzeug.exceptions import HTTPException

from portal.accounts.guard import refuses_when_closed
from portal.accounts.permissions import Permission
from portal.core import wiring
from portal.festivals.read_only import is_allowed_when_closed
from portal.web.kit.declarations import MenuEntry, Pages


class Entry(NamedTuple):
    """A menu entry as one actor is offered it."""

    title: str
    icon: str
    endpoint: str

    def is_current(self) -> bool:
        current = wiring.find_declared(Pages, request.blueprint)
        return current is not None and (
            current.under == self.title or request.blueprint == self.endpoint.partition(".")[0]
        )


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


def sidebar(of_the_organisation: bool = False) -> list[Entry]:
    """Returns the entries that the actor can open, in a festival or else outside one."""
    declared = (each for each in wiring.declared(MenuEntry) if each.of_the_organisation == of_the_organisation)
    return [
        Entry(each.title, each.icon, page)
        for each in sorted(declared, key=lambda each: each.position)
        if (page := next(filter(may_open, each.endpoints), None)) and (each.needs is None or g.actor.may(each.needs))
    ]
