"""Deposits for gear."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any

from pydantic import BaseModel, ConfigDict, Field

from portal.accounts.permissions import Permission
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import list_of, listed
from portal.core import clock
from portal.core.db.paging import Paging, page_of
from portal.festivals.models import Festival
from portal.gear import deposits
from portal.gear.deposits import DepositQuery
from portal.gear.models import DepositKind

blueprint = routes("Deposits", tag="Gear")


class DepositOut(BaseModel):
    model_config = ConfigDict(from_attributes=True)

    id: int
    participant_id: int
    entitlement_item_id: int
    unit_id: int | None
    scan_id: int | None
    kind: DepositKind
    amount: Decimal
    settles_id: int | None = Field(description="The deposit that this one pays back or keeps.")
    at: datetime
    day: date


class DayTotalOut(BaseModel):
    day: date
    taken: Decimal
    returned: Decimal
    kept: Decimal
    change: Decimal = Field(description="Taken less returned: by how much the cash box grew.")
    held: Decimal = Field(description="What was still to be paid back at the day's end.")


@blueprint.get("/deposits")
@requires(Permission.VIEW_SCANS)
@blueprint.input(DepositQuery, location="query", arg_name="query")
@blueprint.output(list_of(DepositOut))
def list_deposits(festival: Festival, query: DepositQuery) -> dict[str, Any]:
    page = deposits.find_page(festival, query)
    return listed(page, map(DepositOut.model_validate, page.rows))


@blueprint.get("/deposit-totals")
@requires(Permission.VIEW_SCANS)
@blueprint.input(Paging, location="query", arg_name="query")
@blueprint.output(list_of(DayTotalOut))
def list_deposit_totals(festival: Festival, query: Paging) -> dict[str, Any]:
    """List each festival day's deposits, added up"""
    page = page_of(deposits.totals_by_day(festival), query)
    return listed(page, (DayTotalOut(**each._asdict()) for each in page.rows))


@blueprint.post("/deposits/<int:id>/keep")
@requires(Permission.MANAGE_CREDENTIALS)
@blueprint.output(DepositOut, 201)
def keep_deposit(festival: Festival, id: int) -> DepositOut:
    """Keep a deposit, so that no return pays it back"""
    return DepositOut.model_validate(deposits.settle(festival, id, DepositKind.KEPT, clock.now()))


@blueprint.post("/deposits/<int:id>/pay-back")
@requires(Permission.MANAGE_CREDENTIALS)
@blueprint.output(DepositOut, 201)
def pay_back_deposit(festival: Festival, id: int) -> DepositOut:
    """Pay a deposit back without a return"""
    return DepositOut.model_validate(deposits.settle(festival, id, DepositKind.RETURNED, clock.now()))
