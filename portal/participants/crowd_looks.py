"""The colours and icons from which a crowd type's are chosen."""

from enum import StrEnum, auto


class CrowdColour(StrEnum):
    RED = auto()
    ORANGE = auto()
    GOLD = auto()
    OLIVE = auto()
    GREEN = auto()
    TEAL = auto()
    BLUE = auto()
    NAVY = auto()
    VIOLET = auto()
    PURPLE = auto()
    PINK = auto()
    BROWN = auto()
    GREY = auto()
    BLACK = auto()


# White text can be read on each. static/css/kit/app.css has the same.
SHADES = {
    CrowdColour.RED: "#c92a2a",
    CrowdColour.ORANGE: "#c2410c",
    CrowdColour.GOLD: "#8f6c00",
    CrowdColour.OLIVE: "#587a0c",
    CrowdColour.GREEN: "#1b7f3b",
    CrowdColour.TEAL: "#0b7285",
    CrowdColour.BLUE: "#1864c4",
    CrowdColour.NAVY: "#1e2f6f",
    CrowdColour.VIOLET: "#6437d9",
    CrowdColour.PURPLE: "#9127a8",
    CrowdColour.PINK: "#c2255c",
    CrowdColour.BROWN: "#7a4a2b",
    CrowdColour.GREY: "#5b6475",
    CrowdColour.BLACK: "#1a1d24",
}


class CrowdIcon(StrEnum):
    """The values are the names of Tabler's icons."""

    PEOPLE = "users"
    HELPING = "heart-handshake"
    LORRY = "truck"
    CAMERA = "camera"
    STAR = "star"
    MICROPHONE = "microphone-2"
    MUSIC = "music"
    TOOLS = "tools"
    SHIELD = "shield"
    FIRST_AID = "first-aid-kit"
    STALL = "building-store"
    CUTLERY = "tools-kitchen-2"
    GLASS = "glass"
    CROWN = "crown"
    BRIEFCASE = "briefcase"
    NEWSPAPER = "news"
    TICKET = "ticket"
    PRAM = "baby-carriage"
    CAR = "car"
    FLAG = "flag"
