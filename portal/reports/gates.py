"""Traffic at the checkpoints, and why people were refused."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import func, literal_column, select

from portal.core.db.database import db
from portal.core.fields import Id
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.engine.enums import Action, Reason, Result
from portal.engine.spans import NO_START
from portal.festivals.models import Festival
from portal.reports.filters import DayFilter
from portal.reports.queries import UNDONE, checkpoint_names, instant_of, rows_of
from portal.reports.scopes import Scope
from portal.reports.shapes import Cell, Chart, Report, Series, Table, largest_series, percent
from portal.scanning.models import Scan

_HOUR = 3600
_MOST_HOURS = 24 * 14  # In the chart.
_IN, _OUT, _OTHER, _REFUSED, _UNDONE = range(5)


class GateFilter(DayFilter):
    checkpoint_id: Id | None = None


def gates(festival: Festival, wanted: GateFilter, now: datetime) -> Report:
    names = checkpoint_names(festival)
    if wanted.checkpoint_id not in (None, *names):
        raise invalid("checkpoint_id", _("This festival has no checkpoint with that id."))
    hourly: dict[tuple[int, int], list[int]] = defaultdict(lambda: [0] * 5)
    by_place: dict[int, list[int]] = defaultdict(lambda: [0] * 5)
    refusals: Counter[tuple[Reason, int]] = Counter()
    for hour, place, scan_type, result, reason, undone, scans in _counted(festival, wanted):
        passage = {Action.ACCESS_IN: _IN, Action.ACCESS_OUT: _OUT}.get(scan_type, _OTHER)
        column = _UNDONE if undone else _REFUSED if result is Result.DENIED else passage
        hourly[hour, place][column] += scans
        by_place[place][column] += scans
        if column == _REFUSED and reason:
            refusals[reason, place] += scans
    totals = [sum(column) for column in zip([0] * 5, *by_place.values(), strict=True)]
    headings = [_("Scans"), _("In"), _("Out"), _("Other"), _("Refused"), _("Undone")]
    reasons: Counter[Reason] = Counter()
    for (reason, _place), scans in refusals.items():
        reasons[reason] += scans
    places: list[list[Cell]] = [
        [name, sum(by_place[id_]), *by_place[id_]] for id_, name in names.items() if id_ in by_place
    ]
    hours: list[list[Cell]] = [
        [instant_of(hour), names[place], sum(counts), *counts]
        for (hour, place), counts in sorted(hourly.items(), key=lambda pair: (pair[0][0], names[pair[0][1]]))
    ]
    refused: list[list[Cell]] = [
        [reason, names[place], scans, percent(scans, totals[_REFUSED])]
        for (reason, place), scans in refusals.most_common()
    ]
    ranked = dict(reasons.most_common())
    return Report(
        [(_("Scans"), sum(totals)), (_("In"), totals[_IN]), (_("Out"), totals[_OUT]), (_("Refused"), totals[_REFUSED])],
        [
            _traffic(hourly, {id_: name for id_, name in names.items() if id_ in by_place}),
            Chart(_("Refusals"), "bars", list(ranked), [Series(_("Refused"), list(ranked.values()), "bad")]),
        ],
        [
            Table(
                "checkpoints",
                _("By checkpoint"),
                [_("Checkpoint"), *headings],
                places,
                [_("Total"), sum(totals), *totals],
                _("“Other” is what was handed out, taken back or only looked at."),
            ),
            Table(
                "refusals",
                _("Refusals"),
                [_("Reason"), _("Checkpoint"), _("Refused"), _("Share")],
                refused,
                if_empty=_("Nobody has been refused."),
            ),
            Table("hours", _("By hour"), [_("From"), _("Checkpoint"), *headings], hours),
        ],
        "" if hourly else _("There are no such scans."),
    )


def _counted(festival: Festival, wanted: GateFilter) -> Iterator[tuple[Any, ...]]:
    """By the hour of the festival's clock, which in some countries starts at half past in UTC.

    An hour at a time, as grouping the whole log at once sorts it, which costs ever more for each scan.
    """
    calendar = festival.calendar
    past = calendar.span.start.astimezone(calendar.zone).replace(minute=0).astimezone(UTC).minute * 60
    own = Scan.checkpoint_id == wanted.checkpoint_id if wanted.checkpoint_id else Scan.festival_id == festival.id
    alike = (Scan.checkpoint_id, Scan.scan_type, Scan.result, Scan.reason, UNDONE.label("undone"))
    scope = Scope(festival, wanted)
    counts = select(*alike, func.count()).where(own, scope.scans(), scope.during(Scan.scanned_at))
    counts = counts.group_by(*(literal_column(str(n + 1)) for n in range(len(alike))))
    start, end = calendar.span_of(wanted.day) if wanted.day else (NO_START, datetime.max.replace(tzinfo=UTC))
    earliest = select(Scan.scanned_at).where(own, scope.during(Scan.scanned_at)).order_by(Scan.scanned_at).limit(1)
    while at := db.session.scalar(earliest.where(Scan.scanned_at >= start, Scan.scanned_at < end)):
        hour = (int(at.timestamp()) - past) // _HOUR * _HOUR + past
        start = min(instant_of(hour + _HOUR), end)
        yield from ((hour, *row) for row in rows_of(counts.where(Scan.scanned_at >= at, Scan.scanned_at < start)))


def _traffic(hourly: dict[tuple[int, int], list[int]], names: dict[int, str]) -> Chart:
    """Quiet hours show as gaps, unless there are so many that the busy ones would vanish."""
    hours: Sequence[int] = sorted({hour for hour, _place in hourly})
    if hours and hours[-1] - hours[0] < _MOST_HOURS * _HOUR:
        hours = range(hours[0], hours[-1] + 1, _HOUR)
    series = ((name, [sum(hourly.get((hour, id_), ())) for hour in hours]) for id_, name in names.items())
    return Chart(_("Scans by hour"), "columns", [instant_of(hour) for hour in hours], largest_series(series))
