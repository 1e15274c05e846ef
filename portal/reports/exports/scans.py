"""The scan log, oldest first."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import Select, func, null
from sqlalchemy.orm import aliased

from portal.accounts.models import User
from portal.core.i18n.languages import ENGLISH, current_language
from portal.core.i18n.translation import _, is_for_the_api
from portal.engine.enums import Result
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.reports.queries import rows_of
from portal.reports.shapes import Cell, Table
from portal.scanning import log
from portal.scanning.messages import StoredNote, worded
from portal.scanning.models import Checkpoint, Device, Override, Scan, Undo

_BATCH = 2000
_MESSAGE = 9  # Its place among the columns.


@dataclass
class Said:
    note: StoredNote | None
    message: str


def scans(festival: Festival, wanted: log.ScanFilter, now: datetime) -> list[Table]:
    supervisor, signed_in = aliased(Participant), aliased(User)
    is_worded = not is_for_the_api() and current_language() != ENGLISH  # The log has each message in English.
    columns = {
        _("Scan"): Scan.id,
        _("Time"): Scan.scanned_at,
        _("Festival day"): Scan.day,
        _("Checkpoint"): Checkpoint.name,
        _("Name"): Participant.name,
        _("Affiliation"): Participant.affiliation,
        _("Action"): Scan.scan_type,
        _("Result"): Scan.result,
        _("Reason"): Scan.reason,
        _("Message"): Scan.message,
        _("Device"): func.coalesce(Device.name, Scan.device_id),
        _("Operator"): User.email,
        _("Undone"): Undo.undone_at,
        _("Items"): Scan.items,
        _("Overrides scan"): Override.refused_scan_id,
        _("Supervisor"): func.coalesce(supervisor.name, signed_in.email),
        _("Reason for the override"): Override.reason,
    }
    query = (
        log.matching(festival, wanted)
        .with_only_columns(*columns.values(), Scan.note if is_worded else null())
        .join(Checkpoint, Checkpoint.id == Scan.checkpoint_id)
        .outerjoin(Participant, Participant.id == Scan.participant_id)
        .outerjoin(Device, Device.id == Scan.paired_device_id)
        .outerjoin(User, User.id == Scan.user_id)
        .outerjoin(Undo, Undo.scan_id == Scan.id)
        .outerjoin(Override, Override.scan_id == Scan.id)
        .outerjoin(supervisor, supervisor.id == Override.supervisor_id)
        .outerjoin(signed_in, signed_in.id == Override.user_id)
    )
    return [
        Table(
            "scans", _("Scans"), list(columns), _rows(query.order_by(Scan.scanned_at, Scan.id).limit(_BATCH), is_worded)
        )
    ]


def _rows(query: Select[*tuple[Any, ...]], is_worded: bool) -> Iterator[list[Cell]]:
    """A short query for each batch, so that a slow download keeps no cursor open."""
    batch = rows_of(query)
    while batch:
        for *cells, items, overridden, supervisor, why, note in batch:
            if is_worded:
                cells[_MESSAGE] = worded(Said(note, cells[_MESSAGE]))
            given = "; ".join(item["name"] for item in items if item["result"] == Result.GRANTED)
            yield [*cells, given, overridden, supervisor, why]
        last_id, last_time = batch[-1][:2]
        later = (Scan.scanned_at >= last_time, (Scan.scanned_at > last_time) | (Scan.id > last_id))
        batch = rows_of(query.where(*later)) if len(batch) == _BATCH else []
