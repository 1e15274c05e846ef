"""Whom something is written to, and finding those people."""

from collections.abc import Collection
from typing import Annotated, Any, Self

from pydantic import ConfigDict, Field, model_validator
from sqlalchemy import ColumnElement, Select, bindparam, false, or_, select, tuple_, union

from portal.allocations.models import Contact
from portal.core import clock
from portal.core.db.database import db
from portal.core.fields import Id
from portal.core.i18n.translation import _
from portal.directory.search import PeopleFilter, matching
from portal.festivals.models import Festival
from portal.messaging.channels import Addressee
from portal.participants.models import EXPECTED, Group, GroupMember, Participant, ParticipantStatus
from portal.shifts.models import HOLDS_A_PLACE, WORKED, Assignment, Shift
from portal.zones.models import Position, Zone
from portal.zones.zones import tree_of

ADMITTED = EXPECTED & (Participant.status == ParticipantStatus.ACTIVE)
_Ids = Annotated[list[Id], Field(max_length=5000)]
_OF_PEOPLE = ("participant_ids", "group_ids", "shift_ids", "zone_ids")


class Audience(PeopleFilter):
    """All who are in any of the lists. People's filters narrow that, or choose among everyone if no list is given.

    Blocked and cancelled people are always left out.
    """

    model_config = ConfigDict(extra="forbid")  # A misspelt filter must not widen an audience.

    everyone: bool = False
    participant_ids: list[Id] = Field([], max_length=250_000)
    group_ids: _Ids = Field([], description="The members of these groups.")
    shift_ids: _Ids = Field([], description="Those who are approved for these shifts.")
    zone_ids: _Ids = Field([], description="Those who are in these zones, or in one inside them, when it is sent.")
    contact_group_ids: _Ids = Field([], description="The contacts of these groups.")

    @model_validator(mode="before")
    @classmethod
    def _as_one_word(cls, given: Any) -> Any:
        return {"everyone": True} if given == "everyone" else given

    @model_validator(mode="after")
    def _names_somebody(self) -> Self:
        if not (self.everyone or self.has_lists or self.filters()):
            raise ValueError(_("Choose whom it goes to."))
        return self

    @property
    def has_lists(self) -> bool:
        return any(getattr(self, name) for name in (*_OF_PEOPLE, "contact_group_ids"))

    def filters(self) -> dict[str, Any]:
        """Returns those of People's filters that are set."""
        return self.model_dump(mode="json", include=set(PeopleFilter.model_fields), exclude_defaults=True)

    def stored(self) -> dict[str, Any]:
        """Returns it for a JSON column. `Audience.model_validate` reads that."""
        return self.model_dump(mode="json", exclude_defaults=True)


def check(festival: Festival, audience: Audience, field: str = "audience") -> None:
    """Refuses ids that are not the festival's."""
    Participant.checked_ids(festival.id, audience.participant_ids, f"{field}.participant_ids")
    Group.checked_ids(festival.id, audience.group_ids, f"{field}.group_ids")
    Shift.checked_ids(festival.id, audience.shift_ids, f"{field}.shift_ids")
    Zone.checked_ids(festival.id, audience.zone_ids, f"{field}.zone_ids")
    Group.checked_ids(festival.id, audience.contact_group_ids, f"{field}.contact_group_ids")


def people(festival: Festival, audience: Audience, section_ids: Collection[int] | None = None) -> Select[Participant]:
    """Selects the participants in an audience, as it is now. With `section_ids`, only those sections' own people."""
    return named(festival, audience, section_ids).where(ADMITTED)


def named(festival: Festival, audience: Audience, section_ids: Collection[int] | None = None) -> Select[Participant]:
    """As `people`, with those who are blocked or cancelled."""
    query = matching(festival, audience)
    if audience.has_lists and not audience.everyone:
        query = query.where(_in_a_list(festival, audience))
    return query if section_ids is None else query.where(in_sections(section_ids))


def in_sections(section_ids: Collection[int]) -> ColumnElement[bool]:
    """Returns the condition that a participant is in one of these sections, or has a place on one of their shifts."""
    members = select(GroupMember.participant_id).where(GroupMember.group_id.in_(section_ids))
    working = select(Assignment.participant_id).join(Shift).where(Shift.section_id.in_(section_ids))
    return Participant.id.in_(union(members, working.where(Assignment.status.in_(HOLDS_A_PLACE))))


def contacts(festival: Festival, audience: Audience) -> list[Addressee]:
    """Returns the groups' contacts in an audience. Whoever is the contact of several comes once."""
    query = Contact.of(festival.id).where(Contact.group_id.in_(audience.contact_group_ids)).order_by(Contact.id)
    found: dict[object, Addressee] = {}
    for each in db.session.scalars(query) if audience.contact_group_ids else ():
        if name := each.name or each.email or each.phone:
            key = (each.email or "").lower() or each.phone or each.id
            found.setdefault(key, Addressee(None, name, each.email, each.phone, each.id))
    return list(found.values())


def _in_a_list(festival: Festival, audience: Audience) -> ColumnElement[bool]:
    lists: list[Any] = []
    if audience.participant_ids:  # Written into the SQL, because there can be more than a statement takes parameters.
        lists.append(bindparam("audience", audience.participant_ids, expanding=True, literal_execute=True))
    if audience.group_ids:
        lists.append(select(GroupMember.participant_id).where(GroupMember.group_id.in_(audience.group_ids)))
    if audience.shift_ids:
        on_shifts = select(Assignment.participant_id).where(Assignment.shift_id.in_(audience.shift_ids))
        lists.append(on_shifts.where(Assignment.status.in_(WORKED)))
    if audience.zone_ids:
        lists.append(_inside(festival, audience.zone_ids))
    return or_(false(), *(Participant.id.in_(each) for each in lists))


def _inside(festival: Festival, zone_ids: Collection[int]) -> Select[int]:
    """Selects those whom the zones' occupancy counts."""
    tree, today = tree_of(festival), festival.calendar.day_of(clock.now())
    seen = select(Position.zone_id, Position.day).where(Position.zone_id.in_(tree.zones)).distinct()
    counted = [
        (zone_id, day)
        for zone_id, day in db.session.execute(seen)
        if any(tree.is_within(tree.whereabouts(zone_id, day, today), outer) for outer in zone_ids)
    ]
    return select(Position.participant_id).where(tuple_(Position.zone_id, Position.day).in_(counted))
