"""Compares what the rules give with what people hold, and writes only what differs."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any, NamedTuple

from sqlalchemy import bindparam, insert, select, update

from portal.core import audit, clock
from portal.core.db.database import batches, db
from portal.core.db.prepared import Prepared
from portal.core.events import Event, emit
from portal.engine.allowances import days_of_gift
from portal.engine.criteria import Person
from portal.engine.enums import ItemType
from portal.engine.on_site import Days
from portal.engine.rules import RuleEntitlement
from portal.entitlements.catalogue import Catalogue, StoredRulebook
from portal.entitlements.criteria import with_fields
from portal.entitlements.models import Entitlement
from portal.entitlements.person_facts import load_persons
from portal.entitlements.rule_log import Step, log_steps
from portal.festivals.day_lists import as_stored, from_stored


class RuleColumns(NamedTuple):
    """The columns of an entitlement that its rule decides."""

    quantity: int | None
    per_day: bool
    quantity_by_day: dict[str, Any] | None
    entitlement_schedule_id: int | None
    days: Days | None


class FollowingGift(NamedTuple):
    """A gift that follows its holder's days on site, as one from an allocation does."""

    id: int
    item_id: int
    given: RuleColumns
    offered_days: Days | None


class StoredEntitlement(NamedTuple):
    id: int
    given: RuleColumns | None  # None once revoked.


class Held(NamedTuple):
    """What evaluation may change, for some participants."""

    from_rules: dict[int, dict[tuple[int, int], StoredEntitlement]]  # By participant, and by item and rule.
    pinned: set[tuple[int, int]]  # Pairs of participant and item.
    gifts: dict[int, list[FollowingGift]]


_COLUMNS = Entitlement.table().c
_INSERT = Prepared(insert(Entitlement.table()))
_UPDATE = Prepared(update(Entitlement.table()).where(_COLUMNS.id == bindparam("row")))
_EVALUATED = select(
    _COLUMNS.participant_id,
    _COLUMNS.entitlement_item_id,
    _COLUMNS.entitlement_rule_id,
    _COLUMNS.id,
    _COLUMNS.rule_overridden,
    _COLUMNS.revoked_at.is_(None),
    as_stored(_COLUMNS.offered_days),
    as_stored(_COLUMNS.days),
    *(_COLUMNS[name] for name in RuleColumns._fields[:-1]),
).where(
    _COLUMNS.participant_id.in_(bindparam("ids", expanding=True)),
    _COLUMNS.entitlement_rule_id.is_not(None) | _COLUMNS.follows_days,
)


@dataclass
class Differences:
    participant_ids: set[int] = field(default_factory=set)
    new: list[tuple[int, int, int, RuleColumns]] = field(default_factory=list)  # Participant, item, rule.
    changed: list[tuple[int, RuleColumns]] = field(default_factory=list)
    withdrawn: list[int] = field(default_factory=list)
    restored: list[int] = field(default_factory=list)  # Those among the changed that had been withdrawn.
    moved: list[tuple[int, FollowingGift, Days | None]] = field(default_factory=list)  # Participant, gift, its days.
    steps: dict[int, list[Step]] = field(default_factory=lambda: defaultdict(list))  # By participant, for the log.
    by_rule: Counter[int] = field(default_factory=Counter)  # How many people each rule makes a difference for.

    def __len__(self) -> int:
        return len(self.new) + len(self.changed) + len(self.withdrawn) + len(self.moved)


def find_differences(
    rulebook: StoredRulebook, participant_ids: Sequence[int], item_ids: Collection[int] | None = None
) -> Differences:
    by_item = [each for item_id, each in rulebook.by_item.items() if item_ids is None or item_id in item_ids]
    persons = load_persons(participant_ids, rulebook.calendar, any(each.reads_shifts for each in by_item))
    persons = with_fields(persons, frozenset().union(*(each.fields_asked for each in by_item)))
    held, pinned, gifts = load_held(participant_ids, item_ids)
    differences, columns_of = Differences(), cache(partial(given_by, rulebook))
    for participant_id, person in persons.items():
        before, has = len(differences), held[participant_id]
        for rule_id, award in (pair for item_rules in by_item for pair in item_rules.evaluate(person).items()):
            item_id = rulebook.rules[rule_id].item_id
            if (participant_id, item_id) in pinned:
                continue
            given, existing = columns_of(rule_id, award), has.pop((item_id, rule_id), None)
            if existing is None:
                differences.new.append((participant_id, item_id, rule_id, given))
            elif existing.given != given:
                differences.changed.append((existing.id, given))
                if existing.given is None:
                    differences.restored.append(existing.id)
            else:
                continue
            differences.steps[participant_id].append((item_id, rule_id, existing and existing.given, given))
            differences.by_rule[rule_id] += 1
        for (item_id, rule_id), rest in has.items():
            if rest.given and (participant_id, item_id) not in pinned:
                differences.withdrawn.append(rest.id)
                differences.steps[participant_id].append((item_id, rule_id, rest.given, None))
                differences.by_rule[rule_id] += 1
        for gift in gifts.get(participant_id, ()):
            if (days := _days_of(gift, person, rulebook.catalogue)) != gift.given.days:
                differences.moved.append((participant_id, gift, days))
        if len(differences) > before:
            differences.participant_ids.add(participant_id)
    return differences


def write_differences(festival_id: int, differences: Differences) -> None:
    connection, table, now = db.session.connection(), Entitlement.table(), clock.now()
    common = {"festival_id": festival_id, "rule_overridden": False, "created_at": now, "updated_at": now}
    _INSERT.write(
        [
            {"participant_id": participant_id, "entitlement_item_id": item_id, "entitlement_rule_id": rule_id}
            | given._asdict()
            | common
            for participant_id, item_id, rule_id, given in differences.new
        ]
    )
    _UPDATE.write(
        [{"row": row, "revoked_at": None, "updated_at": now} | given._asdict() for row, given in differences.changed]
    )
    for batch in batches(differences.withdrawn):
        connection.execute(update(table).where(table.c.id.in_(batch)).values(revoked_at=now))
    _move_gifts(festival_id, differences.moved)
    log_steps(festival_id, differences.steps)
    emit(festival_id, Event.ENTITLEMENT_REVOKED, differences.withdrawn)
    emit(festival_id, Event.ENTITLEMENT_ASSIGNED, _ids_of_given(differences))


def given_by(rulebook: StoredRulebook, rule_id: int, award: RuleEntitlement) -> RuleColumns:
    rule = rulebook.entered[rule_id]
    by_day = None if award.by_day is None else {day.isoformat(): quantity for day, quantity in award.by_day}
    return RuleColumns(award.quantity, bool(rule.per_day), by_day, rule.entitlement_schedule_id, award.days)


def load_held(participant_ids: Sequence[int], item_ids: Collection[int] | None = None) -> Held:
    held = Held(defaultdict(dict), set(), defaultdict(list))
    from_rules, pinned, gifts = held
    # The "+ 0" keeps the database on the index by participant: the one by item would read all of the item's holders.
    query = _EVALUATED if item_ids is None else _EVALUATED.where((_COLUMNS.entitlement_item_id + 0).in_(item_ids))
    rows = db.session.connection().execute(query, {"ids": participant_ids}).all()
    for participant_id, item_id, rule_id, row_id, overridden, stands, offered, days, *rest in rows:
        given = RuleColumns._make((*rest, None if days is None else from_stored(days))) if stands else None
        if rule_id is not None:
            from_rules[participant_id][item_id, rule_id] = StoredEntitlement(row_id, given)
        elif given:
            gifts[participant_id].append(FollowingGift(row_id, item_id, given, from_stored(offered)))
        if overridden:
            pinned.add((participant_id, item_id))
    return held


def _days_of(gift: FollowingGift, person: Person, catalogue: Catalogue) -> Days | None:
    if person.days is None and gift.offered_days is None:
        return None
    item, calendar = catalogue.items.get(gift.item_id), catalogue.calendar
    if not gift.given.per_day and (item is None or item.item_type is not ItemType.ACCESS):
        return None
    return days_of_gift(person.days_on_site(calendar), gift.offered_days, calendar)


def _move_gifts(festival_id: int, moved: Sequence[tuple[int, FollowingGift, Days | None]]) -> None:
    now = clock.now()
    _UPDATE.write([{"row": gift.id, "days": days, "updated_at": now} for _whose, gift, days in moved])
    changes = []
    for whose, gift, days in moved:
        row = {"id": gift.id, "festival_id": festival_id, "participant_id": whose, "entitlement_item_id": gift.item_id}
        changes.append((row | {"days": gift.given.days}, row | {"days": days}))
    if changes:
        audit.compared(Entitlement.table(), changes)


def _ids_of_given(differences: Differences) -> Iterator[int]:
    if differences.new:
        held = load_held(sorted(differences.participant_ids)).from_rules
        yield from (held[person_id][item_id, rule_id].id for person_id, item_id, rule_id, _ in differences.new)
    yield from differences.restored
