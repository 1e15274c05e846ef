"""What a scan is answered with, at each level of privacy."""

from datetime import datetime
from typing import NamedTuple, cast

from pydantic import BaseModel, Field, field_serializer
from pydantic.json_schema import SkipJsonSchema

from portal.core.i18n.languages import ENGLISH, current_language
from portal.engine.enums import Action, Colour, ItemType, Reason, Result
from portal.festivals.settings import PiiLevel
from portal.participants.models import Participant
from portal.participants.photos import photo_url
from portal.scanning.messages import HasNote, StoredNote, worded


class ShownColumns(NamedTuple):
    """What a checkpoint may be told about a participant, at the most."""

    id: int
    uuid: str
    festival_id: int
    name: str
    affiliation: str | None
    role: str | None
    photo: str | None


SHOWN_COLUMNS = tuple(Participant.table().c[name] for name in ShownColumns._fields)


class ScannedPerson(BaseModel):
    id: int
    uuid: str
    name: str
    affiliation: str | None
    role: str | None
    photo_url: str | None


class _Noted(BaseModel):
    note: SkipJsonSchema[StoredNote | None] = Field(None, exclude=True)

    @field_serializer("message", when_used="json", check_fields=False)
    def _in_the_readers_language(self, message: str) -> str:
        """`message` is English until it leaves through the API."""
        return message if current_language() == ENGLISH else worded(cast(HasNote, self))


class ScannedItem(_Noted):
    entitlement_item_id: int
    name: str
    item_type: ItemType
    result: Result
    reason: Reason | None
    remaining: int | None = Field(description="What can still be taken now. Null for a pass, or if unlimited.")
    out: int = Field(description="Units of a returnable item that the person has after this scan.")
    message: str
    transaction_id: int | None = None


class ScannedShift(BaseModel):
    title: str
    starts_at: datetime
    ends_at: datetime
    hours: str = Field(description="In the festival's time, like 10:00–16:00.")


class ScanAnswer(_Noted):
    result: Result
    reason: Reason | None
    colour: Colour
    message: str
    scan_type: Action
    participant: ScannedPerson | None
    items: list[ScannedItem]
    shifts: list[ScannedShift] = Field(default_factory=list, description="Today's, when a scan only shows.")
    scan_id: int | None
    timestamp: datetime


def shown_person(row: ShownColumns | None, level: PiiLevel) -> ScannedPerson | None:
    """Returns as much of a person as the privacy level allows."""
    if row is None or level is PiiLevel.NONE:
        return None
    name = row.name if level is PiiLevel.FULL else mask(row.name)
    photo = photo_url(row.festival_id, row.id, row.photo, api=True) if level is PiiLevel.FULL else None
    return ScannedPerson(
        id=row.id, uuid=row.uuid, name=name, affiliation=row.affiliation, role=row.role, photo_url=photo
    )


def mask(name: str) -> str:
    """Turns "Jane Doe" into "J. D***"."""
    *given, last = name.split()
    return " ".join([*(f"{word[0]}." for word in given[:1]), f"{last[0]}***"])
