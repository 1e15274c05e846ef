"""The rules that give more of an item for a longer day's work."""

from itertools import pairwise
from typing import Annotated

from pydantic import Field

from portal.core.fields import Fields, Id, Quantity
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.engine.enums import CriterionType, Stacking
from portal.entitlements.criteria import ANY_SHIFT, CriterionFields
from portal.entitlements.rules import RuleFields


class Tier(Fields):
    hours: Annotated[float, Field(ge=ANY_SHIFT, le=24)]
    quantity: Quantity


class TiersFields(Fields):
    entitlement_item_id: Id
    tiers: list[Tier] = Field(min_length=1, max_length=10)


def rules_for(fields: TiersFields) -> list[RuleFields]:
    """Makes an unnamed rule for each tier. Each ends less than a minute before the next begins."""
    for n, (shorter, longer) in enumerate(pairwise(fields.tiers), 1):
        if longer.hours - shorter.hours < ANY_SHIFT:
            raise invalid(f"tiers.{n}.hours", _("Give more hours than in the line above."))
    ends = [*(round(tier.hours - ANY_SHIFT, 4) for tier in fields.tiers[1:]), None]
    return [
        RuleFields(
            name="-",
            entitlement_item_id=fields.entitlement_item_id,
            criteria=[
                CriterionFields(
                    criteria_type=CriterionType.SHIFT_HOURS, min_shift_hours=tier.hours, max_shift_hours=end
                )
            ],
            quantity=tier.quantity,
            per_day=True,
            stacking_behavior=Stacking.HIGHEST,
        )
        for tier, end in zip(fields.tiers, ends, strict=True)
    ]
