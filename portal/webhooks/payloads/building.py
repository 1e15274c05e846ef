"""Turns what was emitted into messages, from the records as they are at the commit."""

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from typing import Any

from sqlalchemy import select

from portal.arrivals import arrivals
from portal.campaigns import models as campaigns
from portal.core.db.database import batches, db
from portal.core.events import Event
from portal.festivals.models import Festival
from portal.gear.models import Unit
from portal.programme.models import SubEvent
from portal.requirements.models import Completion, Requirement
from portal.webhooks.payloads.briefings import about_information, about_receipts
from portal.webhooks.payloads.reading import ALLOCATIONS, CREDENTIALS, ENTITLEMENTS, ITEMS, PARTICIPANTS, RULES
from portal.webhooks.payloads.scans import FOLLOW_FROM_A_SCAN, about_scans
from portal.webhooks.payloads.shapes import CATALOGUE, Message

# Each gives, for every subject, the participant that it concerns and the parts that its event's data picks from.
Parts = Iterator[tuple[int | None, dict[str, Any]]]


def messages_about(
    festival: Festival, event: Event, subjects: Iterable[Any], wanted: Container[str]
) -> Iterator[Message]:
    is_scan = event in (Event.SCAN_GRANTED, Event.SCAN_DENIED, Event.SCAN_OVERRIDDEN)
    if event not in wanted and not (event is Event.SCAN_GRANTED and any(each in wanted for each in FOLLOW_FROM_A_SCAN)):
        return
    for batch in batches(subjects, 1000):
        found = (
            about_scans(event, batch, wanted)
            if is_scan
            else ((event, *each) for each in (_BY_SUBJECT.get(event) or _BY_SUBJECT[event.partition(".")[0]])(batch))
        )
        for kind, participant_id, parts in found:
            yield Message(kind, CATALOGUE[kind][0](festival_id=festival.id, **parts), participant_id)


def _participants(ids: Sequence[int]) -> Parts:
    for person in PARTICIPANTS.rows(ids):
        known_by = {"participant_id": person.id, "uuid": person.uuid, "external_id": person.external_id}
        standing = {"reason": person.cancel_reason, "until": person.blocked_until}
        yield person.id, {"participant": person, **known_by, **standing}


def _merges(pairs: Sequence[tuple[int, int]]) -> Parts:
    """Takes pairs of the survivor's id and the duplicate's."""
    people = PARTICIPANTS.by_id(each for pair in pairs for each in pair)
    for survivor_id, duplicate_id in pairs:
        yield survivor_id, {"participant": people[survivor_id], "duplicate": people[duplicate_id]}


def _replacements(pairs: Sequence[tuple[int, int]]) -> Parts:
    """Takes pairs of the stand-in's id and the former person's."""
    people = PARTICIPANTS.by_id(each for pair in pairs for each in pair)
    for stand_in_id, former_id in pairs:
        yield stand_in_id, {"participant": people[stand_in_id], "former": people[former_id]}


def _credentials(ids: Sequence[int]) -> Parts:
    credentials = CREDENTIALS.rows(ids)
    people = PARTICIPANTS.by_id(each.participant_id for each in credentials)
    for each in credentials:
        person = people[each.participant_id]
        yield person.id, {"participant": person, "credential": each, "reason": each.status_reason or each.status}


def _entitlements(ids: Sequence[int]) -> Parts:
    entitlements = ENTITLEMENTS.rows(ids)
    people = PARTICIPANTS.by_id(each.participant_id for each in entitlements)
    items = ITEMS.by_id(each.entitlement_item_id for each in entitlements)
    for each in entitlements:
        person, item = people[each.participant_id], items[each.entitlement_item_id]
        reason = _why_revoked(each, person, item)
        yield person.id, {"participant": person, "entitlement": each, "item": item, "reason": reason}


def _why_revoked(entitlement: Any, person: Any, item: Any) -> str:
    if person.deleted_at or item.deleted_at:
        return "participant_deleted" if person.deleted_at else "item_deleted"
    return "by_rule" if entitlement.entitlement_rule_id and not entitlement.rule_overridden else "by_hand"


def _rules(counts: Sequence[tuple[int, int]]) -> Parts:
    """Takes pairs of a rule's id and the number of people that it affected."""
    rules = RULES.by_id(rule_id for rule_id, _ in counts)
    for rule_id, affected in counts:
        yield None, {"rule": rules[rule_id], "affected": affected}


def _allocations(shares: Sequence[tuple[int, int]]) -> Parts:
    """Takes pairs of an entitlement's id and its allocation's."""
    allocation_of = dict(shares)
    allocations = ALLOCATIONS.by_id(allocation_of.values())
    for participant_id, parts in _entitlements(list(allocation_of)):
        yield participant_id, parts | {"allocation": allocations[allocation_of[parts["entitlement"].id]]}


def _arrivals(ids: Sequence[int]) -> Parts:
    people = PARTICIPANTS.by_id(ids)
    for participant_id, arrival in arrivals.of_people(ids).items():
        yield participant_id, {"participant": people[participant_id], "arrival": arrival}


def _units(ids: Sequence[int]) -> Parts:
    as_stored = select(Unit).where(Unit.id.in_(ids)).order_by(Unit.id).execution_options(populate_existing=True)
    units = db.session.scalars(as_stored).all()
    items = ITEMS.by_id(unit.entitlement_item_id for unit in units)
    for unit in units:
        yield unit.holder_id, {"unit": unit, "item": items[unit.entitlement_item_id]}


def _completions(ids: Sequence[int]) -> Parts:
    query = select(Completion, Requirement).join(Requirement).where(Completion.id.in_(ids)).order_by(Completion.id)
    rows = db.session.execute(query).all()
    people = PARTICIPANTS.by_id(completion.participant_id for completion, _requirement in rows)
    for completion, requirement in rows:
        person = people[completion.participant_id]
        yield person.id, {"participant": person, "requirement": requirement, "completion": completion}


def _orders(orders: Sequence[dict[str, Any]]) -> Parts:
    """Takes each order's own values, since `catering` lies above this layer."""
    return ((None, {"order": order}) for order in orders)


def _sub_events(ids: Sequence[int]) -> Parts:
    for sub_event in db.session.scalars(select(SubEvent).where(SubEvent.id.in_(ids)).order_by(SubEvent.id)):
        yield None, {"sub_event": sub_event}


def _deleted_sub_events(ids: Sequence[int]) -> Parts:
    return ((None, {"sub_event_id": each}) for each in ids)


def _sent_messages(ids: Sequence[int]) -> Parts:
    for message in db.session.scalars(select(campaigns.Message).where(campaigns.Message.id.in_(ids))).all():
        yield message.participant_id, {"message": message}


def _replies(ids: Sequence[int]) -> Parts:
    found = select(campaigns.Reply, campaigns.Receipt.participant_id, campaigns.Message).select_from(campaigns.Reply)
    rows = db.session.execute(
        found.join(campaigns.Receipt).join(campaigns.Message).where(campaigns.Reply.id.in_(ids))
    ).all()
    people = PARTICIPANTS.by_id(person_id for _reply, person_id, _message in rows if person_id)
    for reply, person_id, message in rows:
        yield person_id, {"participant": people[person_id] if person_id else None, "message": message, "reply": reply}


_BY_SUBJECT: dict[str, Callable[[Sequence[Any]], Parts]] = {
    Event.MESSAGE_SENT: _sent_messages,
    Event.MESSAGE_REPLIED: _replies,
    Event.PARTICIPANT_MERGED: _merges,
    Event.PARTICIPANT_REPLACED: _replacements,
    "participant": _participants,
    "credential": _credentials,
    "entitlement": _entitlements,
    "rule": _rules,
    "unit": _units,
    "briefing": about_receipts,
    "info_block": about_information,
    Event.SUB_EVENT_CHANGED: _sub_events,
    Event.SUB_EVENT_DELETED: _deleted_sub_events,
    "requirement": _completions,
    "catering": _orders,
    Event.PARTICIPANT_ARRIVED: _arrivals,
    "allocation": _allocations,
}
