"""Checking in a whole group at the desk, where one of them collects for all."""

import secrets
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime

from pydantic import Field
from sqlalchemy import Select, select

from portal.arrivals import arrivals
from portal.arrivals.arrivals import CheckInFields
from portal.arrivals.models import Arrival
from portal.core.db import work
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.i18n.translation import _
from portal.core.problems import conflict, invalid
from portal.engine.enums import Action, GroupKind, ItemType, Result
from portal.entitlements.catalogue import catalogue_of
from portal.entitlements.holdings import holdings_of_many
from portal.festivals.models import Festival
from portal.participants import members
from portal.participants.models import Group, GroupMember, Participant
from portal.scanning import desk, undoing
from portal.scanning.answers import ScanAnswer
from portal.scanning.models import NOT_UNDONE, Scan
from portal.scanning.requests import Operator, ScanFields

LARGEST_PARTY = 60  # Each hand-over is a scan, and every gate waits until the last is written.
_CHECKED_IN_AT_A_TIME = 300
_PARTY_KINDS = (GroupKind.PERFORMANCE, GroupKind.COMPANY, GroupKind.GUEST_LIST, GroupKind.SECTION)


class CollectFields(CheckInFields):
    hand_over: bool = Field(False, description="Also hands over one of each one-time item that is due to each.")


@dataclass
class Collected:
    step: str  # By which it can be undone.
    checked_in: list[int]
    left_out: list[Participant]  # Blocked or cancelled.
    answers: list[tuple[Participant, ScanAnswer]] = field(default_factory=list)


@dataclass
class Party:
    group: Group
    people: Sequence[Participant]
    arrived: set[int]
    has_items_due: bool

    @property
    def waiting(self) -> list[Participant]:
        return [person for person in self.people if person.is_admitted and person.id not in self.arrived]


def parties_of(festival: Festival, person: Participant, now: datetime) -> list[Party]:
    """Returns the groups that someone can collect for: their act, company, guest list or section, if it is small."""
    groups = (group for group in members.groups_of([person.id])[person.id] if group.kind in _PARTY_KINDS)
    sized = ((group, _members(group, LARGEST_PARTY + 1)) for group in groups)
    return [
        Party(group, people, set(arrivals.of_people(each.id for each in people)), _has_items_due(festival, people, now))
        for group, people in sized
        if 1 < len(people) <= LARGEST_PARTY
    ]


def party_names(festival: Festival, most: int) -> Sequence[str]:
    names = Group.of(festival.id).where(Group.kind.in_(_PARTY_KINDS)).with_only_columns(Group.name)
    return db.session.scalars(names.order_by(Group.name_key).limit(most)).all()


def collect(festival: Festival, group: Group, fields: CollectFields, user_id: int, now: datetime) -> Collected:
    """Checks in all of a group who are neither blocked nor cancelled."""
    arrivals.check_collector(festival, fields)
    if not fields.hand_over:
        return _check_in_by_turns(festival, group, fields, now)
    desk.open_checkpoint(festival)
    lock(Participant, members.ids_in(group))
    people, step = _members(group), secrets.token_hex(8)
    if len(people) > LARGEST_PARTY:
        raise invalid("hand_over", _("One person can collect for %(limit)s people at the most.", limit=LARGEST_PARTY))
    admitted = [person for person in people if person.is_admitted]
    checked_in = arrivals.check_in_many(festival, [person.id for person in admitted], fields, now, step)
    collected = Collected(step, checked_in, [person for person in people if not person.is_admitted])
    for person in admitted:
        if due := [item.entitlement_item_id for item in desk.due_among(desk.held_by(festival, person, now))]:
            scan = ScanFields(identifier="", action=Action.DISPENSE, items=due, nonce=f"{_nonces(step)}{person.id}")
            collected.answers.append((person, desk.hand_over(festival, person, scan, user_id, now)))
    return collected


def _check_in_by_turns(festival: Festival, group: Group, fields: CheckInFields, now: datetime) -> Collected:
    """With nothing to hand over, the group can be of any size."""
    everyone, collected = _members_by_name(group), Collected(secrets.token_hex(8), [], [])
    ids = db.session.scalars(everyone.with_only_columns(Participant.id)).all()
    for some in work.in_turns(ids, _CHECKED_IN_AT_A_TIME):
        lock(Participant, some)
        people = db.session.scalars(everyone.where(Participant.id.in_(some))).all()
        admitted = [person.id for person in people if person.is_admitted]
        collected.checked_in += arrivals.check_in_many(festival, admitted, fields, now, collected.step)
        collected.left_out += [person for person in people if not person.is_admitted]
    return collected


def undo_collecting(festival: Festival, step: str, user_id: int, now: datetime) -> None:
    """Undoes a group's check-in, and what was handed over with it."""
    own = select(Scan).where(Scan.festival_id == festival.id, Scan.result == Result.GRANTED, NOT_UNDONE)
    # A range, as the index of nonces serves no LIKE.
    scans = db.session.scalars(own.where(Scan.nonce.between(f"{_nonces(step)}0", f"{_nonces(step)}{'9' * 20}"))).all()
    lock(Participant, {scan.participant_id for scan in scans if scan.participant_id})
    for scan in scans:
        undoing.undo(festival, scan, undoing.UndoFields(), Operator(user_id), now)
    if not arrivals.take_back(festival, Arrival.step == step, now) and not scans:
        raise conflict("already_undone", _("This has already been undone."))


def _has_items_due(festival: Festival, people: Sequence[Participant], now: datetime) -> bool:
    once = [item.id for item in catalogue_of(festival).items.values() if item.item_type is ItemType.ONE_TIME]
    held = holdings_of_many(festival, [person.id for person in people if person.is_admitted], once) if once else ()
    return any(each.open_at(now) and each.left_at(now) != 0 for _person, holdings in held for each in holdings.values())


def _nonces(step: str) -> str:
    return f"collect{step}x"


def _members(group: Group, most: int | None = None) -> Sequence[Participant]:
    return db.session.scalars(_members_by_name(group).limit(most)).all()


def _members_by_name(group: Group) -> Select[Participant]:
    people = Participant.of(group.festival_id).join(GroupMember).where(GroupMember.group_id == group.id)
    return people.order_by(Participant.sort_name, Participant.id).execution_options(populate_existing=True)
