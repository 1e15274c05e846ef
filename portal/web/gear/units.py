"""Numbered units: the list, scanning them in or importing them, and each one's history."""

from flask import flash, g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from pydantic import Field

from portal.accounts.permissions import Permission
from portal.core.db.database import db
from portal.core.fields import Fields, Id, tidy_line
from portal.core.http.body_limits import takes_up_to
from portal.core.i18n.translation import _, ngettext
from portal.core.problems import invalid
from portal.core.validation import validate
from portal.engine.enums import ItemType
from portal.engine.keyboards import as_meant
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.gear import units
from portal.gear.models import Unit
from portal.imports.units import MAX_REQUEST_BYTES, UnitImport, import_units
from portal.web.gear.people import people_by_id
from portal.web.kit.access import pages, requires
from portal.web.kit.editors import delete_and_return
from portal.web.kit.errors import back_or, telling_refusals
from portal.web.kit.forms import Form, read_query
from portal.web.scanning import desk

blueprint = pages("units")


class NewUnits(Fields):
    entitlement_item_id: Id
    numbers: str | None = Field(None, max_length=100_000)


def has_gear() -> bool:
    return db.session.scalar(Item.of(g.festival.id).filter_by(item_type=ItemType.RETURNABLE).limit(1)) is not None


@blueprint.get("/gear/units")
@requires(Permission.VIEW_SCANS)
def index(festival: Festival) -> ResponseReturnValue:
    page = units.find_page(festival, read_query(units.UnitQuery))
    holders = people_by_id(unit.holder_id for unit in page.rows)
    return render_template("gear/units.html", page=page, items=_gear(festival), holders=holders)


@blueprint.route("/gear/units/new", methods=["GET", "POST"])
@requires(Permission.MANAGE_SETUP)
@takes_up_to(MAX_REQUEST_BYTES)
def add(festival: Festival) -> ResponseReturnValue:
    form, result = Form(NewUnits, suggested=request.args), None
    if form.submitted:
        with form.catching():
            fields = form.read()
            item = Item.referenced(festival.id, fields.entitlement_item_id, "entitlement_item_id")
            result = _add(festival, item, fields.numbers or "")
            flash(ngettext("%(num)s unit was added.", "%(num)s units were added.", result.created))
            if result.unchanged:
                flash(
                    ngettext("%(num)s was on the list already.", "%(num)s were on the list already.", result.unchanged)
                )
            if not result.problems:
                return redirect(url_for(".index", entitlement_item_id=item.id))
    return render_template("gear/add_units.html", form=form, items=_gear(festival), result=result), form.status


@blueprint.get("/gear/units/<int:id>")
@requires(Permission.VIEW_SCANS)
def show(festival: Festival, id: int) -> ResponseReturnValue:
    unit = Unit.get(festival.id, id)
    history, item = units.history_of(unit), db.session.get_one(Item, unit.entitlement_item_id)
    people = people_by_id([unit.holder_id, *(each.participant_id for each in history)])
    return render_template("gear/unit.html", unit=unit, item=item, history=history, people=people)


@blueprint.post("/gear/units/<int:id>/mark")
@requires(Permission.MANAGE_CREDENTIALS)
def mark(festival: Festival, id: int) -> ResponseReturnValue:
    with telling_refusals():
        units.mark(festival, units.get_locked(festival, id), Form(units.MarkFields).read())
        flash(_("Saved."))
    return back_or(url_for(".show", id=id))


@blueprint.post("/gear/units/<int:id>/renumber")
@requires(Permission.MANAGE_SETUP)
def renumber(festival: Festival, id: int) -> ResponseReturnValue:
    with telling_refusals():
        units.renumber(festival, units.get_locked(festival, id), Form(units.UnitFields).read().number)
        flash(_("Saved."))
    return redirect(url_for(".show", id=id))


@blueprint.post("/gear/units/<int:id>/take-back")
@requires(Permission.MANAGE_CREDENTIALS)
def take_back(festival: Festival, id: int) -> ResponseReturnValue:
    """Takes a unit back from whoever has it, even if they have been deleted or erased."""
    desk.take_back(festival, Unit.get(festival.id, id))
    return back_or(url_for(".show", id=id))


@blueprint.post("/gear/units/<int:id>/delete")
@requires(Permission.MANAGE_SETUP)
def delete(festival: Festival, id: int) -> ResponseReturnValue:
    return delete_and_return(lambda: units.delete(units.get_locked(festival, id)), url_for(".index"))


def _gear(festival: Festival) -> dict[int, Item]:
    return {item.id: item for item in Item.all_of(festival.id, Item.name) if item.item_type is ItemType.RETURNABLE}


def _add(festival: Festival, item: Item, typed: str) -> UnitImport:
    """Adds the units of the file, if one was chosen, and the typed ones."""
    numbers = [as_meant(line) for line in typed.replace("\t", "\n").splitlines() if tidy_line(line)]
    new = [validate(units.UnitFields, {"number": number}) for number in numbers]
    file = request.files.get("file")
    if not (file or new):
        raise invalid("numbers", _("Scan or type a number, or choose a file."))
    result = import_units(festival, item, file.stream) if file else UnitImport(created=0, unchanged=0, problems=[])
    created = len(units.add_many(festival, item, new))
    result.created, result.unchanged = result.created + created, result.unchanged + len(new) - created
    return result
