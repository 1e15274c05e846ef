"""The caterer's sheet as a PDF and as a spreadsheet."""

import io
from datetime import datetime

from flask import Response, render_template, send_file

from portal.badges.typesetting import print_document
from portal.catering.sheet import Sheet, SheetFilter, hours_in_words, sheet_of
from portal.core.audit import Door
from portal.core.files.bundled import STATIC
from portal.core.i18n import times
from portal.core.i18n.translation import _
from portal.festivals.models import Festival
from portal.reports.exports import downloads
from portal.reports.shapes import Cell, Table

NAME = "catering-sheet"


def send_pdf(festival: Festival, wanted: SheetFilter, now: datetime) -> Response:
    """Answers with a page for each day."""
    shown = {
        "festival": festival,
        "sheet": sheet_of(festival, wanted, now),
        "made": times.long_time(now, festival.calendar),
    }
    css = (STATIC / "css/catering/printed.css").read_text()
    pdf = print_document(render_template("catering/printed.html", **shown), css)
    name = f"{NAME}-{wanted.day}.pdf" if wanted.day else f"{NAME}.pdf"
    return send_file(io.BytesIO(pdf), "application/pdf", as_attachment=True, download_name=name)


def send_table(festival: Festival, wanted: SheetFilter, suffix: str, now: datetime, door: Door) -> Response:
    """Answers with a row for each plate of each sitting, so that any column can be summed."""
    headings = [
        _("Day"),
        _("Meal"),
        _("Hours"),
        _("Diet"),
        _("Allergies"),
        _("Due"),
        _("Ordered"),
        _("Changes since"),
        _("Served"),
    ]
    table = Table(NAME, _("Caterer's sheet"), headings, _rows(festival, sheet_of(festival, wanted, now)))
    downloads.record_export(festival, NAME, {"format": suffix, "day": wanted.day and wanted.day.isoformat()}, door)
    return downloads.file_of(festival, NAME, suffix, [table])


def _rows(festival: Festival, sheet: Sheet) -> list[list[Cell]]:
    rows: list[list[Cell]] = []
    for day in sheet.days:
        for sitting in day.sittings:
            about: list[Cell] = [day.day, sitting.name, hours_in_words(sitting, festival.calendar)]
            for plate in sorted(sitting.plates):
                figures = sitting.figures_of(plate)
                order = (figures.ordered, figures.change) if day.order else (None, None)
                rows.append([*about, *map(" + ".join, plate), figures.due, *order, figures.served])
    return rows
