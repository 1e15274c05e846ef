"""What a link can do to the people on its roster. Each change is recorded as made through it."""

from typing import IO

from portal.allocations import distributing, joining, links, receiving_groups
from portal.allocations.joining import NameFields
from portal.allocations.models import Allocation, AllocationLink, Applicant, LinkAction
from portal.allocations.roster import RosterEntry, get_member
from portal.core.db.locks import lock
from portal.core.i18n.translation import _
from portal.core.problems import Problem, conflict, not_found
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.participants import members, participants, photos
from portal.participants.models import Group, Participant
from portal.shifts.assignments import shifts_of


def set_units(festival: Festival, link: AllocationLink, participant_id: int, allocation_id: int, units: int) -> None:
    person = _locked_member(festival, link, participant_id).person
    allocation = Allocation.get(festival.id, allocation_id)
    if allocation.group_id != link.group_id:
        raise not_found()
    if change := distributing.set_units(festival, allocation, person.id, units):
        what = f"{abs(change)} × {Item.get(festival.id, allocation.entitlement_item_id).name}"
        links.record(link, LinkAction.GAVE if change > 0 else LinkAction.TOOK_BACK, person.name, what, person.id)


def get_own(link: AllocationLink, participant_id: int) -> Participant:
    member = get_member(link, participant_id)
    if not member.is_own:
        raise Problem(403, "forbidden", _("Only the festival can change this person's details."))
    return member.person


def edit(festival: Festival, link: AllocationLink, participant_id: int, fields: NameFields) -> None:
    _locked_member(festival, link, participant_id)
    person = get_own(link, participant_id)
    before, after = NameFields.model_validate(person).model_dump(), fields.model_dump()
    changes = [f"{before[name] or '–'} → {after[name] or '–'}" for name in after if before[name] != after[name]]
    if changes:
        participants.save(festival, participants.fields_of(person).model_copy(update=after), person)
        links.record(link, LinkAction.EDITED, fields.name, "; ".join(changes), person.id)


def set_photo(link: AllocationLink, participant_id: int, file: IO[bytes], file_name: str | None) -> None:
    person = get_own(link, participant_id)
    photos.set_photo(person, file, file_name)
    links.record(link, LinkAction.PHOTO, person.name, participant_id=person.id)


def remove(festival: Festival, link: AllocationLink, participant_id: int) -> None:
    member = _locked_member(festival, link, participant_id)
    person = member.person
    if any(member.used.values()):
        raise conflict("already_used", _("%(name)s has used what you gave them, so they stay.", name=person.name))
    members.remove(Group.get(festival.id, link.group_id), [person.id])
    # Left on the list, someone who was only here for this group would keep what rules give their type.
    if member.is_own and not members.groups_of([person.id])[person.id] and not shifts_of(festival, person.id):
        participants.delete(person)
    links.record(link, LinkAction.REMOVED, person.name, participant_id=person.id)


def withdraw(festival: Festival, link: AllocationLink, applicant_id: int) -> None:
    applicant = Applicant.get(festival.id, applicant_id)
    if applicant.group_id != link.group_id:
        raise not_found()
    joining.turn_down(festival, applicant)
    links.record(link, LinkAction.REMOVED, applicant.name)


def _locked_member(festival: Festival, link: AllocationLink, participant_id: int) -> RosterEntry:
    get_member(link, participant_id)  # So that a link locks nobody else's row.
    receiving_groups.lock_groups(festival, [link.group_id])
    lock(Participant, [participant_id])
    return get_member(link, participant_id)
