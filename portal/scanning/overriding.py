"""A supervisor turns a refusal into a grant. Both scans stay in the log."""

from dataclasses import replace
from datetime import datetime
from typing import Annotated

from pydantic import Field
from sqlalchemy import select

from portal.core.db.database import db
from portal.core.events import Event, emit
from portal.core.fields import Fields, Id, Line, Name, Note
from portal.core.i18n.translation import _
from portal.core.problems import Problem, conflict
from portal.credentials.codes import MAX_CODE
from portal.engine.enums import Action
from portal.engine.scans.checks import check_standing
from portal.engine.scans.decision import allowed_actions, decide_scan
from portal.engine.scans.facts import ScanRequest
from portal.engine.scans.verdicts import OVERRIDABLE
from portal.festivals.models import Festival
from portal.participants import merged
from portal.scanning import log, recording
from portal.scanning.answers import ScanAnswer
from portal.scanning.checkpoint_setups import CheckpointSetup
from portal.scanning.gathering import bearer_of, find_holder, gather
from portal.scanning.messages import worded
from portal.scanning.models import Override, Scan
from portal.scanning.recording import Origin
from portal.scanning.requests import Operator, ScanFields, request_of


class OverrideFields(Fields):
    reason: Name
    supervisor: str | None = Field(
        None, description="The code on a supervisor's badge. Not needed by a caller who may override."
    )
    items: Annotated[list[Id], Field(max_length=1000)] | None = Field(
        None, description="At a counter. If absent, those that the scan named, or else the one that it was refused for."
    )
    notes: Note = None
    nonce: Line = Field(None, description="Of the new scan. A repeat gets the first answer and writes nothing.")


def override(
    festival: Festival,
    setup: CheckpointSetup,
    refused: Scan,
    fields: OverrideFields,
    operator: Operator,
    now: datetime,
    is_supervisor: bool = False,
) -> ScanAnswer:
    """Grants now what a scan was refused. Unless the operator `is_supervisor`, it takes a supervisor's badge."""
    recording.count_against_limits(festival, setup, refused.device_id, operator)
    supervisor_id = None if is_supervisor else _get_supervisor(festival, setup, refused, fields.supervisor, now)
    asked, request = _asked_again(setup, refused, fields)
    gathered = gather(festival, setup, "", request, now, credential_id=refused.credential_id)
    # With the person locked, a second supervisor finds the first one's row.
    if earlier := db.session.scalar(select(Override).filter_by(refused_scan_id=refused.id)):
        if fields.nonce and log.get_scan(festival, earlier.scan_id).nonce == fields.nonce:
            return recording.first_answer(festival, setup, fields.nonce)
        raise conflict("cannot_override", _("This refusal has already been overridden."))
    verdict = decide_scan(gathered.facts, request)
    answer = recording.answer_for(setup, gathered, verdict)
    if verdict.reason:
        raise conflict("cannot_override", _("This cannot be overridden: %(why)s", why=worded(answer)))
    origin = Origin(operator, refused.device_id, fields.nonce, refused.by_name)
    answer.scan_id, answer.overrides_scan_id = recording.log_scan(festival, setup, origin, gathered, answer), refused.id
    if answer.scan_id is None:
        raise conflict("cannot_override", _("Another scan has this nonce."), "nonce")
    recording.carry_out(festival, setup, asked, gathered, verdict, answer)
    user_id = operator.user_id if is_supervisor else None
    note(festival, answer.scan_id, refused.id, fields.reason, user_id, supervisor_id)
    return recording.add_details(festival, setup, request.action, answer)


def note(
    festival: Festival,
    scan_id: int,
    refused_scan_id: int | None,
    reason: str,
    user_id: int | None = None,
    supervisor_id: int | None = None,
) -> None:
    """Marks a logged scan as an override. A second one of the same refusal, made offline, is tied to none."""
    if refused_scan_id and db.session.scalar(select(Override.scan_id).filter_by(refused_scan_id=refused_scan_id)):
        refused_scan_id = None
    who = {"user_id": user_id, "supervisor_id": supervisor_id}
    db.session.add(Override(scan_id=scan_id, refused_scan_id=refused_scan_id, reason=reason, **who))
    db.session.flush()
    emit(festival.id, Event.SCAN_OVERRIDDEN, [scan_id])


def find_supervisor(festival: Festival, setup: CheckpointSetup, code: str, at: datetime) -> int | None:
    """Finds the participant whose badge this is, if they are marked as a supervisor and the badge is good."""
    if setup.by_link or len(code.strip()) > MAX_CODE:
        return None
    row = find_holder(festival, setup, code, locked=False)
    return row.id if row and row.is_supervisor and not check_standing(bearer_of(row, setup, at), at) else None


def _get_supervisor(festival: Festival, setup: CheckpointSetup, refused: Scan, code: str | None, now: datetime) -> int:
    if not code:
        raise Problem(403, "forbidden", _("Only a supervisor can override a refusal."))
    supervisor_id = find_supervisor(festival, setup, code, now)
    if supervisor_id is None:
        raise Problem(403, "not_a_supervisor", _("This is not a supervisor's badge."))
    # Or whoever found a supervisor's badge would get in anywhere by showing it twice.
    if refused.participant_id and merged.survivor_id(refused.participant_id) == supervisor_id:
        raise Problem(403, "not_a_supervisor", _("Nobody can override their own refusal. Fetch another supervisor."))
    return supervisor_id


def _asked_again(setup: CheckpointSetup, refused: Scan, fields: OverrideFields) -> tuple[ScanFields, ScanRequest]:
    if refused.reason is None:
        raise conflict("cannot_override", _("This scan was not refused."))
    if refused.reason not in OVERRIDABLE or refused.credential_id is None:
        raise conflict("cannot_override", _("This cannot be overridden: %(why)s", why=worded(refused)))
    earlier = refused.asked or {}
    is_entry = refused.scan_type is Action.ACCESS_IN
    items = None if is_entry else earlier.get("items") or _refused_for(refused)
    has_changed = not fields.items and not setup.item_ids.issuperset(items or ())
    if has_changed or refused.scan_type not in allowed_actions(setup.rules.checkpoint_type):
        raise conflict("cannot_override", _("The checkpoint has been changed since. Scan again."))
    asked = ScanFields(
        identifier="",
        action=refused.scan_type,
        items=None if is_entry else fields.items or items,
        quantity=earlier.get("quantity", 1),
        notes=fields.notes,
    )
    request = request_of(setup, asked)
    return asked, replace(request, unit=earlier.get("unit") or request.unit, override=True)


def _refused_for(refused: Scan) -> list[int]:
    return [item["entitlement_item_id"] for item in refused.items if item["reason"] == refused.reason][:1]
