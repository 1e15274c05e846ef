"""What can be permitted, and the one guard that every route of both doors passes through."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum, auto
from functools import wraps
from typing import Any

from flask import g

from portal.accounts.models import Role
from portal.core import work
from portal.core.problems import forbidden
from portal.festivals.festivals import get_festival

View = Callable[..., Any]


class Permission(StrEnum):
    VIEW_FESTIVAL = auto()
    MANAGE_FESTIVAL = auto()
    VIEW_PEOPLE = auto()
    MANAGE_PEOPLE = auto()
    MANAGE_CREDENTIALS = auto()
    MANAGE_ENTITLEMENTS = auto()
    MANAGE_SETUP = auto()
    PRINT_BADGES = auto()
    SCAN = auto()
    VIEW_SCANS = auto()
    MANAGE_SCANS = auto()
    MANAGE_DEVICES = auto()
    MANAGE_SHIFTS = auto()
    MANAGE_ALLOCATIONS = auto()
    SEND_MAIL = auto()
    MANAGE_INTEGRATIONS = auto()


_GRANTS = {Role.OWNER: frozenset(Permission)}


@dataclass(frozen=True)
class Actor:
    """Whoever makes a request."""

    user_id: int
    organisation_id: int
    role: Role

    def may(self, permission: Permission) -> bool:
        return permission in _GRANTS[self.role]


def current_actor() -> Actor:
    actor: Actor = g.actor
    return actor


def guard(permission: Permission, identify: Callable[[], Actor]) -> Callable[[View], View]:
    """Runs a view as one unit of work, for an actor with the permission. `festival_id` becomes `festival`."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(**arguments: Any) -> Any:
            with work.unit_of_work():
                g.actor = actor = identify()
                if "festival_id" in arguments:
                    festival = get_festival(actor.organisation_id, arguments.pop("festival_id"))
                    g.festival = arguments["festival"] = festival
                if not actor.may(permission):
                    raise forbidden()
                return view(**arguments)

        guarded.__dict__["permission"] = permission
        return guarded

    return decorate


def public(view: View) -> View:
    """Runs a view as one unit of work, for anyone."""

    @wraps(view)
    def unguarded(**arguments: Any) -> Any:
        with work.unit_of_work():
            return view(**arguments)

    unguarded.__dict__["permission"] = "public"
    return unguarded
