"""Counts each kind of thing in the files, and what stands for it here."""

from collections import Counter
from typing import Any

from sqlalchemy import Select, select

from portal.core.db.database import db
from portal.entitlements.models import Entitlement, Item, Rule, Transaction
from portal.festivals.models import Festival
from portal.imports.levels.models import Kind
from portal.imports.levels.planning import Plan
from portal.participants.models import Participant


def compare(festival: Festival, plan: Plan) -> dict[str, Any]:
    """Compares the files with what the festival now holds.

    What is here is read from the tables themselves, so this checks the run and does not just repeat it.
    """
    standing = {
        Kind.LEVELS: _ids(Item.of(festival.id), Item.id),
        Kind.PEOPLE: _ids(Participant.of(festival.id), Participant.id),
        Kind.ACCREDITATIONS: _ids(Entitlement.of(festival.id).filter_by(revoked_at=None), Entitlement.id),
        Kind.LISTS: _ids(Rule.of(festival.id).filter_by(is_active=True), Rule.id),
    }

    def is_here(kind: Kind, key: str, ids: set[int] | None = None) -> bool:
        return plan.links[kind].get(key, (0,))[0] in (standing[kind] if ids is None else ids)

    accreditations = plan.former.accreditations
    rows: list[dict[str, Any]] = [
        {"what": kind, "in_files": len(keys := plan.former.of(kind)), "here": sum(is_here(kind, key) for key in keys)}
        for kind in Kind
        if kind in plan.former.given
    ]
    if accreditations:
        checks = select(Transaction).filter_by(festival_id=festival.id, modifier=0, scan_id=None)
        booked = _ids(checks, Transaction.entitlement_id)
        collected = [key for key, each in accreditations.items() if each.collected_at]
        here = sum(is_here(Kind.ACCREDITATIONS, key, booked) for key in collected)
        rows.append({"what": "collected", "in_files": len(collected), "here": here})
    wanted = Counter(each.level for each in accreditations.values())
    held = Counter(each.level for key, each in accreditations.items() if is_here(Kind.ACCREDITATIONS, key))
    zones = {key: level.zones for key, level in plan.former.levels.items()}
    levels = [
        {"name": plan.level_names[key], "zones": zones.get(key), "in_files": wanted[key], "here": held[key]}
        for key in dict.fromkeys([*zones, *wanted])
    ]
    return {"comparison": rows, "levels": levels, "matches": all(row["in_files"] == row["here"] for row in rows)}


def _ids(query: Select[Any], column: Any) -> set[int]:
    return set(db.session.scalars(query.with_only_columns(column)))
