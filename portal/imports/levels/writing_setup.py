"""Turns levels into passes with their zones, and lists into rules."""

from collections.abc import Sequence
from typing import Any

from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.engine.enums import ItemType
from portal.entitlements import items, rules
from portal.entitlements.criteria import CriterionFields
from portal.entitlements.models import Category, Item, Rule
from portal.festivals.models import Festival
from portal.imports.levels.former_system import AccreditationList
from portal.imports.levels.models import Kind
from portal.imports.levels.planning import Plan
from portal.participants import groups
from portal.zones import zones
from portal.zones.models import Zone


def write_levels(festival: Festival, plan: Plan, keys: Sequence[str]) -> None:
    """Writes a pass for each level.

    The pass of a level that has left the files stays: it may have been given here too.
    """
    links = plan.links[Kind.LEVELS]
    zone_ids = {zone.name.casefold(): zone.id for zone in Zone.all_of(festival.id)}
    for key in keys:
        level = plan.former.levels.get(key)
        if level is None:
            links[key] = links[key][0], None
            continue
        for name in level.zones:
            if name.casefold() not in zone_ids:
                zone_ids[name.casefold()] = zones.save(festival, zones.ZoneFields(name=name)).id
        item = Item.find(festival.id, plan.item_ids.get(key, 0))
        before = (links[key][1] if item else None) or {}
        fields = items.ItemFields.model_validate(item) if item else _new_pass(festival, level.name)
        dropped = {zone_ids.get(name.casefold()) for name in before.get("zones", ()) if name not in level.zones}
        gained = {zone_ids[name.casefold()] for name in level.zones if name not in before.get("zones", ())}
        changes = _differing(level.facts, before, "name", "description")
        changes["zone_ids"] = sorted(set(fields.zone_ids) - dropped | gained)
        plan.item_ids[key] = items.save(festival, fields.model_copy(update=changes), item).id
        links[key] = plan.item_ids[key], level.facts


def write_lists(festival: Festival, plan: Plan, keys: Sequence[str]) -> None:
    """Writes a rule for each list. The rule of a list that has left the files is turned off."""
    links, group_ids = plan.links[Kind.LISTS], groups.ids_by_key(festival.id)
    for key in keys:
        wanted, (rule_id, before) = plan.former.lists.get(key), links.get(key, (0, None))
        rule = Rule.find(festival.id, rule_id)
        if wanted and rule is None:
            rule_id = rules.save(festival, _rule_for(festival, plan, wanted, group_ids)).id
        elif rule:
            changes: dict[str, Any] = {"is_active": wanted is not None and (before is None or rule.is_active)}
            if wanted:
                changes |= _differing(wanted.facts, before or {}, "name")
                if wanted.facts["conditions"] != (before or {}).get("conditions"):
                    changes["criteria"] = _rule_for(festival, plan, wanted, group_ids).criteria
            rules.save(festival, rules.RuleFields.model_validate(rule).model_copy(update=changes), rule)
        links[key] = rule_id, wanted.facts if wanted else None


def _differing(now: dict[str, Any], before: dict[str, Any], *names: str) -> dict[str, Any]:
    return {name: now[name] for name in names if now[name] != before.get(name)}


def _new_pass(festival: Festival, name: str) -> items.ItemFields:
    title = _("Accreditations")
    category = db.session.scalar(Category.of(festival.id).filter_by(name=title))
    category = category or items.save_category(festival, items.CategoryFields(name=title))
    return items.ItemFields(name=name, item_type=ItemType.ACCESS, entitlement_category_id=category.id)


def _rule_for(
    festival: Festival, plan: Plan, wanted: AccreditationList, group_ids: dict[groups.GroupKey, int]
) -> rules.RuleFields:
    groups.find_or_create(festival, (each.group for each in wanted.conditions if each.group), group_ids)
    criteria = [
        CriterionFields(
            criteria_type=kind,
            criteria_model_id=group_ids[groups.key_of(*group)] if group else None,
            min_shift_hours=hours,
        )
        for kind, group, hours in wanted.conditions
    ]
    return rules.RuleFields(name=wanted.name, entitlement_item_id=plan.item_ids[wanted.level], criteria=criteria)
