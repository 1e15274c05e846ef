"""Changing who is in an organisation, and their roles in it and in its festivals.

Every change locks the organisation and then reads the actor's own role again, so that two people cannot each take
the other's rights away.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from pydantic import Field
from sqlalchemy import ColumnElement, Select, select

from portal.accounts import memberships, tokens, users
from portal.accounts.models import ApiToken, Appointment, FestivalRole, Membership, Role, TeamInvitation, User
from portal.accounts.permissions import Actor, Permission
from portal.accounts.security import sign_ins
from portal.core import wiring
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.db.paging import count
from portal.core.fields import Fields, Id
from portal.core.i18n.translation import _
from portal.core.problems import Problem, conflict, forbidden, invalid, not_found
from portal.core.wiring import Declaration
from portal.festivals.models import Festival, Organisation

_SCANNING_ROLES = {FestivalRole.DESK, FestivalRole.SUPERVISOR, FestivalRole.SCANNER}


@dataclass(frozen=True)
class SectionCheck(Declaration):
    """Refuses ids that are not a festival's sections. Groups lie in a higher layer than the team."""

    run: Callable[[Festival, Iterable[int]], None]


@dataclass(frozen=True)
class CheckpointCheck(Declaration):
    """Refuses ids that are not a festival's checkpoints, which lie in a higher layer too."""

    run: Callable[[Festival, Iterable[int]], None]


class RoleFields(Fields):
    role: Role


class PostFields(Fields):
    role: FestivalRole | None = Field(None, description="For one role. Give this or `roles`.")
    roles: list[FestivalRole] | None = Field(None, max_length=20)
    section_ids: list[Id] = Field(default_factory=list, max_length=500, description="For a section lead.")
    checkpoint_ids: list[Id] | None = Field(
        None, max_length=1000, description="The only checkpoints that they can scan at. All, if none is given."
    )


def of_organisation(organisation_id: int) -> Select[Membership]:
    return select(Membership).join(User).where(Membership.organisation_id == organisation_id)


def of_festival(festival: Festival) -> Select[Appointment]:
    return (
        select(Appointment)
        .join_from(Appointment, Membership)
        .join_from(Membership, User)
        .where(Appointment.festival_id == festival.id)
    )


def get_member(organisation_id: int, membership_id: int) -> Membership:
    query = of_organisation(organisation_id).where(Membership.id == membership_id)
    if member := db.session.scalar(query.execution_options(populate_existing=True)):
        return member
    raise not_found()


def find_appointment(festival_id: int, membership_id: int) -> Appointment | None:
    query = select(Appointment).filter_by(festival_id=festival_id, membership_id=membership_id)
    return db.session.scalar(query.execution_options(populate_existing=True))


def appointments_of(membership_ids: Sequence[int]) -> Sequence[tuple[Appointment, Festival]]:
    held = select(Appointment, Festival).join(Festival).where(Appointment.membership_id.in_(membership_ids))
    return db.session.execute(held.where(Festival.deleted_at.is_(None)).order_by(Festival.start_date.desc())).all()


def may_give(actor: Actor, role: Role, festival_id: int | None = None) -> bool:
    """Tells whether the actor may give or take away a role.

    A manager has every right of their festival, so no role in it is above theirs.
    """
    return actor.at(festival_id).may(Permission.MANAGE_TEAM) and (role is not Role.OWNER or actor.role is Role.OWNER)


def begin(actor: Actor, role: Role = Role.MEMBER, festival_id: int | None = None) -> Actor:
    """Takes the lock, and refuses unless the actor may still give this role."""
    lock(Organisation, [actor.organisation_id])
    fresh = memberships.actor_in(actor.organisation_id, actor.user_id)
    if not may_give(fresh, role, festival_id):
        raise _only_owners() if may_give(fresh, Role.MEMBER, festival_id) else forbidden()
    return fresh


def change_role(actor: Actor, membership_id: int, fields: RoleFields) -> Membership:
    actor = begin(actor, fields.role)
    member = get_member(actor.organisation_id, membership_id)
    if not may_give(actor, member.role):
        raise _only_owners()
    if fields.role is not member.role:
        _keep_an_owner(member)
        set_role(member, fields.role)
    return member


def remove(actor: Actor, membership_id: int) -> None:
    actor = begin(actor)
    member = get_member(actor.organisation_id, membership_id)
    if not may_give(actor, member.role):
        raise _only_owners()
    _remove(member)


def leave(actor: Actor) -> None:
    lock(Organisation, [actor.organisation_id])
    _remove(own_membership(actor))


def appoint(actor: Actor, festival: Festival, membership_id: int, fields: PostFields) -> Appointment:
    """Gives a team member a role in a festival.

    A manager can change a role in their festival. To bring someone in, they invite them.
    """
    actor = begin(actor, festival_id=festival.id)
    member = get_member(actor.organisation_id, membership_id)
    if not (may_give(actor, Role.MEMBER) or find_appointment(festival.id, member.id)):
        raise not_found()
    if member.role is not Role.MEMBER:
        raise conflict("already_in_team", _("Owners and admins can already do everything in every festival."))
    post = checked_post(festival, fields, find_appointment(festival.id, member.id))
    return set_appointment(member, festival.id, post)


def dismiss(actor: Actor, festival: Festival, membership_id: int) -> None:
    """Takes away a team member's role in a festival. Someone who has no other role leaves the organisation too."""
    begin(actor, festival_id=festival.id)
    appointment = find_appointment(festival.id, membership_id)
    if appointment is None:
        raise not_found()
    member = get_member(festival.organisation_id, membership_id)
    db.session.delete(appointment)
    if not appointments_of([member.id]):
        _remove(member)
        return
    for token in db.session.scalars(select(ApiToken).filter_by(membership_id=member.id, festival_id=festival.id)):
        tokens.revoke(token)
    _withdraw_overreach(member)


def own_membership(actor: Actor) -> Membership:
    if member := db.session.scalar(of_organisation(actor.organisation_id).where(User.id == actor.user_id)):
        return member
    raise forbidden()


def checked_post(festival: Festival, fields: PostFields, before: Appointment | None = None) -> dict[str, Any]:
    """Returns the columns of an appointment, without the sections and checkpoints that its roles have no use for."""
    roles = _roles_meant(fields, before)
    is_limited = FestivalRole.MANAGER not in roles and not _SCANNING_ROLES.isdisjoint(roles)
    checkpoint_ids = set(fields.checkpoint_ids or ()) if is_limited else set()
    for check in wiring.declared(CheckpointCheck):
        check.run(festival, checkpoint_ids.difference((before and before.checkpoint_ids) or ()))
    return {
        "role": roles[0],
        "more_roles": [role.value for role in roles[1:]] or None,
        "section_ids": _checked_sections(festival, fields) if FestivalRole.SECTION_LEAD in roles else [],
        "checkpoint_ids": sorted(checkpoint_ids) or None,
    }


def _roles_meant(fields: PostFields, before: Appointment | None) -> list[FestivalRole]:
    """A program may send back all that it read, with one of `role` and `roles` changed. That one counts."""
    roles = [role for role in FestivalRole if role in (fields.roles or ())]
    changed_roles = before and fields.roles is not None and fields.role is before.role
    changed_role = before and roles == before.roles and fields.role is not before.role
    if fields.role and not changed_roles:
        if changed_role or not roles:
            roles = [fields.role]
        elif fields.role not in roles:
            raise invalid("role", _("This is not one of `roles`. Give only one of the two fields."))
    if not roles:
        raise invalid("role" if fields.roles is None else "roles", _("Choose at least one role."))
    return roles


def _checked_sections(festival: Festival, fields: PostFields) -> list[int]:
    if not fields.section_ids:
        raise invalid("section_ids", _("Choose at least one team."))
    for check in wiring.declared(SectionCheck):
        check.run(festival, fields.section_ids)
    return sorted(set(fields.section_ids))


def set_role(member: Membership, role: Role) -> None:
    """Sets a member's role in the organisation. Call it with the lock, as also `set_appointment`."""
    member.role = role
    for appointment in db.session.scalars(select(Appointment).filter_by(membership_id=member.id)).all():
        db.session.delete(appointment)  # Or it would come back to life when they are demoted.
    _withdraw_offers_to(member)
    _withdraw_overreach(member)


def set_appointment(member: Membership, festival_id: int, post: dict[str, Any]) -> Appointment:
    appointment = find_appointment(festival_id, member.id) or Appointment(
        membership_id=member.id, festival_id=festival_id
    )
    for name, value in post.items():
        setattr(appointment, name, value)
    db.session.add(appointment)
    _withdraw_offers_to(member, TeamInvitation.festival_id == festival_id)
    _withdraw_overreach(member)
    return appointment


def _remove(member: Membership) -> None:
    """The database deletes their roles, their tokens and the invitations that they made."""
    _keep_an_owner(member)
    _withdraw_offers_to(member)
    sign_ins.end_all(db.session.get_one(User, member.user_id))
    db.session.delete(member)
    db.session.flush()


def _keep_an_owner(member: Membership) -> None:
    """The demo's account does not count, as its password is printed for anyone who starts the server."""
    others = of_organisation(member.organisation_id).where(Membership.role == Role.OWNER, Membership.id != member.id)
    if member.role is Role.OWNER and not count(others.where(User.email != users.DEMO_EMAIL)):
        raise conflict("last_owner", _("An organisation needs an owner. Make someone else an owner first."))


def _withdraw_offers_to(member: Membership, *which: ColumnElement[bool]) -> None:
    """An older link must not undo a later decision."""
    email = db.session.get_one(User, member.user_id).email
    theirs = select(TeamInvitation).filter_by(organisation_id=member.organisation_id, email=email)
    for invitation in db.session.scalars(theirs.where(*which)).all():
        db.session.delete(invitation)


def _withdraw_overreach(member: Membership) -> None:
    """They may have kept the links that they made, so those end with the right to make them."""
    db.session.flush()
    actor = memberships.actor_in(member.organisation_id, member.user_id)
    for invitation in db.session.scalars(select(TeamInvitation).filter_by(inviter_id=member.id)).all():
        if not may_give(actor, invitation.role, invitation.festival_id):
            db.session.delete(invitation)


def _only_owners() -> Problem:
    return Problem(403, "forbidden", _("Only an owner can make, change or remove an owner."))
