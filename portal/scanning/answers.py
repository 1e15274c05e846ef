"""What a scan is answered with, at each level of privacy."""

from datetime import datetime
from typing import Annotated, Any

from pydantic import BaseModel, Field, PlainSerializer

from portal.engine.enums import Action, Colour, ItemType, Reason, Result
from portal.festivals.settings import PiiLevel
from portal.participants.models import Participant
from portal.participants.photos import photo_url
from portal.scanning.rewording import reworded

Message = Annotated[str, PlainSerializer(reworded, when_used="json")]  # English until it leaves through the API.

SHOWN_COLUMNS = tuple(
    Participant.table().c[name] for name in ("id", "uuid", "festival_id", "name", "affiliation", "role", "photo")
)


class ScannedPerson(BaseModel):
    id: int
    uuid: str
    name: str
    affiliation: str | None
    role: str | None
    photo_url: str | None


class ScannedItem(BaseModel):
    entitlement_item_id: int
    name: str
    item_type: ItemType
    result: Result
    reason: Reason | None
    remaining: int | None = Field(description="What can still be taken now. Null for a pass, or if unlimited.")
    out: int = Field(description="Units of a returnable item that the person has after this scan.")
    message: Message
    transaction_id: int | None = None


class ScannedShift(BaseModel):
    title: str
    starts_at: datetime
    ends_at: datetime
    hours: str = Field(description="In the festival's time, like 10:00–16:00.")


class ScanAnswer(BaseModel):
    result: Result
    reason: Reason | None
    colour: Colour
    message: Message
    scan_type: Action
    participant: ScannedPerson | None
    items: list[ScannedItem]
    shifts: list[ScannedShift] = Field(default_factory=list, description="Today's, when a scan only shows.")
    scan_id: int | None
    timestamp: datetime


def shown_person(row: Any, level: PiiLevel) -> ScannedPerson | None:
    """Takes a row with `SHOWN_COLUMNS`, or None."""
    if row is None or level is PiiLevel.NONE:
        return None
    name = row.name if level is PiiLevel.FULL else mask(row.name)
    photo = photo_url(row.festival_id, row.id, row.photo, api=True) if level is PiiLevel.FULL else None
    return ScannedPerson(
        id=row.id, uuid=row.uuid, name=name, affiliation=row.affiliation, role=row.role, photo_url=photo
    )


def mask(name: str) -> str:
    """ "Jane Doe" becomes "J. D***"."""
    *given, last = name.split()
    return " ".join([*(f"{word[0]}." for word in given[:1]), f"{last[0]}***"])
