"""What a participant holds on a day, why, and what a scan would answer."""

from datetime import date
from typing import Any

from pydantic import Field

from portal.accounts.permissions import Permission
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import Shape
from portal.core import clock
from portal.core.fields import Day, Fields, Id
from portal.engine.explanations import Outcome
from portal.engine.holdings import Balance
from portal.entitlements import listing
from portal.entitlements.allowances import allowances_by_day, why
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.festivals.read_only import allowed_when_closed
from portal.participants.models import Participant
from portal.scanning.checkpoint_setups import get_setup
from portal.scanning.simulation import SimulatedAnswer, SimulationFields, simulate

blueprint = routes("Explanations")


class DayQuery(Fields):
    day: Day | None = Field(None, description="A festival day. Today's unless given, or else the nearest.")

    def day_in(self, festival: Festival) -> date:
        return self.day or festival.calendar.nearest_day(clock.now())


class WhyQuery(DayQuery):
    entitlement_item_id: Id


class SourceOut(Shape):
    entitlement_id: int
    entitlement_rule_id: int | None
    quantity: int | None
    remaining: int | None
    per_day: bool


class AllowanceOut(Shape):
    entitlement_item_id: int
    quantity: int | None = Field(description="That day's and the whole festival's. Null if unlimited, or a pass.")
    remaining: int | None
    sources: list[SourceOut]


class AllowancesOut(Shape):
    day: date
    data: list[AllowanceOut]


class FindingOut(Shape):
    entitlement_rule_id: int = Field(validation_alias="rule_id")
    outcome: Outcome
    criteria_met: list[bool] = Field(validation_alias="met")
    shift_minutes: int = Field(validation_alias="minutes", description="That day's, or all, whichever the rule reads.")
    quantity: int | None
    beaten_by: list[int]


class WhyOut(Shape):
    day: date
    pinned: bool = Field(description="If so, the rules' outcomes are not applied.")
    data: list[FindingOut]


@blueprint.get("/participants/<int:id>/allowances")
@requires(Permission.VIEW_PEOPLE)
@blueprint.input(DayQuery, location="query", arg_name="query")
@blueprint.output(AllowancesOut)
def list_allowances(festival: Festival, id: int, query: DayQuery) -> dict[str, Any]:
    person, day = Participant.get(festival.id, id), query.day_in(festival)
    allowances = allowances_by_day(festival, person.id, [day])[day]
    rule_ids = {each.id: each.entitlement_rule_id for each in listing.of_participant(person.id)}
    data = [
        AllowanceOut(
            entitlement_item_id=item_id,
            quantity=allowance.quantity,
            remaining=allowance.remaining,
            sources=[_source(balance, rule_ids.get(balance.entitlement_id)) for balance in allowance.balances],
        )
        for item_id, allowance in allowances.items()
    ]
    return {"day": day, "data": data}


@blueprint.get("/participants/<int:id>/why")
@requires(Permission.VIEW_PEOPLE)
@blueprint.input(WhyQuery, location="query", arg_name="query")
@blueprint.output(WhyOut)
def explain_item(festival: Festival, id: int, query: WhyQuery) -> dict[str, Any]:
    """See what each rule for an item makes of a participant on a day."""
    person, day = Participant.get(festival.id, id), query.day_in(festival)
    item = Item.referenced(festival.id, query.entitlement_item_id, "entitlement_item_id")
    explanation = why(festival, person.id, item.id, day)
    return {"day": day, "pinned": explanation.pinned, "data": explanation.findings}


@blueprint.post("/checkpoints/<int:id>/simulate")
@allowed_when_closed
@requires(Permission.MANAGE_SETUP)
@blueprint.input(SimulationFields, arg_name="fields")
@blueprint.output(SimulatedAnswer)
def simulate_scan(festival: Festival, id: int, fields: SimulationFields) -> SimulatedAnswer:
    """See what a scan would answer at a time. Writes nothing."""
    return simulate(festival, get_setup(festival, id), fields)


def _source(balance: Balance, rule_id: int | None) -> SourceOut:
    return SourceOut(
        entitlement_id=balance.entitlement_id,
        entitlement_rule_id=rule_id,
        quantity=balance.allowance.quantity,
        remaining=balance.left,
        per_day=balance.allowance.day is not None,
    )
