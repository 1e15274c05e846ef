"""Which organisations an account belongs to, and what it is in each."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from sqlalchemy import Select, bindparam, select

from portal.accounts.models import Appointment, FestivalRole, Membership, User
from portal.accounts.permissions import Actor, FestivalGrant, Permission, TokenLimits
from portal.core.db.database import db
from portal.core.db.prepared import Prepared
from portal.core.i18n.translation import _
from portal.core.problems import Problem, forbidden, invalid, not_found
from portal.festivals.models import Festival, Organisation


def with_appointments() -> Select[*tuple[Any, ...]]:
    """Selects a row for each festival in which a membership has a role, or one if it has none.

    `actor_from` reads them.
    """
    grant = (
        Appointment.festival_id.label("appointed_at"),
        Appointment.role.label("appointed_role"),
        Appointment.more_roles,
        Appointment.section_ids,
        Appointment.checkpoint_ids,
    )
    return select(Membership.user_id, Membership.organisation_id, Membership.role, *grant).outerjoin_from(
        Membership, Appointment
    )


_OF_USER = Prepared(
    with_appointments()
    .add_columns(Festival.id.label("holds_festival"))
    .outerjoin(Festival, (Festival.organisation_id == Membership.organisation_id) & (Festival.id == bindparam("at")))
    .where(Membership.user_id == bindparam("user_id"))
    .order_by(Membership.id)
)


def actor_from(rows: Sequence[Any], festival_id: int | None, token: TokenLimits | None = None) -> Actor:
    grants = {
        row.appointed_at: FestivalGrant(
            (row.appointed_role, *map(FestivalRole, row.more_roles or ())),
            frozenset(row.section_ids),
            frozenset(row.checkpoint_ids) if row.checkpoint_ids else None,
        )
        for row in rows
        if row.appointed_at
    }
    return Actor(rows[0].user_id, rows[0].organisation_id, rows[0].role, token, grants, festival_id)


def actors_of(user_id: int, festival_id: int | None = None) -> list[Actor]:
    """Returns an actor for each of the account's organisations, the oldest first, or only for the one with the
    festival.
    """
    rows = _OF_USER.all({"user_id": user_id, "at": festival_id or 0})
    if not rows:
        raise forbidden()  # A volunteer's account belongs to no organisation.
    rows = [row for row in rows if festival_id is None or row.holds_festival]
    if not rows:
        raise not_found()
    return [actor_from(list(own), festival_id) for _id, own in groupby(rows, lambda row: row.organisation_id)]


def find_actor(organisation_id: int, user_id: int) -> Actor | None:
    """Finds the actor as they are now, which may not be as they were when the request began."""
    rows = [row for row in _OF_USER.all({"user_id": user_id, "at": 0}) if row.organisation_id == organisation_id]
    return actor_from(rows, None) if rows else None


def actor_in(organisation_id: int, user_id: int) -> Actor:
    if actor := find_actor(organisation_id, user_id):
        return actor
    raise forbidden()


def organisations_of(user: User) -> Sequence[Organisation]:
    own = select(Organisation).join(Membership).where(Membership.user_id == user.id)
    return db.session.scalars(own.order_by(Organisation.name)).all()


def find_membership(user: User) -> Membership | None:
    """Finds the account's oldest membership. A volunteer's account has none."""
    return db.session.scalar(select(Membership).where(Membership.user_id == user.id).order_by(Membership.id))


def get_membership(user: User, organisation: str | None = None, festival_id: int | None = None) -> Membership:
    """Gets the membership in the organisation of that name, or else the one that holds the festival, or else the
    oldest.
    """
    own = select(Membership).join(Organisation).where(Membership.user_id == user.id).order_by(Membership.id)
    if organisation is not None:
        if named := db.session.scalar(own.where(Organisation.name == organisation)):
            return named
        raise invalid("organisation", _("%(email)s is not in %(name)s.", email=user.email, name=organisation))
    holding = festival_id and db.session.scalar(own.join(Festival).where(Festival.id == festival_id))
    if membership := holding or db.session.scalar(own):
        return membership
    raise Problem(403, "forbidden", _("%(email)s is not in any organisation's team.", email=user.email))


def users_who_may(festival: Festival, permission: Permission, email: str | None = None) -> list[User]:
    team = with_appointments().add_columns(User).join(User, User.id == Membership.user_id)
    team = team if email is None else team.where(User.email == email)
    rows = db.session.execute(team.where(Membership.organisation_id == festival.organisation_id).order_by(User.email))
    by_user = ((user, actor_from(list(own), festival.id)) for user, own in groupby(rows, lambda row: row.User))
    return [user for user, actor in by_user if actor.may(permission)]


def users_of(membership_ids: Sequence[int]) -> dict[int, User]:
    """Returns the account behind each membership."""
    named = select(Membership.id, User).join(User).where(Membership.id.in_(membership_ids))
    return dict(db.session.execute(named).all())
