"""The groups that can be given allocations, and their contact people."""

from collections.abc import Iterable, Sequence

from pydantic import Field

from portal.allocations.models import Contact
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.fields import Fields, Id, Line, OptionalEmail
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.engine.enums import GroupKind, ParticipantType
from portal.festivals.models import Festival
from portal.participants import crowd_types
from portal.participants.crowd_types import CrowdType
from portal.participants.models import Group

JOINS_AS = {
    GroupKind.PERFORMANCE: ParticipantType.TRAVEL_PARTY,
    GroupKind.GUEST_LIST: ParticipantType.GUEST,
    GroupKind.SECTION: ParticipantType.CREW,
    GroupKind.COMPANY: ParticipantType.CREW,
}


class ContactFields(Fields):
    participant_id: Id | None = Field(None, description="One of the group's members, in place of the details.")
    name: Line = None
    email: OptionalEmail = None
    phone: Line = None


def all_of(festival: Festival) -> Sequence[Group]:
    return db.session.scalars(Group.of(festival.id).where(Group.kind.in_(JOINS_AS)).order_by(Group.name_key)).all()


def joins_as(group: Group) -> ParticipantType:
    """Returns the type of someone who joins through the group's link.

    A group whose kind was changed afterwards makes guests, who are given least.
    """
    crowd_type = crowd_type_of_joiners(group)
    return (crowd_type.base_type if crowd_type else None) or JOINS_AS.get(group.kind, ParticipantType.GUEST)


def crowd_type_of_joiners(group: Group) -> CrowdType | None:
    if group.link_crowd_type_id is None:
        return None
    return crowd_types.find(db.session.get_one(Festival, group.festival_id), group.link_crowd_type_id)


def check(festival: Festival, group_ids: Iterable[int], field: str) -> None:
    if any(group.kind not in JOINS_AS for group in Group.all_referenced(festival.id, group_ids, field)):
        raise invalid(field, _("Choose an act, company, team or guest list."))


def lock_groups(festival: Festival, group_ids: Iterable[int]) -> None:
    """Locks groups. A group's row guards its allocations and its roster. Take it before any participant's."""
    lock(Festival, [festival.id], shared=True)
    lock(Group, group_ids)


def contacts_of(festival: Festival) -> dict[int, Contact]:
    return {contact.group_id: contact for contact in Contact.all_of(festival.id)}


def find_contact(group: Group) -> Contact | None:
    return db.session.scalar(Contact.of(group.festival_id).where(Contact.group_id == group.id))
