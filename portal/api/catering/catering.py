"""The caterer's sheet, its orders, its settings and its link."""

from datetime import date, datetime
from typing import Any

from apiflask import EmptySchema
from flask import Response
from pydantic import BaseModel, Field

from portal.accounts.permissions import Permission, current_actor
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import NO_CONTENT, Shape, Stamped, list_of, listed, patch_of, patched
from portal.catering import files, links, orders, settings
from portal.catering.models import Order
from portal.catering.settings import SettingsFields
from portal.catering.sheet import DaySheet, SheetFilter, hours_in_words, sheet_of
from portal.catering.sittings import Figures, Sitting
from portal.core import clock
from portal.core.audit import Door
from portal.core.db.paging import Paging, paginate
from portal.core.fields import Day
from portal.festivals.models import Festival
from portal.festivals.read_only import allowed_when_closed
from portal.reports.exports import downloads

blueprint = routes("Catering")

_PDF: Any = {
    "description": "The PDF.",
    "content": {"application/pdf": {"schema": {"type": "string", "format": "binary"}}},
}


class MealFiguresOut(Shape):
    due: int
    ordered: int | None = Field(description="Null until the day's order is confirmed.")
    change: int | None = Field(description="How many more are due than were ordered.")
    served: int


class DietOut(MealFiguresOut):
    diet: list[str] = Field(description="Empty for those who gave none.")


class AllergyOut(DietOut):
    allergies: list[str]


class SittingOut(MealFiguresOut):
    entitlement_item_id: int
    name: str
    hours: str | None = Field(description="Like 12:00–14:00.")
    diets: list[DietOut]
    allergies: list[AllergyOut] = Field(description="These meals are counted in `diets` too.")


class CateringDayOut(MealFiguresOut):
    day: date
    confirmed_at: datetime | None
    fingerprint: str = Field(description="Changes with what is due.")
    sittings: list[SittingOut]


class CateringSheetOut(Shape):
    diet_field: str | None
    allergy_field: str | None
    days: list[CateringDayOut]
    on_any_day: dict[str, int] = Field(description="By item, what is given for the festival and so is due on no day.")


class CateringOrderOut(Stamped):
    day: date
    total: int
    confirmed_by_id: int


class CateringOrderQuery(Paging):
    day: Day | None = None


class CatererLinkOut(Shape):
    url: str | None


@blueprint.get("/catering-sheet")
@requires(Permission.VIEW_REPORTS)
@blueprint.input(SheetFilter, location="query", arg_name="wanted")
@blueprint.output(CateringSheetOut)
def read_catering_sheet(festival: Festival, wanted: SheetFilter) -> dict[str, Any]:
    """Read the caterer's sheet."""
    sheet = sheet_of(festival, wanted, clock.now())
    fields = {"diet_field": sheet.fields.diet, "allergy_field": sheet.fields.allergies}
    return fields | {"days": [_day(festival, day) for day in sheet.days], "on_any_day": sheet.on_any_day}


@blueprint.get("/catering-sheet.pdf")
@requires(Permission.VIEW_REPORTS)
@blueprint.input(SheetFilter, location="query", arg_name="wanted")
@blueprint.doc(responses={200: _PDF})
def print_catering_sheet(festival: Festival, wanted: SheetFilter) -> Response:
    """Print the caterer's sheet."""
    return files.send_pdf(festival, wanted, clock.now())


@blueprint.get("/catering-sheet.<suffix>")
@requires(Permission.EXPORT)
@blueprint.input(SheetFilter, location="query", arg_name="wanted")
@blueprint.doc(responses={200: downloads.FILE_ANSWER})
def export_catering_sheet(festival: Festival, suffix: str, wanted: SheetFilter) -> Response:
    """Export the caterer's sheet."""
    downloads.check_request(Permission.VIEW_REPORTS, suffix)
    return files.send_table(festival, wanted, suffix, clock.now(), Door.API)


@blueprint.get("/catering-orders")
@requires(Permission.VIEW_REPORTS)
@blueprint.input(CateringOrderQuery, location="query", arg_name="query")
@blueprint.output(list_of(CateringOrderOut))
def list_catering_orders(festival: Festival, query: CateringOrderQuery) -> dict[str, Any]:
    """List confirmed orders. Of several for one day, the newest counts."""
    sorts = {name: getattr(Order, name) for name in ("id", "day", "created_at", "updated_at")}
    page = paginate(Order.of(festival.id).filter_by(**query.filters()), query, sorts)
    return listed(page, page.rows)


@blueprint.post("/catering-orders")
@requires(Permission.MANAGE_SETUP)
@blueprint.input(orders.OrderFields, arg_name="fields")
@blueprint.output(CateringOrderOut, 201)
def confirm_catering_order(festival: Festival, fields: orders.OrderFields) -> CateringOrderOut:
    """Confirm a day's order, which freezes its numbers."""
    return CateringOrderOut.model_validate(orders.confirm(festival, fields, current_actor().user_id, clock.now()))


@blueprint.get("/catering-settings")
@requires(Permission.VIEW_REPORTS)
@blueprint.output(SettingsFields)
def read_catering_settings(festival: Festival) -> SettingsFields:
    """Read what the caterer's sheet is made from."""
    return settings.read(festival)


@blueprint.patch("/catering-settings")
@requires(Permission.MANAGE_SETUP)
@blueprint.input(patch_of(SettingsFields), arg_name="patch")
@blueprint.output(SettingsFields)
def update_catering_settings(festival: Festival, patch: BaseModel) -> SettingsFields:
    """Change what the caterer's sheet is made from."""
    settings.save(festival, patched(settings.read(festival), patch))
    return settings.read(festival)


@blueprint.get("/catering-link")
@requires(Permission.MANAGE_SETUP)
@blueprint.output(CatererLinkOut)
def read_catering_link(festival: Festival) -> CatererLinkOut:
    """Read the caterer's link."""
    link = links.find(festival)
    return CatererLinkOut(url=links.url_of(link) if link else None)


@blueprint.post("/catering-link")
@requires(Permission.MANAGE_SETUP)
@blueprint.output(CatererLinkOut, 201)
def renew_catering_link(festival: Festival) -> CatererLinkOut:
    """Make the caterer's link, or a new one that ends the old."""
    return CatererLinkOut(url=links.url_of(links.renew(festival)))


@blueprint.delete("/catering-link")
@requires(Permission.MANAGE_SETUP)
@allowed_when_closed
@blueprint.output(EmptySchema, 204)
def delete_catering_link(festival: Festival) -> tuple[str, int]:
    """End the caterer's link."""
    links.end(festival)
    return NO_CONTENT


def _day(festival: Festival, day: DaySheet) -> dict[str, Any]:
    return _figures(day, day.total) | {
        "day": day.day,
        "confirmed_at": day.order and day.order.created_at,
        "fingerprint": orders.fingerprint_of(day),
        "sittings": [_sitting(festival, day, each) for each in day.sittings],
    }


def _sitting(festival: Festival, day: DaySheet, sitting: Sitting) -> dict[str, Any]:
    allergic = sorted(plate for plate in sitting.plates if plate.allergies)
    return _figures(day, sitting.figures()) | {
        "entitlement_item_id": sitting.item_id,
        "name": sitting.name,
        "hours": hours_in_words(sitting, festival.calendar),
        "diets": [_figures(day, figures) | {"diet": diet} for diet, figures in sorted(sitting.by_diet().items())],
        "allergies": [_figures(day, sitting.figures_of(plate)) | plate._asdict() for plate in allergic],
    }


def _figures(day: DaySheet, figures: Figures) -> dict[str, Any]:
    return figures._asdict() | ({"change": figures.change} if day.order else {"ordered": None, "change": None})
