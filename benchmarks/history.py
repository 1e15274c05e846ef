"""Writes shift assignments and logged scans straight into the database: one by one they would take too long."""

from datetime import date, timedelta
from random import Random

from flask import Flask
from sqlalchemy import insert, select

from benchmarks.workload import Workload
from portal.core import work
from portal.core.database import batches, db
from portal.core.paging import count
from portal.engine.words import GroupKind
from portal.entitlements import ledger
from portal.entitlements.evaluation import AT_ONCE
from portal.entitlements.models import Entitlement
from portal.festivals.models import Festival
from portal.festivals.setup import reload
from portal.participants.models import Group, GroupMember, Participant
from portal.scanning.models import Scan
from portal.shifts.models import Assignment, AssignmentStatus
from portal.shifts.shifts import ShiftFields, save

SCANS_FOR_EACH_PERSON = 15
_SHIFTS = [(2, 4), (4, 6), (6, 12), (10, 8), (16, 10)]  # Hours after the day starts, and length.


def add_history(app: Flask, workload: Workload) -> None:
    """On the first day: for each person two lunches, a refusal, and entries."""
    chance = Random(1)
    add_assignments(app, workload.festival_id)
    with app.app_context():
        calendar = reload(workload.festival_id).calendar
        lunch = select(Entitlement.participant_id, Entitlement.id).filter_by(
            entitlement_rule_id=workload.rules[7]["id"]
        )
        holders = db.session.execute(lunch).all()
        for turn in range(SCANS_FOR_EACH_PERSON):
            for batch in batches(holders):
                common = {"festival_id": workload.festival_id, "day": calendar.first_day}
                times = [calendar.span.start + timedelta(minutes=40 * (turn + chance.random())) for _ in batch]
                scans = [
                    common | _kind(workload, turn) | {"participant_id": holder.participant_id}
                    | {"nonce": f"{chance.getrandbits(128):032x}", "scanned_at": at, "recorded_at": at}
                    for holder, at in zip(batch, times, strict=True)
                ]  # fmt: skip
                with work.unit_of_work():
                    logged = insert(Scan.table()).returning(Scan.participant_id, Scan.id)
                    scan_ids = dict(db.session.connection().execute(logged, scans).all())
                    if scans[0]["result"] == "granted":
                        is_meal = scans[0]["scan_type"] == "dispense"
                        common |= {
                            "entitlement_item_id": workload.items["Lunch" if is_meal else "Site"],
                            "modifier": int(is_meal),
                        }
                        ledger.book([
                            common | {"participant_id": person, "entitlement_id": held if is_meal else None}
                            | {"scan_id": scan_ids[person], "timestamp": at}
                            for (person, held), at in zip(batch, times, strict=True)
                        ])  # fmt: skip


def add_assignments(app: Flask, festival_id: int) -> None:
    """One and a half for each person, all worked by crew in their own section, and the rules applied."""
    chance = Random(2)
    with app.app_context():
        with work.unit_of_work():
            shifts = _add_shifts(reload(festival_id))
            crew = db.session.execute(
                select(GroupMember.participant_id, GroupMember.group_id)
                .where(GroupMember.group_id.in_(shifts))
                .order_by(GroupMember.participant_id)
            ).all()
            places = [(person, day) for person, section in crew for day in shifts[section]]
            rows = [
                {"festival_id": festival_id, "participant_id": person, "shift_id": chance.choice(day)}
                for person, day in chance.sample(places, count(Participant.of(festival_id)) * 3 // 2)
            ]
            db.session.connection().execute(insert(Assignment.table()).values(status=AssignmentStatus.APPROVED), rows)
        for batch in batches((person for person, _section in crew), AT_ONCE):
            with work.unit_of_work():
                work.mark_stale(festival_id, batch)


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
    if turn in (5, 11):
        return granted | {"checkpoint_id": workload.checkpoints["catering"], "scan_type": "dispense"}
    return granted | gate | ({"result": "denied", "reason": "not_entitled", "colour": "red"} if turn == 7 else {})
