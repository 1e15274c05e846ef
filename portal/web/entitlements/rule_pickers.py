"""Turns criteria into the choices of the builder's pickers, and back."""

from typing import Any

from portal.engine.criteria import GROUP_CRITERIA
from portal.engine.enums import CriterionType
from portal.entitlements.criteria import ANY_SHIFT, MAX_CRITERIA, CriterionFields

Picked = dict[str, Any]

CREW: Picked = {"verb": "are", "who": "all_crew"}
HAS_A_SHIFT: Picked = {"verb": "have"}
_NEGATED = "not_"


def as_picked(criterion: CriterionFields) -> Picked:
    hours = (criterion.min_shift_hours, criterion.max_shift_hours, criterion.every_hours)
    picked: Picked
    if criterion.criteria_type is CriterionType.FIELD:
        picked = {"verb": "field", "field_key": criterion.field_key, "field_values": criterion.field_values}
    elif criterion.criteria_type is not CriterionType.SHIFT_HOURS:
        in_group = criterion.criteria_type in GROUP_CRITERIA
        picked = {"verb": "are", "who": f"group:{criterion.criteria_model_id}" if in_group else criterion.criteria_type}
    elif hours == (ANY_SHIFT, None, None):
        picked = HAS_A_SHIFT
    else:
        picked = criterion.model_dump() | {"verb": "work"}
    return picked | {"verb": _NEGATED * criterion.negate + picked["verb"]}


def from_picked(picked: Picked) -> dict[str, Any]:
    verb = str(picked.get("verb"))
    negate = {"negate": verb.startswith(_NEGATED)}
    match verb.removeprefix(_NEGATED):
        case "have":
            return negate | {"criteria_type": CriterionType.SHIFT_HOURS, "min_shift_hours": ANY_SHIFT}
        case "work":
            return picked | negate | {"criteria_type": CriterionType.SHIFT_HOURS, "field_values": None}
        case "field":
            values = {"field_key": picked.get("field_key"), "field_values": picked.get("field_values")}
            return values | negate | {"criteria_type": CriterionType.FIELD}
    kind, _colon, group_id = str(picked.get("who")).partition(":")
    return negate | {"criteria_type": kind, "criteria_model_id": group_id or None}


def with_rows_changed(entered: dict[str, Any]) -> dict[str, Any]:
    """Adds or removes a criterion's row. The buttons that add and remove a criterion send the form, with `change`."""
    listed, change = entered.get("criteria"), entered.get("change")
    rows = [each for each in listed if isinstance(each, dict)] if isinstance(listed, list) else []
    rows = [each for n, each in enumerate(rows[: MAX_CRITERIA + 1]) if change != f"remove {n}"]
    return entered | {"criteria": [*rows, CREW] if change == "add" else rows}
