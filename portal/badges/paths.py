"""Shapes as PDF drawing operators, in millimetres from the top left."""

import re
from collections.abc import Sequence

from portal.badges.marks import Area

_DARK_RUN = re.compile(b"\x01+")
_BEND = 0.4477  # Where a Bézier curve's handles lie for a quarter circle.


def numbers(*values: float) -> str:
    return " ".join(f"{value:.4f}" for value in values)


def paint(colour: str) -> str:
    """Returns the PDF operator that sets a colour.

    Black is given as grey, so that a press prints codes with one ink.
    """
    return "0 g" if colour == "#000000" else numbers(*(part / 255 for part in bytes.fromhex(colour[1:]))) + " rg"


def outline(area: Area, radius: float = 0) -> str:
    if not radius:
        return f"{numbers(*area)} re"
    left, top, right, bottom = area.x, area.y, area.x + area.width, area.y + area.height
    r = min(radius, area.width / 2, area.height / 2)
    k = r * _BEND
    return (
        f"{numbers(left + r, top)} m "
        f"{numbers(right - r, top)} l {numbers(right - k, top, right, top + k, right, top + r)} c "
        f"{numbers(right, bottom - r)} l {numbers(right, bottom - k, right - k, bottom, right - r, bottom)} c "
        f"{numbers(left + r, bottom)} l {numbers(left + k, bottom, left, bottom - k, left, bottom - r)} c "
        f"{numbers(left, top + r)} l {numbers(left, top + k, left + k, top, left + r, top)} c h"
    )


def modules(area: Area, rows: Sequence[Sequence[bool]]) -> str:
    """Draws a code's modules as one path, which stays sharp at any resolution and shows no seams."""
    runs = " ".join(
        f"{run.start()} {y} {run.end() - run.start()} 1 re"
        for y, row in enumerate(rows)
        for run in _DARK_RUN.finditer(bytes(row))
    )
    return f"{numbers(area.width / len(rows[0]), 0, 0, area.height / len(rows), area.x, area.y)} cm {runs} f"


def fitted(area: Area, width: float, height: float, covers: bool = False) -> Area:
    """Returns where something of these proportions lies when it is centred on the area."""
    scale = (max if covers else min)(area.width / width, area.height / height)
    return area.inset((area.width - width * scale) / 2, (area.height - height * scale) / 2)


def bled(area: Area, width: float, height: float, bleed: float) -> Area:
    """Returns the area, carried on past each edge of the badge that it touches."""
    near = 0.06
    left, top = (bleed if edge < near else 0 for edge in (area.x, area.y))
    right, bottom = (bleed if gap < near else 0 for gap in (width - area.x - area.width, height - area.y - area.height))
    return Area(area.x - left, area.y - top, area.width + left + right, area.height + top + bottom)
