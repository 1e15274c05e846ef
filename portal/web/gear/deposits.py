"""Deposits: each day's totals, the single payments, and keeping one."""

from flask import flash, g, render_template, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import select

from portal.accounts.permissions import Permission
from portal.core import clock
from portal.core.db.database import db
from portal.core.i18n.numbers import number
from portal.core.i18n.times import short_day
from portal.core.i18n.translation import _
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.gear import deposits
from portal.gear.models import DepositKind
from portal.web.gear.people import people_by_id
from portal.web.kit.access import pages, requires
from portal.web.kit.errors import back_or, telling_refusals
from portal.web.kit.forms import read_query

blueprint = pages("deposits")


def has_deposits() -> bool:
    return db.session.scalar(deposits.matching(g.festival, deposits.DepositFilter()).limit(1)) is not None


@blueprint.get("/gear/deposits")
@requires(Permission.VIEW_SCANS)
def index(festival: Festival) -> ResponseReturnValue:
    page = deposits.find_page(festival, read_query(deposits.DepositQuery))
    totals = deposits.totals_by_day(festival)
    shown = {
        "totals": totals,
        "days": [(each.day, short_day(each.day)) for each in totals],
        "people": people_by_id(each.participant_id for each in page.rows),
        "items": dict(db.session.execute(select(Item.id, Item.name).filter_by(festival_id=festival.id)).all()),
    }
    return render_template("gear/deposits.html", page=page, **shown)


@blueprint.post("/gear/deposits/<int:id>/keep")
@requires(Permission.MANAGE_CREDENTIALS)
def keep(festival: Festival, id: int) -> ResponseReturnValue:
    with telling_refusals():
        kept = deposits.settle(festival, id, DepositKind.KEPT, clock.now())
        flash(_("The deposit of %(amount)s is forfeited.", amount=number(kept.amount)))
    return back_or(url_for(".index"))


@blueprint.post("/gear/deposits/<int:id>/pay-back")
@requires(Permission.MANAGE_CREDENTIALS)
def pay_back(festival: Festival, id: int) -> ResponseReturnValue:
    with telling_refusals():
        paid = deposits.settle(festival, id, DepositKind.RETURNED, clock.now())
        flash(_("Pay back the deposit of %(amount)s.", amount=number(paid.amount)), "warning")
    return back_or(url_for(".index"))
