"""A badge's design: its size, and the boxes on its front and back. Lengths are millimetres from the top left."""

from enum import StrEnum, auto
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, ConfigDict, Field, model_validator

from portal.badges.placeholders import check_placeholders
from portal.core.fields import Fields, Id, tidy_text
from portal.core.i18n.translation import _
from portal.engine.enums import ParticipantType

MAX_SIDE = 300
INK, WHITE = "#171327", "#ffffff"
_TOLERANCE = 0.05

Colour = Annotated[str, Field(pattern=r"^#[0-9a-fA-F]{6}$")]
Wording = Annotated[str, Field(max_length=1000), AfterValidator(tidy_text), AfterValidator(check_placeholders)]


class BoxKind(StrEnum):
    TEXT = auto()
    BAND = auto()
    PHOTO = auto()
    LOGO = auto()
    QR = auto()
    CODE128 = auto()
    ZONES = auto()
    DAYS = auto()


class Font(StrEnum):
    INTER = auto()
    OSWALD = auto()
    LORA = auto()


class Part(Fields):
    model_config = ConfigDict(extra="forbid")


class Box(Part):
    kind: BoxKind
    x: float = Field(ge=0, le=MAX_SIDE)
    y: float = Field(ge=0, le=MAX_SIDE)
    width: float = Field(ge=0.2, le=MAX_SIDE)
    height: float = Field(ge=0.2, le=MAX_SIDE)
    text: Wording = Field("", description="For `text` and `band`, with placeholders like {name} or {field:Diet}.")
    font: Font = Font.INTER
    size: float = Field(12, ge=3, le=300, description="In points. Text that does not fit is set smaller.")
    bold: bool = False
    capitals: bool = False
    align: Literal["left", "center", "right"] = "left"
    valign: Literal["top", "middle", "bottom"] = "middle"
    colour: Colour = Field(INK, description="Of the text, or of a code's dark parts.")
    fill: Colour | None = None
    fill_by: Literal["fixed", "type", "group"] = Field("fixed", description="`fill` is for those it does not colour.")
    radius: float = Field(0, ge=0, le=MAX_SIDE)
    initials: bool = Field(True, description="For `photo`: false leaves the box empty for someone with no photo.")
    image_id: Id | None = Field(None, description="For `logo`: one of `badge-images`.")

    def overlaps(self, other: "Box") -> bool:
        across = min(self.x + self.width, other.x + other.width) - max(self.x, other.x)
        down = min(self.y + self.height, other.y + other.height) - max(self.y, other.y)
        return min(across, down) > _TOLERANCE


class Side(Part):
    artwork_id: Id | None = Field(None, description="One of `badge-images`. It covers the whole side.")
    boxes: list[Box] = Field(default_factory=list, max_length=60, description="Later ones lie on top.")


class GroupColour(Part):
    group_id: Id
    colour: Colour


def _usual_colours() -> dict[ParticipantType, str]:
    usual = {"crew": "#6437d9", "travel_party": "#c2255c", "guest": "#0b7285", "responder": "#b4500b"}
    return {ParticipantType(kind): colour for kind, colour in usual.items()}


class Layout(Part):
    width: float = Field(ge=10, le=MAX_SIDE)
    height: float = Field(ge=10, le=MAX_SIDE)
    front: Side = Field(default_factory=Side)
    back: Side = Field(default_factory=Side, description="Not printed while it is empty.")
    type_colours: dict[ParticipantType, Colour] = Field(default_factory=_usual_colours)
    group_colours: list[GroupColour] = Field(default_factory=list, max_length=1000, description="The first one counts.")

    @model_validator(mode="after")
    def _boxes_are_on_the_badge(self) -> Self:
        for box in self.boxes:
            if box.x + box.width > self.width + _TOLERANCE or box.y + box.height > self.height + _TOLERANCE:
                raise ValueError(_("A %(kind)s box reaches past the edge of the badge.", kind=box.kind))
        return self

    @property
    def boxes(self) -> list[Box]:
        return self.front.boxes + self.back.boxes

    @property
    def image_ids(self) -> set[int]:
        return set(filter(None, [self.front.artwork_id, self.back.artwork_id, *(box.image_id for box in self.boxes)]))
