"""What can be permitted, and the one guard that every route of both doors passes through."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum, auto
from functools import wraps
from typing import Any, NamedTuple

from flask import g

from portal.accounts.models import Role, TokenScope
from portal.core import work
from portal.core.problems import forbidden, not_found
from portal.festivals.festivals import get_festival
from portal.festivals.models import Festival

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
    VIEW_SHIFTS = auto()
    MANAGE_SHIFTS = auto()
    VIEW_ALLOCATIONS = auto()
    MANAGE_ALLOCATIONS = auto()
    MANAGE_REGISTRATION = auto()
    SEND_MAIL = auto()
    MANAGE_INTEGRATIONS = auto()
    VIEW_REPORTS = auto()
    EXPORT = auto()


_GRANTS = {Role.OWNER: frozenset(Permission)}
# A token narrows what its account may do. Nothing that reading reaches holds a code or a secret link.
_SCOPES = {
    TokenScope.READ: frozenset(each for each in Permission if each.startswith(("view_", "export"))),
    TokenScope.SCAN: frozenset({Permission.VIEW_FESTIVAL, Permission.SCAN}),
    TokenScope.MANAGE: frozenset(Permission),
}


class TokenLimits(NamedTuple):
    scope: TokenScope
    festival_id: int | None
    expires_at: datetime | None


@dataclass(frozen=True)
class Actor:
    """Whoever makes a request."""

    user_id: int
    organisation_id: int
    role: Role
    token: TokenLimits | None = None

    def may(self, permission: Permission) -> bool:
        return permission in _GRANTS[self.role] and (self.token is None or permission in _SCOPES[self.token.scope])

    @property
    def only_festival_id(self) -> int | None:
        return self.token.festival_id if self.token else None

    def get_festival(self, festival_id: int) -> Festival:
        if self.only_festival_id not in (None, festival_id):
            raise not_found()
        return get_festival(self.organisation_id, festival_id)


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
                    g.festival = arguments["festival"] = actor.get_festival(arguments.pop("festival_id"))
                elif actor.only_festival_id and permission is not Permission.VIEW_FESTIVAL:
                    raise forbidden()  # It concerns the whole organisation.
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
