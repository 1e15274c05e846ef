"""Confirming a day's order, which freezes its numbers."""

import hashlib
import json
from collections.abc import Iterator
from datetime import datetime

from pydantic import Field
from sqlalchemy import select

from portal.catering import sheet
from portal.catering.models import Order
from portal.catering.sheet import DaySheet, SheetFilter
from portal.core import clock
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.events import Event, emit
from portal.core.fields import Day, Fields, Line
from portal.core.i18n.translation import _, ngettext
from portal.core.problems import conflict
from portal.engine.days import ONE_DAY
from portal.festivals import checks, records
from portal.festivals.checks import ToDo, Trouble
from portal.festivals.models import Festival


class OrderFields(Fields):
    day: Day
    fingerprint: Line = Field(None, description="The day's, from the sheet. Numbers that differ from it are refused.")


def fingerprint_of(day: DaySheet) -> str:
    return hashlib.sha256(json.dumps(sheet.frozen(day.sittings)).encode()).hexdigest()[:16]


def confirm(festival: Festival, fields: OrderFields, user_id: int, now: datetime) -> Order:
    """Freezes what is due on a day. If that is what was ordered already, it returns that order."""
    found = sheet.sheet_of(festival, SheetFilter(day=fields.day), now).days  # Before the lock, as it reads everyone.
    if not found or not (found[0].total.due or found[0].order):
        raise conflict("nothing_to_order", _("Nobody is due a meal on that day."))
    [day] = found
    if fields.fingerprint not in (None, fingerprint_of(day)):
        raise conflict("numbers_changed", _("The numbers have changed since you opened the sheet. Check them again."))
    if day.order and not day.changes:
        return day.order
    values = {"day": day.day, "total": day.total.due, "sittings": sheet.frozen(day.sittings)}
    lock(Festival, [festival.id])
    newest = db.session.scalar(Order.of(festival.id).filter_by(day=day.day).order_by(Order.id.desc()).limit(1))
    if newest and newest.sittings == values["sittings"]:
        return newest
    order = records.write(Order, festival, None, values | {"confirmed_by_id": user_id})
    emit(festival.id, Event.CATERING_ORDERED, [{"id": order.id, "day": order.day, "total": order.total}])
    return order


def tomorrows_order(festival: Festival) -> Iterator[ToDo]:
    """Reminds a festival that confirmed today's order of tomorrow's."""
    today = festival.calendar.day_of(clock.now())
    tomorrow = today + ONE_DAY
    ordered = set(db.session.scalars(select(Order.day).filter_by(festival_id=festival.id).where(Order.day >= today)))
    if today in ordered and tomorrow not in ordered and tomorrow <= festival.end_date:
        yield ToDo(1, _("Tomorrow's catering order is not confirmed"), {"day": tomorrow})


def short_orders(day: checks.Day) -> Iterator[Trouble]:
    """Finds a day on which meals are due that were not ordered."""
    if not db.session.scalar(select(Order.id).filter_by(festival_id=day.festival.id, day=day.date).limit(1)):
        return
    [ordered] = sheet.sheet_of(day.festival, SheetFilter(day=day.date), day.now).days
    to_come = (
        change for sitting, _plate, change in ordered.changes if not sitting.hours or day.span.start < sitting.hours.end
    )
    if more := sum(change for change in to_come if change > 0):
        message = ngettext(
            "%(num)s meal is due that is not in the confirmed order.",
            "%(num)s meals are due that are not in the confirmed order.",
            more,
        )
        yield Trouble(
            message, (), _("Open the caterer's sheet"), "catering.index", {"day": day.date}, stops_people=False
        )
