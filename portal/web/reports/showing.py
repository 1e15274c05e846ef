"""A report's cells and charts in the reader's words."""

import json
from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum

from flask import g, url_for
from markupsafe import Markup, escape

from portal.core.i18n import labels, times
from portal.core.i18n.numbers import number
from portal.engine.enums import EntitlementStatus
from portal.reports.shapes import Cell, Chart, Percent, Person, Table


def text_of(cell: Cell) -> str:
    match cell:
        case None:
            return ""
        case StrEnum():
            return labels.label(cell)
        case str():
            return cell
        case Percent():
            return f"{cell} %"
        case int() | float() | Decimal():
            return number(cell)
        case datetime():
            calendar = g.festival.calendar
            return f"{times.short_day(cell.astimezone(calendar.zone).date())} {times.clock_time(cell, calendar)}"
        case date():
            return times.short_day(cell)
    return cell.name


def html_of(cell: Cell) -> Markup:
    if isinstance(cell, Person) and cell.id:
        return Markup('<a dir="auto" href="{}">{}</a>').format(url_for("person.show", id=cell.id), cell.name)
    if cell is EntitlementStatus.OVERDUE:
        return Markup('<span class="chip chip-red">{}</span>').format(text_of(cell))
    return escape(text_of(cell))


def column_classes(table: Table, rows: Sequence[Sequence[Cell]]) -> list[str]:
    """Numbers line up on the right, and times stay on one line."""
    kinds = [{type(row[n]) for row in rows} for n in range(len(table.headings))]
    numbers, instants = {int, float, Decimal, Percent}, {date, datetime}
    return ["figure-cell" if each & numbers else "text-nowrap" if each & instants else "" for each in kinds]


def chart_data(chart: Chart) -> str:
    """Returns a chart as JSON, for `static/js/reports/charts.js`."""
    series = [{"name": text_of(each.name), "values": each.values, "tone": each.tone} for each in chart.series]
    return json.dumps({"kind": chart.kind, "labels": list(map(text_of, chart.labels)), "series": series})
