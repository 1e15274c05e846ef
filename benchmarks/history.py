"""Writes shift assignments and logged scans straight into the database: one by one they would take too long."""

from datetime import date, datetime, timedelta
from random import Random
from typing import Any

from flask import Flask
from sqlalchemy import ColumnElement, Select, Table, func, insert, literal, select, update

from benchmarks.workload import Workload
from portal.accounts.models import User
from portal.core import clock
from portal.core.db import work
from portal.core.db.database import batches, db
from portal.core.db.paging import count
from portal.engine.enums import GroupKind, ParticipantType
from portal.entitlements.models import Entitlement, Item, Transaction
from portal.festivals.models import Festival
from portal.festivals.setup import reload
from portal.participants.models import Group, GroupMember, Participant
from portal.requirements import completions, requirements
from portal.scanning.models import Scan
from portal.shifts.models import Assignment, AssignmentStatus
from portal.shifts.shifts import ShiftFields, save

SCANS_FOR_EACH_PERSON = 15
_LUNCHES, _REFUSAL, _FIRST_OF_TODAY = (5, 11), 7, 12  # Among each person's scans.
_ROUND = timedelta(minutes=40)  # In which everyone is scanned once.
_MOMENTS_IN_A_ROUND = 200
_SHIFTS = [(2, 4), (4, 6), (6, 12), (10, 8), (16, 10)]  # Hours after the day starts, and length.


def add_scans(app: Flask, workload: Workload) -> None:
    """For each person two lunches, a refusal and entries on the first day, and three entries today. SQLite only."""
    with app.app_context(), work.unit_of_work():
        db.session.connection().exec_driver_sql("PRAGMA cache_size = -600000")
        calendar = reload(workload.festival_id).calendar
        ids = sorted(db.session.scalars(select(Participant.id)))
        crowds = list(batches(ids, -(-len(ids) // _MOMENTS_IN_A_ROUND)))
        for turn in range(SCANS_FOR_EACH_PERSON):
            day = calendar.day_of(clock.now()) if turn >= _FIRST_OF_TODAY else calendar.first_day
            for number, crowd in enumerate(crowds):
                at = calendar.span_of(day).start + _ROUND * (turn + number / len(crowds))
                _log(workload, turn, Participant.id.between(crowd[0], crowd[-1]), day, at)
        _book(workload)


def _log(workload: Workload, turn: int, people: ColumnElement[bool], day: date, at: datetime) -> None:
    values = _kind(workload, turn) | {"festival_id": workload.festival_id, "day": day}
    values |= {"scanned_at": at, "recorded_at": at}
    read = {"participant_id": Participant.id, "nonce": func.lower(func.hex(func.randomblob(16)))}
    columns = {name: literal(value, Scan.table().c[name].type) for name, value in values.items()}
    _insert_from(Scan.table(), select(Participant).where(people), columns | read)


def _book(workload: Workload) -> None:
    """A transaction for each granted scan, as the ledger would have written it."""
    is_meal, lunch = Scan.scan_type == "dispense", workload.items["Lunch"]
    held = select(Entitlement.id).where(
        Entitlement.participant_id == Scan.participant_id,
        Entitlement.entitlement_item_id == lunch,
        Entitlement.entitlement_rule_id == workload.rules[7]["id"],
    )
    columns = {name: Scan.table().c[name] for name in ("festival_id", "participant_id", "day")} | {
        "scan_id": Scan.id,
        "timestamp": Scan.scanned_at,
        "entitlement_item_id": func.iif(is_meal, lunch, workload.items["Site"]),
        "entitlement_id": func.iif(is_meal, held.scalar_subquery(), None),
        "modifier": func.iif(is_meal, 1, 0),
    }
    _insert_from(Transaction.table(), select(Scan).where(Scan.result == "granted").order_by(Scan.id), columns)
    db.session.execute(update(Item).filter_by(id=lunch).values(taken=len(_LUNCHES) * len(workload.people)))


def _insert_from(table: Table, rows: Select[Any], columns: dict[str, Any]) -> None:
    db.session.connection().execute(insert(table).from_select(list(columns), rows.with_only_columns(*columns.values())))


def add_requirement(app: Flask, workload: Workload) -> None:
    """Crew need a briefing at the measured gate, and have all had it. Everyone else is found not to need it."""
    fields = {"name": "Safety briefing", "criteria": [{"criteria_type": "all_crew"}], "zone_ids": workload.zones[1:2]}
    with app.app_context(), work.unit_of_work():
        festival = reload(workload.festival_id)
        briefing = requirements.save(festival, requirements.RequirementFields.model_validate(fields))
        crew = db.session.scalars(select(Participant.id).filter_by(participant_type=ParticipantType.CREW)).all()
        owner_id = db.session.scalars(select(User.id)).one()
        completions.record_many(festival, briefing, crew, completions.ExpiryFields(), owner_id)


def add_assignments(app: Flask, festival_id: int) -> None:
    """One and a half for each person, all worked by crew in their own section. The rules are not applied."""
    chance = Random(2)
    with app.app_context(), work.unit_of_work():
        shifts = _add_shifts(reload(festival_id))
        crew = db.session.execute(
            select(GroupMember.participant_id, GroupMember.group_id)
            .where(GroupMember.group_id.in_(shifts))
            .order_by(GroupMember.participant_id)
        ).all()
        places = [(person, day) for person, section in crew for day in shifts[section]]
        approved = insert(Assignment.table()).values(festival_id=festival_id, status=AssignmentStatus.APPROVED)
        for batch in batches(chance.sample(places, count(Participant.of(festival_id)) * 3 // 2)):
            rows = [{"participant_id": person, "shift_id": chance.choice(day)} for person, day in batch]
            db.session.connection().execute(approved, rows)


def _add_shifts(festival: Festival) -> dict[int, list[list[int]]]:
    """For each section and day, the ids of its shifts."""

    def add(section_id: int, day: date, after: int, hours: int) -> int:
        start = festival.calendar.span_of(day).start + timedelta(hours=after)
        times = {"starts_at": start, "ends_at": start + timedelta(hours=hours)}
        return save(festival, ShiftFields(title=f"{hours} hours", section_id=section_id, slots_total=10**4, **times)).id

    return {
        group.id: [[add(group.id, day, *each) for each in _SHIFTS] for day in festival.calendar.days]
        for group in Group.all_of(festival.id)
        if group.kind is GroupKind.SECTION
    }


def _kind(workload: Workload, turn: int) -> dict[str, object]:
    granted = {"result": "granted", "reason": None, "colour": "green", "message": "Done", "items": []}
    gate = {"checkpoint_id": workload.checkpoints["gate"], "zone_id": workload.zones[4], "scan_type": "access_in"}
    refused = {"result": "denied", "reason": "not_entitled", "colour": "red"}
    if turn in _LUNCHES:
        return granted | {"checkpoint_id": workload.checkpoints["catering"], "scan_type": "dispense"}
    return granted | gate | (refused if turn == _REFUSAL else {})
