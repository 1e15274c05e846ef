"""Makes a preset's zones, items, rules and checkpoints in a festival."""

from typing import Any

from portal.core.i18n.translation import N_, translate
from portal.engine.enums import CheckpointType, CriterionType, Direction, GroupKind
from portal.entitlements import items, rules
from portal.entitlements.criteria import CriterionFields
from portal.festivals.models import Festival
from portal.participants import groups
from portal.presets.outlines import Among, Outline
from portal.scanning import checkpoints
from portal.zones import zones


def build(festival: Festival, outline: Outline) -> None:
    zone_ids: dict[str | None, int] = {}
    for name, (inside, restricted) in outline.zones.items():
        fields = zones.ZoneFields(name=translate(name), parent_zone_id=zone_ids.get(inside), restricted=restricted)
        zone_ids[name] = zones.save(festival, fields).id
    passes = {name: {"item_type": "access", "zone_ids": [zone_ids[zone]]} for name, zone in outline.passes.items()}
    item_ids = _add_items(festival, {N_("Passes"): passes} | outline.goods)
    group_ids: dict[str, int] = {}
    for name, (item, quantity, who, is_active) in outline.rules.items():
        criteria = [_criterion(festival, each, group_ids) for each in who]
        rule = rules.RuleFields(
            name=translate(name),
            entitlement_item_id=item_ids[item],
            quantity=quantity,
            criteria=criteria,
            is_active=is_active,
        )
        rules.save(festival, rule)
    for name, zone in outline.gates.items():
        gate = checkpoints.CheckpointFields(
            name=translate(name),
            checkpoint_type=CheckpointType.GATE,
            zone_id=zone_ids[zone],
            config=checkpoints.CheckpointConfig(direction=Direction.BOTH),
        )
        checkpoints.save(festival, gate)
    for name, handed_out in outline.dispensers.items():
        ids = [item_ids[item] for item in handed_out]
        desk = checkpoints.CheckpointFields(
            name=translate(name), checkpoint_type=CheckpointType.DISPENSER, entitlement_item_ids=ids
        )
        checkpoints.save(festival, desk)


def _add_items(festival: Festival, by_category: dict[str, dict[str, dict[str, Any]]]) -> dict[str, int]:
    ids = {}
    for order, (title, entries) in enumerate(by_category.items()):
        category = items.save_category(festival, items.CategoryFields(name=translate(title), sort_order=order))
        for name, entry in entries.items():
            ids[name] = items.save(
                festival, items.ItemFields(name=translate(name), entitlement_category_id=category.id, **entry)
            ).id
    return ids


def _criterion(festival: Festival, who: CriterionType | Among, group_ids: dict[str, int]) -> CriterionFields:
    if isinstance(who, CriterionType):
        return CriterionFields(criteria_type=who)
    if who.name not in group_ids:
        fields = groups.GroupFields(kind=who.kind, name=translate(who.name), colour=who.colour, icon=who.icon)
        group_ids[who.name] = groups.save(festival, fields).id
    criteria_type = CriterionType.FESTIVAL_SECTION if who.kind is GroupKind.SECTION else CriterionType.GROUP
    return CriterionFields(criteria_type=criteria_type, criteria_model_id=group_ids[who.name], negate=who.negate)
