"""Writes the scans that are already logged straight into the database: making them one by one would take too long."""

from datetime import timedelta
from random import Random

from flask import Flask
from sqlalchemy import insert, select

from benchmarks.workload import Workload
from portal.core import work
from portal.core.database import batches, db
from portal.entitlements import ledger
from portal.entitlements.models import Entitlement
from portal.festivals.setup import reload
from portal.scanning.models import Scan

SCANS_FOR_EACH_PERSON = 15


def add_history(app: Flask, workload: Workload) -> None:
    """On the first day: for each person two lunches, a refusal, and entries."""
    chance = Random(1)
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


def _kind(workload: Workload, turn: int) -> dict[str, object]:
    granted = {"result": "granted", "reason": None, "colour": "green", "message": "Done", "items": []}
    gate = {"checkpoint_id": workload.checkpoints["gate"], "zone_id": workload.zones[4], "scan_type": "access_in"}
    if turn in (5, 11):
        return granted | {"checkpoint_id": workload.checkpoints["catering"], "scan_type": "dispense"}
    return granted | gate | ({"result": "denied", "reason": "not_entitled", "colour": "red"} if turn == 7 else {})
