"""Holds the stored rows against what the phones saw. It reads plain tables, and uses none of the product's logic."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from sqlalchemy import select

from benchmarks.rehearsal.diary import Diary
from benchmarks.rehearsal.site import SUPPERS_LATER, Site
from portal.core.db.database import db
from portal.entitlements.models import Entitlement, Item, Transaction
from portal.participants.models import Participant
from portal.scanning.models import Scan, Undo
from portal.zones.models import Tally, Zone

_OVERRULING = "/device"  # Ends the nonce of a phone's own decision, where the answer that it never got was another.


class Finding(NamedTuple):
    title: str
    checked: int
    wrong: list[str]


class Books:
    def __init__(self, site: Site, diary: Diary) -> None:
        self.site, self.diary, self.posts = site, diary, {post.id: post for post in site.posts}
        self.scans = {scan.id: scan for scan in _rows(Scan, Scan.checkpoint_id.in_(self.posts))}
        self.undone = {undo.scan_id: undo.undone_at for undo in _rows(Undo)}
        self.units = _rows(Transaction, Transaction.entitlement_item_id.in_(site.allowed))
        by_nonce = {scan.nonce: scan for scan in self.scans.values()}
        self.stored = {nonce: by_nonce.get(nonce + _OVERRULING, by_nonce.get(nonce)) for nonce in diary.scans}

    def findings(self, shown_occupancy: dict[int, int]) -> Iterator[Finding]:
        scans, people = len(self.diary.scans), len(self.site.workload.people) + self.diary.imported
        yield Finding("Every answered scan is logged once, as answered", scans, list(self._scans()))
        yield Finding("A repeat gets the first answer", scans, self.diary.changed_answers)
        yield Finding("Transactions match the answers", len(self.units), list(self._transactions()))
        yield Finding("Stock counters match the ledger", len(self.site.allowed), list(self._stock()))
        yield Finding("Nobody got too much, unless flagged", len(self.units), list(self._limits()))
        yield Finding("Occupancy matches the log", len(shown_occupancy), list(self._occupancy(shown_occupancy)))
        yield Finding("Everyone is there once, with the changed rule applied", people, list(self._people(people)))

    def _scans(self) -> Iterator[str]:
        times = Counter(scan.nonce for scan in self.scans.values())
        yield from (f"{nonce} is logged {count} times" for nonce, count in times.items() if count > 1)
        for scan in self.scans.values():
            if scan.nonce.removesuffix(_OVERRULING) not in self.diary.scans:
                yield f"Scan {scan.id} was never answered"
        for nonce, entry in self.diary.scans.items():
            if (scan := self.stored[nonce]) is None:
                yield f"{nonce} is lost: {entry}"
                continue
            logged = (scan.id, scan.checkpoint_id, scan.result != "denied", scan.conflict, scan.id in self.undone)
            seen = (entry.scan_id or scan.id, entry.checkpoint_id, entry.is_granted, entry.is_conflict, entry.is_undone)
            if logged != seen:
                yield f"Scan {scan.id} is logged as {logged}, and was answered as {seen}"

    def _transactions(self) -> Iterator[str]:
        handed: Counter[tuple[int, int, int | None]] = Counter()
        for nonce, entry in self.diary.scans.items():
            if (scan := self.stored[nonce]) and not entry.is_undone:
                handed[scan.id, scan.participant_id, self.posts[entry.checkpoint_id].item_id] += entry.units
        for unit in self.units:
            handed[unit.scan_id, unit.participant_id, unit.entitlement_item_id] -= unit.modifier
        yield from (f"Scan {key[0]} is booked {-units:+} units off" for key, units in handed.items() if units)

    def _stock(self) -> Iterator[str]:
        for item in _rows(Item, Item.id.in_(self.site.allowed)):
            if item.taken != (booked := sum(u.modifier for u in self.units if u.entitlement_item_id == item.id)):
                yield f"{item.name} counts {item.taken} as taken, and the ledger {booked}"

    def _limits(self) -> Iterator[str]:
        """In the order of booking. Gear that a phone took back from someone who had none is no credit to them."""
        held: dict[tuple[int, int], list[Any]] = defaultdict(list)
        taken: Counter[int] = Counter()
        for unit in self.units:
            item, scan = unit.entitlement_item_id, self.scans[unit.scan_id]
            own = held[unit.participant_id, item]
            own[:] = [each for each in own if each.id != unit.reverses_id] if unit.reverses_id else [*own, unit]
            taken[item] += unit.modifier
            if unit.modifier < 1 or unit.reverses_id or scan.conflict:
                continue
            has = 0
            for each in sorted(own, key=lambda each: (each.timestamp, each.id)):
                has = max(0, has + each.modifier)
            if has > self._allowed(item, scan):
                yield f"Scan {scan.id} gave someone unit {has} of item {item}"
            if taken[item] > self.site.stock.get(item, taken[item]):
                yield f"Scan {scan.id} gave unit {taken[item]} of item {item}, which is more than there is"

    def _allowed(self, item: int, scan: Any) -> int:
        is_supper, changed_at = item == self.site.supper_rule["entitlement_item_id"], self.diary.more_supper_from
        return SUPPERS_LATER if is_supper and changed_at and scan.recorded_at >= changed_at else self.site.allowed[item]

    def _occupancy(self, shown: dict[int, int]) -> Iterator[str]:
        parents = {zone.id: zone.parent_zone_id for zone in _rows(Zone)}
        exits = {post.id for post in self.site.posts if post.is_exit}

        def around(zone_id: int | None) -> list[int]:
            return [zone_id, *around(parents[zone_id])] if zone_id else []

        where: dict[int, int | None] = {}
        today = {scan.day for scan in self.scans.values()}
        for scan in sorted(_rows(Scan, Scan.day.in_(today)), key=lambda scan: (scan.scanned_at, scan.id)):
            if scan.zone_id and scan.participant_id and scan.result == "granted" and scan.id not in self.undone:
                if scan.checkpoint_id not in exits:
                    where[scan.participant_id] = scan.zone_id
                elif scan.zone_id in around(where.get(scan.participant_id)):
                    where[scan.participant_id] = parents[scan.zone_id]
        last_seen = Counter(where.values())
        inside = Counter(zone for place in where.values() for zone in around(place))
        tallies = {tally.zone_id: tally.people for tally in _rows(Tally, Tally.day.in_(today))}
        for zone, people in shown.items():
            counted, replayed = (people, tallies.get(zone, 0)), (inside[zone], last_seen[zone])
            if counted != replayed:
                yield f"Zone {zone} counts {counted} with and without its inner zones, and the log {replayed}"

    def _people(self, expected: int) -> Iterator[str]:
        with_more = (Entitlement.entitlement_rule_id == self.site.supper_rule["id"], Entitlement.revoked_at.is_(None))
        for model, conditions in [
            (Participant, ()),
            (Entitlement, (*with_more, Entitlement.quantity == SUPPERS_LATER)),
        ]:
            if (found := db.session.query(model).filter(*conditions).count()) != expected:
                yield f"There are {found} {model.__tablename__} for {expected} people"


def _rows(model: Any, *conditions: Any) -> Sequence[Any]:
    table = model.table()
    return db.session.execute(select(table).where(*conditions).order_by(*table.primary_key)).all()
