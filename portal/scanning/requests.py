"""What a scan asks for."""

from typing import Annotated, NamedTuple

from pydantic import Field

from portal.core.fields import Fields, Id, Line, Note, Quantity
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.engine.enums import Action, CheckpointType
from portal.engine.keyboards import other_readings
from portal.engine.scans.decision import allowed_actions
from portal.engine.scans.facts import ScanRequest
from portal.scanning.checkpoint_setups import CheckpointSetup

MAX_QUANTITY = 1000


class ScanFields(Fields):
    identifier: str = Field(description="Whatever was scanned. Any text is answered and logged.")
    action: Action = Action.AUTO
    items: Annotated[list[Id], Field(max_length=1000)] | None = None
    quantity: Annotated[Quantity, Field(le=MAX_QUANTITY)] = 1
    unit: Line = Field(None, description="The number of the gear to lend or take back, in any letter case.")
    notes: Note = None
    nonce: Line = Field(None, description="Unique for each attempt. A repeat gets the first answer and writes nothing.")
    device_id: Line = None


class Operator(NamedTuple):
    """Who is scanning."""

    user_id: int | None
    paired_device_id: int | None = None
    by_link: bool = False


def request_of(setup: CheckpointSetup, fields: ScanFields) -> ScanRequest:
    checkpoint_type = setup.rules.checkpoint_type
    if fields.action not in allowed_actions(checkpoint_type):
        choices = ", ".join(sorted(allowed_actions(checkpoint_type)))
        raise invalid("action", _("This checkpoint takes one of %(choices)s.", choices=choices))
    item_ids = frozenset(fields.items) if fields.items else None
    dispensing = checkpoint_type is CheckpointType.DISPENSER and fields.action is not Action.VERIFY
    if dispensing and item_ids and not item_ids <= setup.item_ids:
        raise invalid("items", _("This checkpoint does not hand out item %(id)s.", id=min(item_ids - setup.item_ids)))
    if fields.unit and fields.quantity > 1:
        raise invalid("quantity", _("A number stands for one unit. Scan once for each."))
    return ScanRequest(fields.action, item_ids, fields.quantity, _unit_meant(setup, fields, item_ids))


def _unit_meant(setup: CheckpointSetup, fields: ScanFields, item_ids: frozenset[int] | None) -> str | None:
    """A reader may type in another keyboard layout, and a note that is a unit's number means that unit."""
    typed = fields.unit or (fields.notes if setup.numbered_item_ids and fields.quantity == 1 else None)
    if typed is None or fields.action not in (Action.DISPENSE, Action.RETURN):
        return None
    readings = (typed, *other_readings(typed))
    known = (each for each in readings if setup.rules.units_numbered(each).keys() & (item_ids or setup.item_ids))
    return next(known, fields.unit)
