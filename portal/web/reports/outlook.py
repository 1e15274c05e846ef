"""The outlook's page, and its strip of days."""

from datetime import date
from typing import Any

from flask import render_template
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core import clock
from portal.core.db.database import db
from portal.engine.days import ONE_DAY
from portal.festivals.models import Festival
from portal.reports.outlook import listing
from portal.reports.outlook.facts import Expected, shifts_by_day
from portal.reports.outlook.finding import Finding, Outlook, OutlookQuery
from portal.web.festivals.to_dos import is_large
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import read_query
from portal.zones.models import Zone

blueprint = pages("outlook")

_NAMES_SHOWN = 6
_DAYS_SHOWN = 14


@blueprint.get("/outlook")
@requires(Permission.VIEW_REPORTS)
def index(festival: Festival) -> ResponseReturnValue:
    outlook = Outlook(festival, clock.now())
    day = read_query(OutlookQuery).day_in(festival, outlook.now)
    found, shifts = outlook.on(day), outlook.once(shifts_by_day).get(day, [])
    has_zones = db.session.scalar(Zone.of(festival.id).limit(1)) is not None
    return render_template(
        "reports/outlook/index.html",
        found=[(each, listing.named(each.trouble.participant_ids, _NAMES_SHOWN)) for each in found],
        due=len(outlook.once(Expected).due_on(day)),
        unplaced=sum(shift.zone_id is None for shift in shifts) if has_zones else 0,
        **_strip(outlook, day, {day: found}, is_complete=not is_large(festival)),
    )


@blueprint.get("/outlook/days")
@requires(Permission.VIEW_REPORTS)
def strip(festival: Festival) -> ResponseReturnValue:
    outlook = Outlook(festival, clock.now())
    day = read_query(OutlookQuery).day_in(festival, outlook.now)
    return render_template("reports/outlook/_strip.html", **_strip(outlook, day, {}, is_complete=True))


def _strip(outlook: Outlook, day: date, known: dict[date, list[Finding]], is_complete: bool) -> dict[str, Any]:
    """A long festival is shown two weeks at a time, counted from today. Days that are over are not worked out."""
    calendar = outlook.festival.calendar
    today, days = calendar.day_of(outlook.now), list(calendar.days)
    if len(days) > _DAYS_SHOWN:
        anchor = calendar.nearest_day(outlook.now)
        days = [each for each in days if (each - anchor).days // _DAYS_SHOWN == (day - anchor).days // _DAYS_SHOWN]
    if is_complete:
        known = known | {each: outlook.on(each) for each in days if each >= today and each not in known}
    return {
        "day": day,
        "today": today,
        "days": days,
        "by_day": known,
        "is_complete": is_complete,
        "earlier": days[0] - ONE_DAY if days[0] > calendar.first_day else None,
        "later": days[-1] + ONE_DAY if days[-1] < calendar.last_day else None,
    }
