"""Words for whom a rule is for, and for what the rules gave or took."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from portal.audit_log.names import Names
from portal.core.i18n.translation import N_, _, translate
from portal.festivals.day_lists import in_words

Parts = Sequence[Mapping[str, Any]]

_CROWDS = {
    "all_crew": N_("Crew"),
    "all_travel_party": N_("Artist party"),
    "all_guests": N_("Guests"),
    "all_responders": N_("Applicants"),
    "all_festival_members": N_("Crew and applicants"),
    "all_participants": N_("Everyone"),
}


def criteria_in_words(names: Names, criteria: Parts) -> str:
    return "; ".join(
        _("not: %(who)s", who=_who(names, each)) if each.get("negate") else _who(names, each) for each in criteria
    ) or _("none")


def _who(names: Names, criterion: Mapping[str, Any]) -> str:
    if criterion["criteria_type"] in _CROWDS:
        return translate(_CROWDS[criterion["criteria_type"]])
    if "field_key" in criterion:
        return f"{criterion['field_key']}: {', '.join(criterion['field_values'])}"
    parts = [names.of("groups", criterion["criteria_model_id"])] if "criteria_model_id" in criterion else []
    for name, text in (
        ("min_shift_hours", N_("at least %(hours)s hours of shifts")),
        ("max_shift_hours", N_("at most %(hours)s hours of shifts")),
        ("every_hours", N_("for every %(hours)s hours")),
    ):
        if name in criterion:
            parts.append(translate(text) % {"hours": f"{float(criterion[name]):g}"})
    return ", ".join(parts) or _("any shift")


def entitlements_in_words(names: Names, before: Parts, after: Parts) -> Iterator[tuple[str, str | None, str | None]]:
    """Yields the item, and what the rule gave before and gives now, for each item and rule."""
    was, now = (
        {(each["entitlement_item_id"], each["entitlement_rule_id"]): each for each in side} for side in (before, after)
    )
    for item_id, rule_id in was | now:
        old, new = (_terms(names, side.get((item_id, rule_id))) for side in (was, now))
        rule = names.of("entitlement_rules", rule_id)
        if new:
            new = _("%(terms)s, by the rule “%(rule)s”", terms=new, rule=rule)
        else:
            old = _("%(terms)s, by the rule “%(rule)s”", terms=old, rule=rule)
        yield names.of("entitlement_items", item_id), old, new


def _terms(names: Names, given: Mapping[str, Any] | None) -> str | None:
    if given is None:
        return None
    by_day = given.get("quantity_by_day")
    if by_day and not (list(by_day) == given.get("days") and len(set(by_day.values())) == 1):
        terms = _("%(what)s a day", what=" / ".join(str(each or _("unlimited")) for each in by_day.values()))
    elif not given.get("quantity"):
        terms = _("unlimited")
    else:
        terms = _("%(what)s a day", what=given["quantity"]) if given.get("per_day") else str(given["quantity"])
    if days := given.get("days"):
        terms = f"{terms}, {in_words(map(date.fromisoformat, days))}"
    schedule_id = given.get("entitlement_schedule_id")
    return f"{terms} ({names.of('entitlement_schedules', schedule_id)})" if schedule_id else terms
