"""The blocks that a briefing is made of, and the ready-made briefings to start from."""

from enum import StrEnum, auto
from typing import NamedTuple

from pydantic import ConfigDict, Field

from portal.core.fields import Fields, Line, Note
from portal.core.i18n.translation import _
from portal.information.models import Topic


class BlockType(StrEnum):
    TEXT = auto()
    CODE = auto()
    SHIFTS = auto()
    ENTITLEMENTS = auto()
    CONTACTS = auto()
    INFORMATION = auto()
    FILES = auto()


class BriefingBlock(Fields):
    """A block that has nothing for someone, such as shifts for one who works none, is left out of their briefing."""

    model_config = ConfigDict(extra="forbid")  # Text under a misspelt key would be lost.

    type: BlockType = BlockType.TEXT
    title: Line = Field(None, description="In place of the usual heading.")
    text: Note = Field(None, description="Markdown with merge fields. In any other block than `text` it comes first.")
    topics: list[Topic] = Field(default_factory=list, max_length=20, description="For `information`. Empty is all.")


class Starter(NamedTuple):
    name: str
    blocks: list[BriefingBlock]


def starters() -> dict[str, Starter]:
    """Returns the ready-made briefings, in the language that is spoken."""

    def starter(name: str, text: str, *types: str) -> Starter:
        greeting = BriefingBlock(text=f"{_('Hello {first_name},')}\n\n{text}")
        return Starter(name, [greeting, *(BriefingBlock(type=BlockType(each)) for each in (*types, *last))])

    last = ("entitlements", "information", "contacts", "files")
    return {
        "volunteer": starter(
            _("Volunteer briefing"),
            _("Thank you for helping at {festival}, {festival_dates}. Here is what you need to know."),
            "shifts",
            "code",
        ),
        "artist": starter(
            _("Artist briefing"),
            _("We look forward to having you at {festival}. Here is what you need for your arrival."),
            "code",
        ),
        "supplier": starter(
            _("Supplier briefing"),
            _("Here is what you need to get on site at {festival}. Please have your code ready at the gate."),
            "code",
        ),
    }
