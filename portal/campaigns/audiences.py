"""Whom something is written to, and finding those people."""

from collections.abc import Collection, Mapping
from typing import Annotated, Any, Self

from flask import g
from pydantic import ConfigDict, Field, model_validator
from sqlalchemy import ColumnElement, Select, false, or_, select, tuple_, union

from portal.allocations.models import Contact
from portal.core import clock
from portal.core.db.database import db
from portal.core.db.paging import count
from portal.core.fields import Id
from portal.core.i18n.translation import _
from portal.core.problems import Problem, invalid
from portal.directory.filters import PeopleFilter, followed, is_among, refuse_a_code, refuse_hidden
from portal.directory.search import matching
from portal.engine.enums import GroupKind
from portal.entitlements.models import Item
from portal.extra_fields.definitions import Change
from portal.festivals.models import Festival
from portal.festivals.records import FestivalRecord
from portal.messaging.channels import Addressee
from portal.participants.models import EXPECTED, Group, GroupMember, Participant, ParticipantStatus
from portal.shifts.models import HOLDS_A_PLACE, WORKED, Assignment, Shift
from portal.zones.models import Position, Zone
from portal.zones.zones import tree_of

ADMITTED = EXPECTED & (Participant.status == ParticipantStatus.ACTIVE) & Participant.erased_at.is_(None)
_Ids = Annotated[list[Id], Field(max_length=5000)]
_OF_PEOPLE = ("participant_ids", "group_ids", "shift_ids", "zone_ids")
LISTS = (*_OF_PEOPLE, "contact_group_ids", "contact_group_kinds")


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
    contact_group_kinds: list[GroupKind] = Field(
        [], max_length=20, description="The contacts of all groups of these kinds."
    )

    @model_validator(mode="before")
    @classmethod
    def _as_one_word(cls, given: Any) -> Any:
        return {"everyone": True} if given == "everyone" else given

    @model_validator(mode="after")
    def _names_somebody(self) -> Self:
        if not (self.everyone or self.has_lists or self.chosen()):
            raise ValueError(_("Choose whom it goes to."))
        self.model_fields_set.update(type(self).model_fields)  # A change replaces an audience, and never adds to it.
        return self

    @property
    def has_lists(self) -> bool:
        return any(getattr(self, name) for name in LISTS)

    @property
    def only_person_id(self) -> int | None:
        """Returns the participant if it names just one, and nothing else."""
        is_one = len(set(self.participant_ids)) == 1 and list(self.stored()) == ["participant_ids"]
        return self.participant_ids[0] if is_one else None

    def stored(self) -> dict[str, Any]:
        """Returns it for a JSON column. `Audience.model_validate` reads that."""
        return self.model_dump(mode="json", exclude_defaults=True)


def check(
    festival: Festival, audience: Audience, field: str = "audience", had: Mapping[str, Any] | None = None
) -> None:
    """Refuses ids that are not the festival's, and filters that the actor may not use. `had` is what was stored."""
    lists: dict[str, type[FestivalRecord]] = {"participant_ids": Participant, "shift_ids": Shift, "zone_ids": Zone}
    for name in (*_OF_PEOPLE, "contact_group_ids", "group_id", "crowd_type_id", "also_group_id", "not_group_id"):
        ids = _as_set(getattr(audience, name)) - _as_set((had or {}).get(name))
        lists.get(name, Group).checked_ids(festival.id, ids, f"{field}.{name}")
    if audience.entitlement_item_id not in (None, (had or {}).get("entitlement_item_id")):
        Item.checked_ids(festival.id, _as_set(audience.entitlement_item_id), f"{field}.entitlement_item_id")
    refuse_a_code(festival, audience, field)
    try:
        if "actor" in g:
            refuse_hidden(festival, audience)
        matching(festival, audience)  # It refuses a filter that means nothing here.
    except Problem as problem:
        raise invalid(field, problem.message) from None


def following(festival: Festival, stored: dict[str, Any], change: Change) -> dict[str, Any]:
    """Returns a stored audience with an extra field's new label and options."""
    return followed(festival, Audience.model_validate(stored), change).stored()


def _as_set(ids: list[int] | int | None) -> set[int]:
    return {ids} if isinstance(ids, int) else set(ids or ())


def people(festival: Festival, audience: Audience, section_ids: Collection[int] | None = None) -> Select[Participant]:
    """Selects the participants in an audience, as it is now. With `section_ids`, only those sections' own people."""
    return named(festival, audience, section_ids).where(ADMITTED)


def named(festival: Festival, audience: Audience, section_ids: Collection[int] | None = None) -> Select[Participant]:
    """As `people`, with those who are blocked or cancelled."""
    try:
        query = matching(festival, audience)
    except Problem:  # Its sub-event, question or day is gone. Like a deleted group, that leaves nobody.
        query = Participant.of(festival.id).where(false())
    if audience.has_lists and not audience.everyone:
        query = query.where(_in_a_list(festival, audience))
    return query if section_ids is None else query.where(in_sections(section_ids))


def in_sections(section_ids: Collection[int]) -> ColumnElement[bool]:
    """Returns the condition that a participant is in one of these sections, or has a place on one of their shifts."""
    members = select(GroupMember.participant_id).where(GroupMember.group_id.in_(section_ids))
    working = select(Assignment.participant_id).join(Shift).where(Shift.section_id.in_(section_ids))
    return Participant.id.in_(union(members, working.where(Assignment.status.in_(HOLDS_A_PLACE))))


def contacts(festival: Festival, audience: Audience) -> list[tuple[Addressee, str]]:
    """Returns the contacts who are no participants, with their groups' names. One of several groups comes once."""
    if not (audience.contact_group_ids or audience.contact_group_kinds):
        return []
    found: dict[object, tuple[Addressee, str]] = {}
    outsiders = _contacts(festival, audience).where(Contact.participant_id.is_(None)).order_by(Contact.id)
    for each, group in db.session.execute(outsiders.add_columns(Group.name)):
        key = (each.email or "").lower() or each.phone or each.id
        first, groups = found.get(key, (Addressee(None, each.name or group, each.email, each.phone), ""))
        found[key] = first, f"{groups}, {group}" if groups else group
    return list(found.values())


def count_without_contact(festival: Festival, audience: Audience) -> int:
    return count(Group.of(festival.id).where(_has_its_contact_in(audience))) - count(_contacts(festival, audience))


def _has_its_contact_in(audience: Audience) -> ColumnElement[bool]:
    return Group.id.in_(audience.contact_group_ids) | Group.kind.in_(audience.contact_group_kinds)


def _contacts(festival: Festival, audience: Audience) -> Select[Contact]:
    is_known = or_(*(column.is_not(None) for column in (Contact.name, Contact.email, Contact.phone)))
    return (
        Contact.of(festival.id).join(Group, Group.id == Contact.group_id).where(_has_its_contact_in(audience), is_known)
    )


def _in_a_list(festival: Festival, audience: Audience) -> ColumnElement[bool]:
    lists: list[Select[Any]] = []
    chosen = set(audience.participant_ids)
    if chosen:  # Whoever has been merged away since stands for the survivor.
        merged = select(Participant.id, Participant.merged_into_id).where(Participant.merged_into_id.is_not(None))
        chosen |= {survivor for id_, survivor in db.session.execute(merged) if id_ in chosen and survivor}
    if audience.group_ids:
        lists.append(select(GroupMember.participant_id).where(GroupMember.group_id.in_(audience.group_ids)))
    if audience.shift_ids:
        on_shifts = select(Assignment.participant_id).where(Assignment.shift_id.in_(audience.shift_ids))
        lists.append(on_shifts.where(Assignment.status.in_(WORKED)))
    if audience.zone_ids:
        lists.append(_inside(festival, audience.zone_ids))
    if audience.contact_group_ids or audience.contact_group_kinds:
        members = select(Contact.participant_id).join(Group, Group.id == Contact.group_id)
        lists.append(
            members.where(
                Group.festival_id == festival.id, _has_its_contact_in(audience), Contact.participant_id.is_not(None)
            )
        )
    return or_(is_among(chosen) if chosen else false(), *(Participant.id.in_(each) for each in lists))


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
