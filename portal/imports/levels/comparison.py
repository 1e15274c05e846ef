"""Counts the files' rows of each kind, and what stands for them here."""

from collections import Counter
from typing import Any

from sqlalchemy import Select, select

from portal.core.db.database import db
from portal.entitlements.models import Entitlement, Item, Rule, Transaction
from portal.festivals.models import Festival
from portal.imports.levels.held_codes import holders_of
from portal.imports.levels.models import Kind
from portal.imports.levels.planning import Plan
from portal.imports.levels.sheets import Sheet
from portal.participants.models import Participant

Json = dict[str, Any]


def compare(festival: Festival, plan: Plan) -> Json:
    """Compares the files with what the festival now holds.

    What is here is read from the tables themselves, so this checks the run and does not just repeat it.
    """
    former, here = plan.former, _Here(festival, plan)
    held: Counter[str] = Counter()
    wanted: Counter[str] = Counter()
    for key, each in former.accreditations.items():
        wanted[each.level] += each.row_count
        held[each.level] += each.row_count * here.has(Kind.ACCREDITATIONS, key)
    refused = sum(sheet.refused for sheet in former.sheets if sheet.kind is Kind.ACCREDITATIONS)
    counted = {kind: here.count(kind) for kind in Kind} | {
        Kind.ACCREDITATIONS: (wanted.total() + refused, held.total())
    }
    rows = [_row(kind, *counted[kind]) for kind in Kind if kind in former.given]
    rows += [_row(what, *numbers) for what, numbers in here.count_codes().items() if numbers[0]]
    if former.accreditations:
        rows.append(_row("collected", *here.count_collected()))
    zones = {key: level.zones for key, level in former.levels.items()}
    levels = [
        {"name": plan.level_names[key], "zones": zones.get(key), "in_files": wanted[key], "here": held[key]}
        for key in dict.fromkeys([*zones, *wanted])
    ]
    files = [_account_of(sheet) for sheet in former.sheets]
    matches = all(row["in_files"] == row["here"] for row in rows) and not any(each["codes_left_out"] for each in files)
    return {"comparison": rows, "levels": levels, "files": files, "matches": matches}


def _row(what: str, in_files: int, here: int) -> Json:
    return {"what": what, "in_files": in_files, "here": here}


def _account_of(sheet: Sheet) -> Json:
    rows = len(sheet.table.rows)
    skipped = sheet.passed_over + len(sheet.skipped) if sheet.kind else rows
    counts = {"rows": rows, "read": rows - skipped - sheet.refused, "skipped": skipped, "refused": sheet.refused}
    return {"name": sheet.name, "kind": sheet.kind, **counts, "codes_left_out": sheet.codes_left_out}


class _Here:
    def __init__(self, festival: Festival, plan: Plan) -> None:
        self._festival, self._former, self._links = festival, plan.former, plan.links
        self._standing = {
            Kind.LEVELS: _ids(Item.of(festival.id), Item.id),
            Kind.PEOPLE: _ids(Participant.expected(festival.id), Participant.id),
            Kind.ACCREDITATIONS: _ids(Entitlement.of(festival.id).filter_by(revoked_at=None), Entitlement.id),
            Kind.LISTS: _ids(Rule.of(festival.id).filter_by(is_active=True), Rule.id),
        }

    def _id_of(self, kind: Kind, key: str) -> int:
        return self._links[kind].get(key, (0,))[0]

    def has(self, kind: Kind, key: str) -> bool:
        return self._id_of(kind, key) in self._standing[kind]

    def count(self, kind: Kind) -> tuple[int, int]:
        keys = [key for key, each in self._former.of(kind).items() if not (kind is Kind.PEOPLE and each.ended)]
        return len(keys), sum(self.has(kind, key) for key in keys)

    def count_codes(self) -> dict[str, tuple[int, int]]:
        """Counts the good codes that scan as their person, and the ended rows of which nothing works here."""
        good = {code: each.person for each in self._former.accreditations.values() for code in each.codes}
        ended = self._former.ended
        holders = holders_of(self._festival, [*good, *(code for each in ended for code in each.hashes)])
        working = {code: holder.participant_id for code, holder in holders.items() if holder.works}
        scanning = sum(working.get(code) == self._id_of(Kind.PEOPLE, person) for code, person in good.items())
        dead = sum(
            working.keys().isdisjoint(each.hashes)
            and (each.key in self._former.accreditations or not self.has(Kind.ACCREDITATIONS, each.key))
            for each in ended
        )
        return {"codes": (len(good), scanning), "revoked": (len(ended), dead)}

    def count_collected(self) -> tuple[int, int]:
        checks = select(Transaction).filter_by(festival_id=self._festival.id, modifier=0, scan_id=None)
        booked = _ids(checks, Transaction.entitlement_id)
        keys = [key for key, each in self._former.accreditations.items() if each.collected_at]
        return len(keys), sum(self._id_of(Kind.ACCREDITATIONS, key) in booked for key in keys)


def _ids(query: Select[Any], column: Any) -> set[int]:
    return set(db.session.scalars(query.with_only_columns(column)))
