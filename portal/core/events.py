"""What has happened, for those outside who listen. Lower layers say it here; `webhooks` takes it from there."""

from collections.abc import Iterable
from enum import StrEnum
from typing import Any

from sqlalchemy.orm import Session, SessionTransaction

from portal.core.db.database import db
from portal.core.wiring import Signal


class Event(StrEnum):
    PARTICIPANT_CREATED = "participant.created"
    PARTICIPANT_DELETED = "participant.deleted"
    ENTITLEMENT_ASSIGNED = "entitlement.assigned"
    ENTITLEMENT_COLLECTED = "entitlement.collected"
    ENTITLEMENT_DEPLETED = "entitlement.depleted"
    ENTITLEMENT_RETURNED = "entitlement.returned"
    ENTITLEMENT_REVOKED = "entitlement.revoked"
    CREDENTIAL_ISSUED = "credential.issued"
    CREDENTIAL_SUSPENDED = "credential.suspended"
    CREDENTIAL_REVOKED = "credential.revoked"
    SCAN_GRANTED = "scan.granted"
    SCAN_DENIED = "scan.denied"
    RULE_EVALUATED = "rule.evaluated"
    ALLOCATION_DISTRIBUTED = "allocation.distributed"
    # A webhook gets those from here on only if it names them, since its receiver may not know them.
    PARTICIPANT_MERGED = "participant.merged"
    PARTICIPANT_REPLACED = "participant.replaced"
    PARTICIPANT_CANCELLED = "participant.cancelled"
    PARTICIPANT_REINSTATED = "participant.reinstated"
    PARTICIPANT_BLOCKED = "participant.blocked"
    PARTICIPANT_UNBLOCKED = "participant.unblocked"
    SCAN_OVERRIDDEN = "scan.overridden"
    PARTICIPANT_ARRIVED = "participant.arrived"
    UNIT_CHANGED = "unit.changed"
    REQUIREMENT_SUBMITTED = "requirement.submitted"
    REQUIREMENT_COMPLETED = "requirement.completed"
    REQUIREMENT_WITHDRAWN = "requirement.withdrawn"
    CATERING_ORDERED = "catering.ordered"
    SUB_EVENT_CHANGED = "sub_event.changed"
    SUB_EVENT_DELETED = "sub_event.deleted"
    INFO_BLOCK_CHANGED = "info_block.changed"
    BRIEFING_ISSUED = "briefing.issued"
    BRIEFING_OPENED = "briefing.opened"
    BRIEFING_DOWNLOADED = "briefing.downloaded"
    MESSAGE_SENT = "message.sent"
    MESSAGE_REPLIED = "message.replied"


USUAL_EVENTS = tuple(Event)[: list(Event).index(Event.PARTICIPANT_MERGED)]


happened: Signal[[int, Event, Iterable[Any]]] = Signal("An event was emitted, and its transaction is about to commit")


def emit(festival_id: int, event: Event, subjects: Iterable[Any]) -> None:
    """Takes the ids of the records that it happened to. A granted scan also stands for what it gave or took back.

    They are read at the commit, and only if someone listens. So where finding them costs a query, pass a generator.
    """
    session = db.session()
    session.info.setdefault("events", []).append((session.get_nested_transaction(), festival_id, event, subjects))


def announce_emitted(session: Session) -> None:
    """Tells the listeners about the events that this transaction emitted."""
    if "events" in session.info and not session.in_nested_transaction():
        for _, festival_id, event, subjects in session.info.pop("events"):
            happened.send(festival_id, event, subjects)


def forget_undone(session: Session, undone: SessionTransaction) -> None:
    """Forgets the events of work that was rolled back."""
    emitted = session.info.pop("events", ())
    if undone.parent is not None:  # Only a savepoint: what came before it stands.
        session.info["events"] = [each for each in emitted if each[0] is not undone]
