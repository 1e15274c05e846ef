"""Participants and groups."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

from pydantic import Field

from portal.accounts.permissions import Permission, current_actor
from portal.allocations import contacts
from portal.api.credentials.credentials import CredentialOut, present_credential
from portal.api.entitlements.entitlements import EntitlementOut, present_entitlements
from portal.api.kit.access import routes
from portal.api.kit.collections import Collection
from portal.api.kit.shapes import Shape, Stamped
from portal.arrivals import arrivals
from portal.core.db.paging import Page, Paging, paginate
from portal.credentials import lookup
from portal.days import on_site
from portal.directory.search import PeopleQuery
from portal.engine.enums import ParticipantType
from portal.entitlements import listing
from portal.festivals.models import Festival
from portal.participants import extra_values, groups, members, participants, photos
from portal.participants.fields import ParticipantFields
from portal.participants.group_search import GroupFilter
from portal.participants.models import Group, Participant, ParticipantStatus
from portal.scanning import arrival_times
from portal.shifts import section_scope
from portal.volunteering.own_people import find_own_people

blueprint = routes("People")


class GroupOut(groups.GroupFields, Stamped):
    pass


class GroupQuery(GroupFilter, Paging):
    pass


class BlockOut(Shape):
    reason: str | None = Field(description="Null for those who may not manage people.")
    until: datetime | None
    instruction: str | None


class ParticipantOut(Stamped):
    uuid: str
    name: str
    first_name: str | None
    last_name: str | None
    participant_type: ParticipantType
    crowd_type_id: int | None = Field(description="The group that they are shown as, in place of their type.")
    status: ParticipantStatus
    email: str | None
    phone: str | None
    affiliation: str | None
    role: str | None
    external_id: str | None
    date_of_birth: date | None
    notes: str | None = Field(description="For organisers only. Null for a section lead.")
    cancelled: bool
    cancelled_at: datetime | None
    cancel_reason: str | None
    block: BlockOut | None = None
    resembles_blocked_id: int | None = Field(description="A blocked person whose name or contact they share.")
    arrived_at: datetime | None = Field(None, description="Their check-in or their first scan, whichever came first.")
    collected_by_id: int | None = Field(None, description="Who came to the desk for them.")
    days: list[date] | None = Field(description="Their own days. Null follows their groups.")
    days_on_site: list[date] = Field([], description="Their own days or their groups', and those of their shifts.")
    fields: dict[str, Any] = Field(description="The private ones only for managers and admins.")
    group_ids: list[int] = []  # noqa: RUF012
    photo_url: str | None = None


class ParticipantDetailOut(ParticipantOut):
    credentials: list[CredentialOut]
    entitlements: list[EntitlementOut]


def find_groups(festival: Festival, query: GroupQuery) -> Page[Group]:
    orders = {name: getattr(Group, name) for name in ("id", "name", "created_at", "updated_at")}
    return paginate(section_scope.in_sections(contacts.groups_found(festival, query), Group.id), query, orders)


def present_block(person: Participant) -> BlockOut:
    reason = person.block_reason if current_actor().may(Permission.MANAGE_PEOPLE) else None
    return BlockOut(reason=reason, until=person.blocked_until, instruction=person.block_instruction)


def present_participants(festival: Festival, people: Sequence[Participant]) -> list[ParticipantOut]:
    shown = [ParticipantOut.model_validate(person) for person in people]
    is_organiser = current_actor().may(Permission.VIEW_PEOPLE)
    ids = [person.id for person in people]
    group_ids, check_ins = members.group_ids_of(ids), arrivals.of_people(ids)
    arrived = arrival_times.times_of(festival, ids, check_ins)
    days = on_site.days_of(festival, ids)
    for person, record in zip(shown, people, strict=True):
        person.days_on_site = list(days[person.id])
        person.fields = extra_values.visible(festival, person.fields)
        person.arrived_at = arrived.get(person.id)
        person.collected_by_id = check_ins[person.id].collected_by_id if person.id in check_ins else None
        if not is_organiser:
            person.notes = person.resembles_blocked_id = None
        if record.status is ParticipantStatus.BLOCKED:
            person.block = present_block(record)
        person.photo_url = photos.photo_url(festival.id, record.id, record.photo, api=True)
        person.group_ids = group_ids[person.id]
    return shown


def present_participant(festival: Festival, person: Participant) -> ParticipantDetailOut:
    return ParticipantDetailOut(
        **dict(present_participants(festival, [person])[0]),
        credentials=[present_credential(credential) for credential in lookup.of_participant(person.id)],
        entitlements=present_entitlements(festival, listing.of_participant(person.id)),
    )


Collection(
    Participant,
    ParticipantFields,
    ParticipantOut,
    participants.save,
    participants.delete,
    to_read=Permission.VIEW_SECTION_PEOPLE,
    to_write=Permission.EDIT_PEOPLE,
    to_delete=Permission.MANAGE_PEOPLE,
    narrow=section_scope.people,
    query=PeopleQuery,
    find=find_own_people,
    present=present_participants,
    single_shape=ParticipantDetailOut,
    present_single=present_participant,
    fields_of=participants.fields_of,
).register(blueprint)

Collection(
    Group,
    groups.GroupFields,
    GroupOut,
    groups.save,
    groups.delete,
    to_write=Permission.MANAGE_PEOPLE,
    narrow=lambda query: section_scope.in_sections(query, Group.id),
    query=GroupQuery,
    find=find_groups,
).register(blueprint)
