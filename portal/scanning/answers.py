"""What a scan is answered with, at each level of privacy."""

from datetime import datetime
from enum import StrEnum
from typing import Any, NamedTuple, Self, cast

from pydantic import BaseModel, Field, computed_field, field_serializer
from pydantic.json_schema import SkipJsonSchema

from portal.core.i18n.languages import ENGLISH, current_language
from portal.engine.enums import Action, Colour, ItemType, Reason, Result
from portal.engine.scans.verdicts import OVERRIDABLE
from portal.festivals.settings import PiiLevel
from portal.participants.crowd_looks import CrowdColour, CrowdIcon
from portal.participants.crowd_types import CrowdType
from portal.participants.models import Participant
from portal.participants.photos import photo_url
from portal.scanning.messages import HasNote, StoredNote, in_the_readers_words, worded


class ShownColumns(NamedTuple):
    """What a checkpoint may be told about a participant, at the most."""

    id: int
    uuid: str
    festival_id: int
    name: str
    affiliation: str | None
    role: str | None
    photo: str | None
    crowd_type_id: int | None


SHOWN_COLUMNS = tuple(Participant.table().c[name] for name in ShownColumns._fields)


class ScannedCrowdType(BaseModel):
    id: int
    name: str
    colour: CrowdColour
    icon: CrowdIcon

    @classmethod
    def of(cls, crowd_type: CrowdType) -> Self:
        return cls(id=crowd_type.id, name=crowd_type.name, colour=crowd_type.shown_colour, icon=crowd_type.icon)


class ScannedPerson(BaseModel):
    id: int
    uuid: str
    name: str
    affiliation: str | None
    role: str | None
    photo_url: str | None
    crowd_type_id: SkipJsonSchema[int | None] = Field(None, exclude=True)
    crowd_type: ScannedCrowdType | None = None
    fields: dict[str, Any] = Field(default_factory=dict, description="The extra fields that this checkpoint shows.")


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
    quantity: int = Field(0, description="How many changed hands in this scan.")
    unit: str | None = Field(None, description="The number of the unit that changed hands.")
    units_out: list[str] = Field([], description="The numbers of those among `out` that have one.")
    deposit: float | None = Field(None, description="To take with a loan, or to pay back with a return.")
    transaction_id: int | None = None

    @property
    def label(self) -> str:
        """Its name with what changed hands: 2 × Lunch, Radio R-21."""
        named = f"{self.name} {self.unit}" if self.unit else self.name
        return f"{self.quantity} × {named}" if self.quantity > 1 else named


class ScannedShift(BaseModel):
    title: str
    starts_at: datetime
    ends_at: datetime
    hours: str = Field(description="In the festival's time, like 10:00–16:00.")


class Headcount(BaseModel):
    zone: str
    count: int
    capacity: int | None


class AnswerKind(StrEnum):
    """What the operator is to do."""

    IN = "in"
    OUT = "out"
    GIVE = "give"
    GIVE_SOME = "give_some"  # Something that they hold was refused beside it.
    TAKE_BACK = "take_back"
    INFO = "info"
    NO = "no"


_KINDS = {
    Action.ACCESS_IN: AnswerKind.IN,
    Action.ACCESS_OUT: AnswerKind.OUT,
    Action.DISPENSE: AnswerKind.GIVE,
    Action.RETURN: AnswerKind.TAKE_BACK,
    Action.VERIFY: AnswerKind.INFO,
}


class ScanAnswer(_Noted):
    result: Result
    reason: Reason | None
    colour: Colour
    message: str
    scan_type: Action
    participant: ScannedPerson | None
    items: list[ScannedItem]
    shifts: list[ScannedShift] = Field(
        default_factory=list,
        description="Today's, at a scanner, for `verify`, and where the checkpoint has `show_shifts`.",
    )
    headcount: Headcount | None = Field(None, description="After the scan, where a gate has `show_count`.")
    scan_id: int | None
    overrides_scan_id: int | None = Field(None, description="The refused scan that this one overrides.")
    timestamp: datetime
    time: str = Field("", description="The timestamp in the festival's time, like 12:41.")
    moves_nobody: SkipJsonSchema[bool] = Field(False, exclude=True)

    @computed_field  # type: ignore[prop-decorator]
    @property
    def kind(self) -> AnswerKind:
        if self.result is Result.DENIED:
            return AnswerKind.NO
        is_partial = self.scan_type is Action.DISPENSE and self.note is not None and "item" in self.note
        return AnswerKind.GIVE_SOME if is_partial else _KINDS[self.scan_type]

    @computed_field(description="What to do, to be shown large: IN, OUT, 2 × Lunch.")  # type: ignore[prop-decorator]
    @property
    def headline(self) -> str:
        kind = self.kind
        moved = " + ".join(
            item.label for item in self.items if item.result is Result.GRANTED and item.item_type is not ItemType.ACCESS
        )
        if kind is AnswerKind.GIVE and moved:
            return moved
        return in_the_readers_words({"code": f"headline_{kind}", "text": moved})

    @computed_field(description="Whether a supervisor can turn it into a grant.")  # type: ignore[prop-decorator]
    @property
    def can_override(self) -> bool:
        return self.reason in OVERRIDABLE


def shown_person(row: ShownColumns | None, level: PiiLevel) -> ScannedPerson | None:
    """Returns as much of a person as the privacy level allows."""
    if row is None or level is PiiLevel.NONE:
        return None
    name = row.name if level is PiiLevel.FULL else mask(row.name)
    photo = photo_url(row.festival_id, row.id, row.photo, api=True) if level is PiiLevel.FULL else None
    return ScannedPerson(
        id=row.id,
        uuid=row.uuid,
        name=name,
        affiliation=row.affiliation,
        role=row.role,
        photo_url=photo,
        crowd_type_id=row.crowd_type_id,
    )


def mask(name: str) -> str:
    """Turns "Jane Doe" into "J. D***"."""
    *given, last = name.split()
    return " ".join([*(f"{word[0]}." for word in given[:1]), f"{last[0]}***"])
