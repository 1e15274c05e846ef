"""Numbered units of returnable items."""

from datetime import datetime
from typing import Any

from apiflask import EmptySchema
from pydantic import BaseModel, ConfigDict, Field

from portal.accounts.permissions import Permission, current_actor
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import NO_CONTENT, Stamped, list_of, listed, patch_of, patched
from portal.api.participants.photos import UploadFields
from portal.core.db.paging import Paging, page_of
from portal.core.http.body_limits import takes_up_to
from portal.core.problems import forbidden, not_found
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.gear import units
from portal.gear.models import Unit, UnitEventKind, UnitStatus
from portal.gear.units import UnitFields, UnitQuery
from portal.imports.units import MAX_REQUEST_BYTES, UnitImport, import_units

blueprint = routes("Units", tag="Gear")
_ALL, _ONE = "/entitlement-items/<int:item_id>/units", "/entitlement-items/<int:item_id>/units/<int:id>"


class UnitOut(Stamped):
    entitlement_item_id: int
    number: str
    participant_id: int | None = Field(description="Who has it, also while it is lost.")
    status: UnitStatus


class UnitEventOut(BaseModel):
    model_config = ConfigDict(from_attributes=True)

    id: int
    kind: UnitEventKind
    participant_id: int | None
    scan_id: int | None
    at: datetime
    notes: str | None
    undone_at: datetime | None


@blueprint.get("/units")
@requires(Permission.VIEW_SCANS)
@blueprint.input(UnitQuery, location="query", arg_name="query")
@blueprint.output(list_of(UnitOut))
def list_all_units(festival: Festival, query: UnitQuery) -> dict[str, Any]:
    """List the units of all items"""
    return _listed(festival, query)


@blueprint.get(_ALL)
@requires(Permission.VIEW_SCANS)
@blueprint.input(UnitQuery, location="query", arg_name="query")
@blueprint.output(list_of(UnitOut))
def list_units(festival: Festival, item_id: int, query: UnitQuery) -> dict[str, Any]:
    return _listed(festival, query.model_copy(update={"entitlement_item_id": Item.get(festival.id, item_id).id}))


@blueprint.post(_ALL)
@requires(Permission.MANAGE_SETUP)
@blueprint.input(UnitFields, arg_name="fields")
@blueprint.output(UnitOut, 201)
def create_unit(festival: Festival, item_id: int, fields: UnitFields) -> UnitOut:
    return UnitOut.model_validate(units.add(festival, Item.get(festival.id, item_id), fields))


@blueprint.post("/entitlement-items/<int:item_id>/unit-imports")
@requires(Permission.MANAGE_SETUP)
@takes_up_to(MAX_REQUEST_BYTES)
@blueprint.input(UploadFields, location="files", arg_name="fields")
@blueprint.output(UnitImport)
def import_unit_list(festival: Festival, item_id: int, fields: UploadFields) -> UnitImport:
    """Add the units in a spreadsheet"""
    return import_units(festival, Item.get(festival.id, item_id), fields.file.stream)


@blueprint.get(_ONE)
@requires(Permission.VIEW_SCANS)
@blueprint.output(UnitOut)
def read_unit(festival: Festival, item_id: int, id: int) -> UnitOut:
    return UnitOut.model_validate(_of_item(Unit.get(festival.id, id), item_id))


@blueprint.get(f"{_ONE}/history")
@requires(Permission.VIEW_SCANS)
@blueprint.input(Paging, location="query", arg_name="query")
@blueprint.output(list_of(UnitEventOut))
def list_unit_history(festival: Festival, item_id: int, id: int, query: Paging) -> dict[str, Any]:
    page = page_of(units.history_of(_of_item(Unit.get(festival.id, id), item_id)), query)
    return listed(page, map(UnitEventOut.model_validate, page.rows))


@blueprint.patch(_ONE)
@requires(Permission.MANAGE_CREDENTIALS)
@blueprint.input(patch_of(UnitFields), arg_name="patch")
@blueprint.output(UnitOut)
def update_unit(festival: Festival, item_id: int, id: int, patch: BaseModel) -> UnitOut:
    """Mark a unit, or correct its number

    Desk staff can change its status only.
    """
    unit = _of_item(units.get_locked(festival, id), item_id)
    fields = patched(UnitFields.model_validate(unit), patch)
    if fields.number != unit.number and not current_actor().may(Permission.MANAGE_SETUP):
        raise forbidden()
    units.renumber(festival, unit, fields.number)
    units.mark(festival, unit, fields)
    return UnitOut.model_validate(unit)


@blueprint.delete(_ONE)
@requires(Permission.MANAGE_SETUP)
@blueprint.output(EmptySchema, 204)
def delete_unit(festival: Festival, item_id: int, id: int) -> tuple[str, int]:
    units.delete(_of_item(units.get_locked(festival, id), item_id))
    return NO_CONTENT


def _listed(festival: Festival, query: UnitQuery) -> dict[str, Any]:
    page = units.find_page(festival, query)
    return listed(page, map(UnitOut.model_validate, page.rows))


def _of_item(unit: Unit, item_id: int) -> Unit:
    if unit.entitlement_item_id != item_id:
        raise not_found()
    return unit
