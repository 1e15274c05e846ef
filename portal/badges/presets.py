"""Designs to start from. The laminates leave the top centre free for the lanyard's slot."""

from collections.abc import Callable
from enum import StrEnum, auto
from typing import Any, NamedTuple

from portal.badges.layouts import INK, WHITE, Box, BoxKind, Layout, Side
from portal.core.i18n.translation import N_, _

_BLACK, _QUIET, _PALE, _TINT = "#000000", "#4a4660", "#c9c4dd", "#ece9f6"
_ABOUT = "{affiliation} · {role}"


class Preset(StrEnum):
    A7 = auto()
    A6 = auto()
    CARD = auto()
    INSERT = auto()
    LABEL = auto()
    WRISTBAND = auto()
    PARKING = auto()


def _box(kind: str, x: float, y: float, width: float, height: float, **style: Any) -> Box:
    return Box(kind=BoxKind(kind), x=x, y=y, width=width, height=height, **style)


def _text(text: str, x: float, y: float, width: float, height: float, size: float, **style: Any) -> Box:
    return _box("text", x, y, width, height, text=text, size=size, **style)


def _headline(text: str, *place_and_size: float, **style: Any) -> Box:
    look: dict[str, Any] = {"font": "oswald", "bold": True, "capitals": True, "colour": WHITE}
    return _text(text, *place_and_size, **look | style)


def _type_band(x: float, y: float, width: float, height: float, size: float, **style: Any) -> Box:
    look = {"font": "oswald", "bold": True, "capitals": True, "align": "center", "colour": WHITE, "fill_by": "type"}
    return _box("band", x, y, width, height, **look | {"text": "{crowd_type}", "size": size, "fill": INK} | style)


def _qr(x: float, y: float, side: float) -> Box:
    return _box("qr", x, y, side, side, colour=_BLACK, fill=WHITE)


def _zones(*place: float, size: float, **style: Any) -> Box:
    look: dict[str, Any] = {"font": "oswald", "bold": True, "colour": WHITE, "fill": INK, "radius": 1.2}
    return _box("zones", *place, size=size, **look | style)


def _days(*place: float, size: float, **style: Any) -> Box:
    look: dict[str, Any] = {"bold": True, "capitals": True, "fill": _TINT, "radius": 1.2}
    return _box("days", *place, size=size, **look | style)


def _photo(*place: float, **style: Any) -> Box:
    return _box("photo", *place, fill=_TINT, colour=_QUIET, radius=2, size=40, font="oswald", bold=True, **style)


def _a7() -> Layout:
    front = [
        _box("band", 0, 0, 74, 32, fill=INK),
        _type_band(0, 32, 74, 1.2, 12, text=""),
        _headline("{festival}", 5, 10.5, 42, 14, 18, capitals=False, valign="bottom"),
        _text("{dates}", 5, 24.5, 42, 5, 7.5, colour=_PALE),
        _photo(50, 4, 19, 25.3, initials=False),
        _text("{name}", 5, 34.2, 64, 16, 24, bold=True, valign="bottom"),
        _text(_ABOUT, 5, 50.2, 64, 6.8, 10.5, colour=_QUIET, valign="top"),
        _text("{passes}", 5, 61, 31, 8.5, 8, bold=True, capitals=True, valign="top"),
        _zones(5, 70.5, 31, 12, size=11, valign="bottom"),
        _days(5, 83.5, 31, 5.2, size=6, valign="bottom"),
        _qr(37, 57, 36),
        _type_band(0, 93, 74, 12, 20),
    ]
    return Layout(width=74, height=105, front=Side(boxes=front))


def _a6() -> Layout:
    front = [
        _box("band", 0, 0, 105, 66, fill=INK),
        _type_band(0, 66, 105, 1.6, 12, text=""),
        _headline("{festival}", 7, 18, 53, 33, 32, valign="bottom"),
        _text("{dates}", 7, 52, 53, 7, 11, colour=_PALE, valign="bottom"),
        _photo(65, 15, 33, 44),
        _text("{name}", 7, 70, 91, 18, 32, bold=True, valign="bottom"),
        _text(_ABOUT, 7, 88, 91, 7, 13, colour=_QUIET, valign="top"),
        _zones(7, 99.5, 56, 19, size=17, valign="bottom"),
        _days(7, 120, 56, 7.5, size=8.5, valign="bottom"),
        _qr(65.5, 95, 37),
        _type_band(0, 132, 105, 16, 28),
    ]
    back = [
        _text("{name}", 7, 16, 91, 15, 20, bold=True, align="center"),
        _qr(26.5, 31, 52),
        _text("{zones}", 7, 85, 91, 30, 11, align="center", valign="top"),
        _text(_("Personal. Wear it where it can be seen."), 7, 119, 91, 8, 9, colour=_QUIET, align="center"),
        _type_band(0, 132, 105, 16, 28),
    ]
    return Layout(width=105, height=148, front=Side(boxes=front), back=Side(boxes=back))


def _card() -> Layout:
    front = [
        _box("band", 0, 0, 85.6, 12, fill=INK),
        _headline("{festival}", 4, 2.5, 50, 8, 13),
        _type_band(58, 0, 27.6, 12, 12),
        _photo(4, 15.5, 16.5, 22),
        _text("{name}", 23, 14.5, 34.5, 16, 15, bold=True, valign="bottom"),
        _text(_ABOUT, 23, 30.5, 34.5, 7.5, 8, colour=_QUIET, valign="top"),
        _qr(57.6, 12.5, 28),
        _zones(4, 42.5, 42, 7.5, size=11),
        _days(48, 42.5, 34.2, 7.5, size=6, align="right"),
    ]
    return Layout(width=85.6, height=54, front=Side(boxes=front))


def _insert() -> Layout:
    front = [
        _box("band", 0, 0, 101.6, 16, fill=INK),
        _headline("{festival}", 6, 3.5, 58, 10, 17),
        _text("{dates}", 65, 3.5, 31, 10, 8.5, colour=_PALE, align="right"),
        _text("{name}", 6, 19, 60, 22, 26, bold=True, valign="bottom"),
        _text(_ABOUT, 6, 41, 60, 9.5, 11, colour=_QUIET, valign="top"),
        _qr(66.5, 18, 33),
        _zones(6, 53, 50, 7.5, size=12),
        _days(58, 53, 37.6, 7.5, size=6.5, align="right"),
        _type_band(0, 64.2, 101.6, 12, 20),
    ]
    return Layout(width=101.6, height=76.2, front=Side(boxes=front))


def _label() -> Layout:
    """Black only, and clear of the edges, for a thermal printer."""
    front = [
        _headline("{festival}", 5, 4, 90, 8, 14, colour=_BLACK),
        _box("band", 5, 12.5, 90, 0.5, fill=_BLACK),
        _text("{name}", 5, 15, 58, 21, 24, bold=True, colour=_BLACK, valign="bottom"),
        _text(_ABOUT, 5, 36, 58, 9.5, 11, colour=_BLACK, valign="top"),
        _qr(64, 13.5, 34),
        _type_band(5, 48.5, 38, 9, 14, fill=_BLACK, fill_by="fixed", radius=1.2),
        _zones(46, 48.5, 49, 9, size=14, colour=_BLACK, fill=None, align="right"),
    ]
    return Layout(width=100, height=62, front=Side(boxes=front))


def _wristband() -> Layout:
    """The last 34 mm stay empty, as the ends overlap."""
    front = [
        _box("band", 0, 0, 58, 25.4, fill=INK),
        _headline("{festival}", 6, 3, 48, 13.5, 18, valign="bottom"),
        _text("{dates}", 6, 16.5, 48, 5, 8, colour=_PALE),
        _type_band(58, 0, 32, 25.4, 17),
        _qr(92, 0.2, 25),
        _text("{name}", 119, 2.5, 60, 13, 18, bold=True, valign="bottom"),
        _text(_ABOUT, 119, 15.5, 60, 7, 9, colour=_QUIET, valign="top"),
        _zones(182, 4, 38, 9.5, size=12),
        _days(182, 15, 38, 6.4, size=6.5),
    ]
    return Layout(width=254, height=25.4, front=Side(boxes=front))


def _parking() -> Layout:
    front = [
        _box("band", 0, 0, 210, 56, fill=INK),
        _type_band(0, 0, 56, 56, 110, text="P"),
        _headline(_("Parking"), 66, 5, 134, 32, 72),
        _text("{festival} · {dates}", 66, 38, 134, 11, 17, colour=_PALE),
        _text("{name}", 10, 61, 132, 28, 44, bold=True, valign="bottom"),
        _text(_ABOUT, 10, 89, 132, 11, 19, colour=_QUIET, valign="top"),
        _days(10, 104, 132, 15, size=18, radius=2),
        _qr(144, 60, 63),
        _type_band(0, 126, 210, 22, 40),
    ]
    return Layout(width=210, height=148, front=Side(boxes=front))


class Design(NamedTuple):
    title: str
    layout: Callable[[], Layout]


PRESETS = {
    Preset.A7: Design(N_("A7 laminate"), _a7),
    Preset.A6: Design(N_("A6 laminate with photo and back"), _a6),
    Preset.CARD: Design(N_("Credit card with photo"), _card),
    Preset.INSERT: Design(N_("4 × 3 inch insert"), _insert),
    Preset.LABEL: Design(N_("62 mm roll label"), _label),
    Preset.WRISTBAND: Design(N_("Wristband"), _wristband),
    Preset.PARKING: Design(N_("A5 parking pass"), _parking),
}
