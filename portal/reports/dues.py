"""What people are due and what they used, for a whole festival at once."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from datetime import date, timedelta
from typing import Any, NamedTuple

from sqlalchemy import select

from portal.allocations.models import AllocationGift
from portal.core.db.database import batches, db
from portal.engine.allowances import Allowance, allowances_of, applies_on
from portal.engine.days import Calendar
from portal.engine.spans import NO_START
from portal.entitlements.catalogue import catalogue_of
from portal.entitlements.holdings import TERMS_AS_TEXT, terms_of_text
from portal.entitlements.listing import STANDS
from portal.entitlements.models import MOVES_A_UNIT, Entitlement, Transaction
from portal.festivals.models import Festival
from portal.participants.models import Participant, ParticipantStatus, cancelled_ids
from portal.reports.queries import TRANSACTION_STANDS, ids_in, joined, rows_of
from portal.scanning.models import Scan

Key = tuple[int, date | None]  # An item's id, and a festival day or None for any day.
Counts = dict[int, int]  # Units by participant id.

_GROUPED_TOGETHER = 1000  # People. SQLite groups by sorting, and many small sorts cost less than a large one.


class AlikeEntitlements(NamedTuple):
    """The entitlements that have one source and equal terms, so that their allowances are worked out once."""

    item_id: int
    rule_id: int | None
    allocation_id: int | None
    allowances: tuple[Allowance, ...]
    people: list[int]  # Someone with two such entitlements is here twice.


class Dues(NamedTuple):
    units: dict[Key, Counts]
    unlimited: dict[Key, set[int]]


class Use(NamedTuple):
    item_id: int
    day: date
    checkpoint_id: int | None
    units: Counts


class Charged(NamedTuple):
    left: dict[Key, Counts]
    beyond: dict[Key, Counts]  # Used without a limit, or although it is no longer due.


def alike_entitlements(
    festival: Festival, item_ids: Collection[int], with_blocked: bool = False
) -> Iterator[AlikeEntitlements]:
    """Yields entitlements that are alike together, without blocked and cancelled people, whom checkpoints refuse."""
    catalogue, held = catalogue_of(festival), Entitlement
    source = (held.entitlement_item_id, held.entitlement_rule_id, AllocationGift.allocation_id)
    alike = (*source, *TERMS_AS_TEXT)
    query = select(joined(held.participant_id), *alike).outerjoin_from(held, AllocationGift).group_by(*alike)
    query = query.where(held.entitlement_item_id.in_(item_ids), STANDS)
    everyone = select(Participant.id).filter_by(festival_id=festival.id)
    refused = set(() if with_blocked else db.session.scalars(everyone.filter_by(status=ParticipantStatus.BLOCKED)))
    refused.update(db.session.scalars(cancelled_ids(festival.id)))
    [[listed]] = rows_of(everyone.with_only_columns(joined(Participant.id)))
    holders: dict[tuple[Any, ...], list[int]] = defaultdict(list)
    for some in batches(sorted(ids_in(listed)) if listed else (), _GROUPED_TOGETHER):
        for people, *same in rows_of(query.where(held.participant_id.between(some[0], some[-1]))):
            holders[tuple(same)] += ids_in(people)
    by_item = sorted(holders.items(), key=lambda pair: pair[0][0])
    for (item_id, rule_id, allocation_id, *terms), ids in by_item:
        if people := [each for each in ids if each not in refused] if refused else ids:
            read = terms_of_text(catalogue, *terms)
            yield AlikeEntitlements(item_id, rule_id, allocation_id, allowances_of(read, catalogue.calendar), people)


def dues_of(festival: Festival, item_ids: Collection[int], open_on: Collection[date] | None = None) -> Dues:
    """Returns what everyone is due, or else only what can be taken on one of some days."""
    return added_up(alike_entitlements(festival, item_ids), festival.calendar, open_on)


def added_up(
    entitlements: Iterable[AlikeEntitlements], calendar: Calendar, open_on: Collection[date] | None = None
) -> Dues:
    dues = Dues(defaultdict(dict), defaultdict(set))
    for alike in entitlements:
        for allowance in alike.allowances:
            if open_on is not None and not any(applies_on(allowance, day, calendar) for day in open_on):
                continue
            key, quantity = (alike.item_id, day_of(allowance, calendar)), allowance.quantity
            if quantity is None:
                dues.unlimited[key].update(alike.people)
                continue
            units = dues.units[key]
            for person in alike.people:
                units[person] = units.get(person, 0) + quantity
    return dues


def day_of(allowance: Allowance, calendar: Calendar) -> date | None:
    """Returns the day that an allowance is due on, which a single dinner on Saturday has too."""
    start = allowance.spans[0].start
    if allowance.day or start == NO_START:
        return allowance.day
    day = calendar.day_of(start)
    return day if day == calendar.day_of(allowance.end - timedelta(microseconds=1)) else None


def uses_of(item_ids: Collection[int]) -> list[Use]:
    """Returns what was handed out and not undone, oldest day first. For items that are never returned."""
    alike = (Transaction.entitlement_item_id, Transaction.day, Scan.checkpoint_id)
    query = select(*alike, joined(Transaction.participant_id)).outerjoin_from(Transaction, Scan)
    query = query.where(Transaction.entitlement_item_id.in_(item_ids), MOVES_A_UNIT, TRANSACTION_STANDS)
    rows = rows_of(query.group_by(*alike).order_by(Transaction.day))
    return [Use(item_id, day, checkpoint_id, Counter(ids_in(ids))) for item_id, day, checkpoint_id, ids in rows]


def charged(dues: Dues, uses: list[Use]) -> Charged:
    """Charges the uses person by person, so that one who ate more than they are now due takes nothing from others."""
    left = {key: dict(units) for key, units in dues.units.items()}
    beyond: dict[Key, Counts] = defaultdict(dict)
    for use in uses:
        key = use.item_id, use.day
        of_the_day, of_any_day = left.get(key, {}), left.get((use.item_id, None), {})
        unlimited, over_all = dues.unlimited.get(key, ()), beyond[key]
        for person, units in use.units.items():
            over = units - of_the_day.get(person, 0)
            if person in of_the_day:
                of_the_day[person] = max(0, -over)
            if over > 0 and person in of_any_day and person not in unlimited:
                over, of_any_day[person] = over - of_any_day[person], max(0, of_any_day[person] - over)
            if over > 0:
                over_all[person] = over_all.get(person, 0) + over
    return Charged(left, beyond)
