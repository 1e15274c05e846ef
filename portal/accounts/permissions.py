"""What can be permitted, which roles may do it, and who is acting."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from enum import StrEnum, auto
from typing import NamedTuple

from flask import g
from sqlalchemy import Select

from portal.accounts.models import FestivalRole, Role, TokenScope
from portal.core.problems import not_found
from portal.festivals.festivals import get_festival, of_organisation
from portal.festivals.models import Festival


class Permission(StrEnum):
    VIEW_FESTIVAL = auto()
    MANAGE_FESTIVAL = auto()
    VIEW_PEOPLE = auto()
    EDIT_PEOPLE = auto()  # One at a time. Importing, deleting and groups are MANAGE_PEOPLE.
    MANAGE_PEOPLE = auto()
    ERASE_PEOPLE = auto()
    MANAGE_CREDENTIALS = auto()
    MANAGE_ENTITLEMENTS = auto()
    MANAGE_SETUP = auto()
    PRINT_BADGES = auto()
    SCAN = auto()
    OVERRIDE_SCANS = auto()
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
    VIEW_AUDIT = auto()
    MANAGE_TOKENS = auto()
    MANAGE_TEAM = auto()
    MANAGE_ORGANISATION = auto()
    # Only for routes that keep to `Actor.section_ids`, so that a section lead is shut out of every other.
    VIEW_SECTION_PEOPLE = auto()
    VIEW_SECTION_SHIFTS = auto()
    MANAGE_SECTION_SHIFTS = auto()
    VIEW_SECTION_ALLOCATIONS = auto()
    DISTRIBUTE_SECTION_ALLOCATIONS = auto()
    MESSAGE_SECTION_PEOPLE = auto()


def _named(names: str) -> frozenset[Permission]:
    return frozenset(map(Permission, names.split()))


_EVERYTHING = frozenset(Permission)
# Nothing that reading reaches holds a code or a secret link. The audit log tells of what only managers may see.
_READING = frozenset(each for each in Permission if each.startswith("view_")) - {Permission.VIEW_AUDIT}
_SCANNING = _named("view_festival scan")
_PERMISSIONS: dict[Role | FestivalRole, frozenset[Permission]] = {
    Role.OWNER: _EVERYTHING,
    Role.ADMIN: _EVERYTHING,  # What sets an owner apart is in `team.py`.
    FestivalRole.MANAGER: _EVERYTHING - {Permission.MANAGE_ORGANISATION},
    FestivalRole.DESK: _SCANNING
    | _named("view_people view_section_people edit_people manage_credentials print_badges view_scans"),
    FestivalRole.SECTION_LEAD: frozenset(each for each in Permission if "_section_" in each) | _named("view_festival"),
    FestivalRole.SUPERVISOR: _SCANNING | {Permission.OVERRIDE_SCANS},
    FestivalRole.SCANNER: _SCANNING,
    FestivalRole.VIEWER: _READING,
}
# A token narrows what its account may do.
_SCOPES = {TokenScope.READ: _READING | {Permission.EXPORT}, TokenScope.SCAN: _SCANNING, TokenScope.MANAGE: _EVERYTHING}


class FestivalGrant(NamedTuple):
    roles: tuple[FestivalRole, ...]  # The widest first.
    section_ids: frozenset[int]
    checkpoint_ids: frozenset[int] | None = None

    def allows(self, permission: Permission, but_for: FestivalRole | None = None) -> bool:
        return any(permission in _PERMISSIONS[role] for role in self.roles if role is not but_for)


class TokenLimits(NamedTuple):
    id: int
    scope: TokenScope
    festival_id: int | None
    expires_at: datetime | None


@dataclass(frozen=True)
class Actor:
    """Whoever makes a request, in one organisation and perhaps one of its festivals."""

    user_id: int
    organisation_id: int
    role: Role
    token: TokenLimits | None = None
    grants: Mapping[int | None, FestivalGrant] = field(default_factory=dict)  # By festival.
    festival_id: int | None = None
    beyond_sections: bool = False  # A section lead who makes this request in another of their roles.

    def may(self, permission: Permission) -> bool:
        return self._is_granted(permission) and (self.token is None or permission in _SCOPES[self.token.scope])

    def _is_granted(self, permission: Permission) -> bool:
        if self.role is not Role.MEMBER:
            return permission in _PERMISSIONS[self.role]
        if self.festival_id is not None:
            return self.festival_id in self.grants and self.grants[self.festival_id].allows(permission)
        # Outside a festival a member can list their festivals, and a manager their own tokens.
        if permission is Permission.MANAGE_TOKENS:
            return any(grant.allows(permission) for grant in self.grants.values())
        return permission is Permission.VIEW_FESTIVAL

    def at(self, festival_id: int | None) -> "Actor":
        return replace(self, festival_id=festival_id)

    def asking_for(self, permission: Permission, only_reads: bool) -> "Actor":
        """Returns the actor of a request. A section lead is not held to their sections where another role allows it.

        A page for viewing can take a form, and a role that views everything must not widen that.
        """
        grant = self._grant
        if grant is None or FestivalRole.SECTION_LEAD not in grant.roles:
            return self
        is_widened = grant.allows(permission, but_for=FestivalRole.SECTION_LEAD) and (
            only_reads or permission not in _READING or FestivalRole.MANAGER in grant.roles
        )
        return replace(self, beyond_sections=is_widened)

    def may_scan_at(self, checkpoint_id: int) -> bool:
        limit = self._grant.checkpoint_ids if self._grant else None
        return self.may(Permission.SCAN) and (limit is None or checkpoint_id in limit)

    @property
    def _grant(self) -> FestivalGrant | None:
        return self.grants.get(self.festival_id) if self.role is Role.MEMBER else None

    @property
    def section_ids(self) -> frozenset[int] | None:
        """Returns the sections that they must keep to. None if they do not act as a section lead."""
        grant = None if self.beyond_sections else self._grant
        return grant.section_ids if grant and FestivalRole.SECTION_LEAD in grant.roles else None

    @property
    def only_festival_id(self) -> int | None:
        return self.token.festival_id if self.token else None

    def opens(self, festival_id: int) -> bool:
        """Tells whether they may open this festival, which must be one of the organisation's."""
        has_role = self.role is not Role.MEMBER or festival_id in self.grants
        return has_role and self.only_festival_id in (None, festival_id)

    def get_festival(self, festival_id: int) -> Festival:
        if not self.opens(festival_id):
            raise not_found()
        return get_festival(self.organisation_id, festival_id)

    def festivals(self) -> Select[Festival]:
        """Selects the festivals that they can open."""
        query = of_organisation(self.organisation_id)
        if self.role is Role.MEMBER:
            query = query.where(Festival.id.in_(list(self.grants)))
        return query.where(Festival.id == self.only_festival_id) if self.only_festival_id else query


def current_actor() -> Actor:
    actor: Actor = g.actor
    return actor
