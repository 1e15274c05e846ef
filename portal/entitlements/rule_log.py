"""Tells the audit log what the rules did, in one change for each person."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from portal.core import audit
from portal.core.audit.journal import Change, Place, note
from portal.core.audit.values import summary
from portal.entitlements.models import Entitlement

Step = tuple[int, int, Any, Any]  # An item, a rule, and what that gave before and gives now: a `Given`, or None.
_Told = tuple[str, dict[str, Any] | None, dict[str, Any] | None]


def log_steps(festival_id: int, steps: Mapping[int, Sequence[Step]]) -> None:
    """Logs what the rules changed.

    Most people get the same as someone else, so each distinct outcome is described once.
    """
    described: dict[Any, _Told] = {}
    known_terms: dict[Any, dict[str, Any]] = {}
    changes = defaultdict(list)
    for participant_id, theirs in steps.items():
        alike: Any = tuple(theirs)
        try:
            told = described.get(alike)
        except TypeError:
            told = described.get(alike := tuple([(*step[:2], _as_key(step[2]), _as_key(step[3])) for step in theirs]))
        action, before, after = told or described.setdefault(alike, _describe(theirs, known_terms))
        changes[action].append(Change(participant_id, None, None, before, after))
    with audit.through(audit.Door.RULE):
        for action, some in changes.items():
            note(Place(festival_id), Entitlement.__tablename__, action, some)


def _as_key(given: Any) -> Any:
    """Quantities by day are JSON, which cannot be a key."""
    return (*given[:2], *given.quantity_by_day.items(), *given[3:]) if given and given.quantity_by_day else given


def _describe(steps: Sequence[Step], known_terms: dict[Any, dict[str, Any]]) -> _Told:
    def terms(item_id: int, rule_id: int, given: Any) -> dict[str, Any]:
        key = item_id, rule_id, _as_key(given)
        return known_terms.get(key) or known_terms.setdefault(key, _terms(item_id, rule_id, given))

    before = [terms(item_id, rule_id, given) for item_id, rule_id, given, _now in steps if given]
    after = [terms(item_id, rule_id, given) for item_id, rule_id, _was, given in steps if given]
    action = "changed" if before and after else "added" if after else "revoked"
    return action, {"entitlements": before} if before else None, {"entitlements": after} if after else None


def _terms(item_id: int, rule_id: int, given: Any) -> dict[str, Any]:
    return {"entitlement_item_id": item_id, "entitlement_rule_id": rule_id} | summary(given._asdict())
