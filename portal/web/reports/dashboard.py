"""The live dashboard: its wall screen, the tiles that refresh, and the work that waits."""

from datetime import timedelta

from flask import g, render_template
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core import clock
from portal.core.i18n import times
from portal.core.i18n.translation import _
from portal.festivals.models import Festival
from portal.programme.sub_events import SubEventFilter
from portal.reports import dashboard
from portal.reports.shapes import Chart, Series
from portal.reports.traffic import Traffic
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import read_query
from portal.web.kit.htmx import wants_partial

blueprint = pages("dashboard")


@blueprint.get("/live")
@requires(Permission.VIEW_REPORTS)
def wall(festival: Festival) -> ResponseReturnValue:
    now, wanted = clock.now(), read_query(SubEventFilter)
    if wants_partial():
        return render_template("reports/dashboard/_tiles.html", live=dashboard.shared_dashboard(festival, now, wanted))
    return render_template("reports/dashboard/wall.html", live=dashboard.dashboard(festival, now, wanted))


@blueprint.get("/live/waiting")
@requires(Permission.VIEW_REPORTS)
def waiting(festival: Festival) -> ResponseReturnValue:
    return render_template("reports/dashboard/waiting.html", jobs=dashboard.unfinished_jobs(festival))


def traffic_chart(traffic: Traffic) -> Chart:
    minutes = (traffic.since + timedelta(minutes=number) for number in range(len(traffic.granted)))
    calendar = g.festival.calendar
    series = [Series(_("Granted"), traffic.granted), Series(_("Refused"), traffic.denied, "bad")]
    return Chart(_("Scans a minute"), "columns", [times.clock_time(minute, calendar) for minute in minutes], series)
