"""What a link can do to the people on its roster. Each change is recorded as made through it."""

from collections.abc import Collection
from datetime import date
from enum import Enum, auto
from typing import IO

from portal.allocations import daily_quotas, distributing, joining, link_days, links, newcomers, receiving_groups
from portal.allocations.models import Allocation, AllocationLink, Applicant, LinkAction
from portal.allocations.newcomers import NameFields, NewName
from portal.allocations.roster import RosterEntry, get_member
from portal.core.db.locks import lock
from portal.core.i18n.translation import _
from portal.core.problems import Problem, conflict, invalid, not_found
from portal.engine.identity.names import Likeness, compare_names
from portal.entitlements.models import Item
from portal.festivals.day_lists import in_words
from portal.festivals.models import Festival
from portal.participants import blocks, members, participants, photos
from portal.participants.models import Group, Participant


class Outcome(Enum):
    SAVED = auto()
    SWAPPED = auto()
    WAITING = auto()  # For an organiser. Until then, nothing has changed.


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


def edit(festival: Festival, link: AllocationLink, participant_id: int, fields: NameFields) -> Outcome:
    """Corrects someone's details. Another name is another person, so that is a swap."""
    _locked_member(festival, link, participant_id)
    person = get_own(link, participant_id)
    before, after = NameFields.model_validate(person).model_dump(), fields.model_dump()
    if not is_a_correction(link, person, fields.name):
        # Contacts that were left in the form are the former person's, and would get the stand-in's pass.
        left_over = {name: None for name in ("email", "phone") if before[name] == after[name]}
        return swap(festival, link, participant_id, fields.model_copy(update=left_over))
    matched_before, match = blocks.screen_many(festival, [before, after])
    if match and match != matched_before:
        return _hold(festival, link, participant_id, fields)
    changes = [f"{before[name] or '–'} → {after[name] or '–'}" for name in after if before[name] != after[name]]
    if changes:
        participants.save(festival, participants.fields_of(person).model_copy(update=after), person, screen=False)
        links.record(link, LinkAction.EDITED, fields.name, "; ".join(changes), person.id)
    return Outcome.SAVED


def set_days(festival: Festival, link: AllocationLink, participant_id: int, chosen: Collection[date] | None) -> None:
    """Sets someone's days among those that the link may choose. Any other that the festival gave them stays."""
    _locked_member(festival, link, participant_id)
    person = get_own(link, participant_id)
    choice = link_days.of_link(festival, link, Group.get(festival.id, link.group_id))
    if why := choice.refusal(chosen) if chosen else _("Tick at least one day."):
        raise invalid("days", why)
    before = set(choice.on_site(person.days))
    beyond = before - set(choice.allowed) if person.days or choice.is_limited_by_group else set()
    days = sorted({*(chosen or ()), *beyond})
    if set(days) == before:
        return
    # Without days of their own they would follow all of their groups, and not just this one.
    follows = tuple(days) == choice.of_the_group and len(members.groups_of([person.id])[person.id]) == 1
    with daily_quotas.kept_by_group(festival, link.group_id):
        fields = participants.fields_of(person).model_copy(update={"days": None if follows else days})
        participants.save(festival, fields, person, screen=False)
    links.record(link, LinkAction.EDITED, person.name, f"{in_words(before)} → {in_words(days)}", person.id)


def is_a_correction(link: AllocationLink, person: Participant, name: str) -> bool:
    """Tells whether a name is still this person's. It must stay near the first, or slips could add up to anyone."""
    likeness = compare_names(person.name, name)
    if likeness is Likeness.NEAR:
        return bool(compare_names(links.first_name_of(link, person.id) or person.name, name))
    return likeness is Likeness.EQUAL


def swap(festival: Festival, link: AllocationLink, participant_id: int, name: NameFields) -> Outcome:
    """Hands someone's place on the roster, with what the group gave them, to a new person."""
    member = _locked_member(festival, link, participant_id)
    if link.requires_approval or blocks.screen(festival, name.model_dump()):
        return _hold(festival, link, participant_id, name)
    group = Group.get(festival.id, link.group_id)
    stand_in_id = newcomers.put_in_place_of(festival, group, member, name, _usual_days(festival, link))
    links.record(link, LinkAction.SWAPPED, member.person.name, participant_id=participant_id)
    links.record(link, LinkAction.ADDED, name.name, participant_id=stand_in_id)
    return Outcome.SWAPPED


def set_photo(link: AllocationLink, participant_id: int, file: IO[bytes], file_name: str | None) -> None:
    person = get_own(link, participant_id)
    photos.set_photo(person, file, file_name)
    links.record(link, LinkAction.PHOTO, person.name, participant_id=person.id)


def remove(festival: Festival, link: AllocationLink, participant_id: int) -> None:
    member = _locked_member(festival, link, participant_id)
    person = member.person
    if any(member.used.values()):
        raise conflict("already_used", _("%(name)s has used what you gave them, so they stay.", name=person.name))
    # Left on the list, someone who was only here for this group would keep what rules give their type.
    if newcomers.is_only_here(festival, member):
        participants.delete(person)
    else:
        members.remove(Group.get(festival.id, link.group_id), [person.id])
    links.record(link, LinkAction.REMOVED, person.name, participant_id=person.id)


def withdraw(festival: Festival, link: AllocationLink, applicant_id: int) -> None:
    applicant = Applicant.get(festival.id, applicant_id)
    if applicant.group_id != link.group_id:
        raise not_found()
    joining.turn_down(festival, applicant)
    links.record(link, LinkAction.REMOVED, applicant.name)


def _hold(festival: Festival, link: AllocationLink, participant_id: int, name: NameFields) -> Outcome:
    newcomers.refuse_if_place_is_used(festival, get_member(link, participant_id))
    joining.hold_stand_in(
        link, NewName(**name.model_dump(exclude={"days"}), days=_usual_days(festival, link)), participant_id
    )
    return Outcome.WAITING


def _usual_days(festival: Festival, link: AllocationLink) -> list[date] | None:
    return link_days.of_link(festival, link, Group.get(festival.id, link.group_id)).own_days(None)


def _locked_member(festival: Festival, link: AllocationLink, participant_id: int) -> RosterEntry:
    get_member(link, participant_id)  # So that a link locks nobody else's row.
    receiving_groups.lock_groups(festival, [link.group_id])
    lock(Participant, [participant_id])
    return get_member(link, participant_id)
