"""Users, their roles in organisations and festivals, invitations to those, and API tokens."""

import secrets
from datetime import datetime
from enum import StrEnum

from flask_login import UserMixin
from sqlalchemy import ForeignKey, Index, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.audit.tables import Audited
from portal.core.db.database import NEVER_REUSE_IDS, Json, Record
from portal.core.i18n.translation import N_


class Role(StrEnum):
    OWNER = "owner"
    ADMIN = "admin"
    MEMBER = "member"  # May do only what their roles in festivals allow.


class FestivalRole(StrEnum):
    """From the widest to the narrowest."""

    MANAGER = "manager"
    DESK = "desk"
    SECTION_LEAD = "section_lead"
    SUPERVISOR = "supervisor"
    SCANNER = "scanner"
    VIEWER = "viewer"


class TokenScope(StrEnum):
    READ = "read"
    SCAN = "scan"
    MANAGE = "manage"


_MORE_ROLES = {"more_roles": N_("Further roles"), "checkpoint_ids": N_("Checkpoints")}


class User(UserMixin, Record):  # type: ignore[misc]
    __tablename__ = "users"
    __audit__ = Audited(
        N_("Account"),
        {"password_hash": N_("Password"), "full_name": N_("Name")},
        left_out={"sign_in_key"},
        of_the_organisation=True,
    )

    email: Mapped[str] = mapped_column(unique=True)  # In lower case.
    password_hash: Mapped[str]
    # What a sign-in cookie holds, instead of the id: a new one ends every sign-in.
    sign_in_key: Mapped[str] = mapped_column(unique=True, default=lambda: secrets.token_urlsafe(24))
    full_name: Mapped[str | None]  # As its owner gave it. Only the address is sure to tell accounts apart.

    @property
    def shown_name(self) -> str:
        return self.full_name or self.email

    def get_id(self) -> str:
        return self.sign_in_key


class Membership(Record):
    __tablename__ = "memberships"
    __table_args__ = (UniqueConstraint("user_id", "organisation_id"), NEVER_REUSE_IDS)
    __audit__ = Audited(N_("Team member"), of_the_organisation=True)

    user_id: Mapped[int] = mapped_column(ForeignKey("users.id"))
    organisation_id: Mapped[int] = mapped_column(ForeignKey("organisations.id"))
    role: Mapped[Role]


class Appointment(Record):
    """A member's roles in one festival."""

    __tablename__ = "appointments"
    __table_args__ = (UniqueConstraint("membership_id", "festival_id"), NEVER_REUSE_IDS)
    __audit__ = Audited(
        N_("Role in a festival"),
        {"membership_id": N_("Team member"), "section_ids": N_("Teams"), **_MORE_ROLES},
        of_the_organisation=True,
    )

    membership_id: Mapped[int] = mapped_column(ForeignKey("memberships.id", ondelete="CASCADE"))
    festival_id: Mapped[int] = mapped_column(ForeignKey("festivals.id"), index=True)
    role: Mapped[FestivalRole]  # The widest.
    more_roles: Mapped[list[str] | None] = mapped_column(Json)
    # A section lead's groups. A deleted group's id is never used again, so one that is left here opens nothing.
    section_ids: Mapped[list[int]] = mapped_column(Json, default=list)
    checkpoint_ids: Mapped[list[int] | None] = mapped_column(Json)  # The only ones to scan at. None is all.

    @property
    def roles(self) -> list[FestivalRole]:
        return [self.role, *map(FestivalRole, self.more_roles or ())]


class ApiToken(Record):
    __tablename__ = "api_tokens"
    __table_args__ = NEVER_REUSE_IDS
    __audit__ = Audited(
        N_("API token"),
        {"membership_id": N_("Team member"), "scope": N_("Access")},
        left_out={"ends_with", "last_used_at"},
        of_the_organisation=True,
        as_author=N_("Token “%(name)s”"),
    )

    membership_id: Mapped[int] = mapped_column(ForeignKey("memberships.id", ondelete="CASCADE"), index=True)
    name: Mapped[str]
    token_hash: Mapped[bytes] = mapped_column(unique=True)
    ends_with: Mapped[str]  # Enough to tell which one a script has.
    scope: Mapped[TokenScope]
    festival_id: Mapped[int | None] = mapped_column(ForeignKey("festivals.id"))  # None is all of them.
    expires_at: Mapped[datetime | None]
    last_used_at: Mapped[datetime | None]
    revoked_at: Mapped[datetime | None]


class TeamInvitation(Record):
    """An offer of a role to whoever holds its link. It is deleted when it is used or revoked."""

    __tablename__ = "team_invitations"
    __table_args__ = (Index(None, "organisation_id", "email"), NEVER_REUSE_IDS)
    __audit__ = Audited(
        N_("Invitation to the team"),
        {
            "inviter_id": N_("Invited by"),
            "festival_role": N_("Role in the festival"),
            "section_ids": N_("Teams"),
            **_MORE_ROLES,
        },
        left_out={"mail_id"},
        of_the_organisation=True,
    )

    organisation_id: Mapped[int] = mapped_column(ForeignKey("organisations.id"))
    inviter_id: Mapped[int] = mapped_column(ForeignKey("memberships.id", ondelete="CASCADE"), index=True)
    email: Mapped[str]  # In lower case.
    role: Mapped[Role]
    festival_id: Mapped[int | None] = mapped_column(ForeignKey("festivals.id"))
    festival_role: Mapped[FestivalRole | None]
    more_roles: Mapped[list[str] | None] = mapped_column(Json)
    checkpoint_ids: Mapped[list[int] | None] = mapped_column(Json)
    section_ids: Mapped[list[int]] = mapped_column(Json, default=list)
    token_hash: Mapped[bytes] = mapped_column(unique=True)
    expires_at: Mapped[datetime]
    mail_id: Mapped[int | None]  # The mail with its present link. That is removed after a time.

    @property
    def offered(self) -> Role | FestivalRole:
        return self.festival_role or self.role

    @property
    def roles(self) -> list[Role | FestivalRole]:
        return [self.offered, *map(FestivalRole, self.more_roles or ())]
