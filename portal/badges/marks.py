"""Turns a layout and a person into the marks to print: fills, pictures, codes and texts."""

import hashlib
import math
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from portal.badges.contents import Badge
from portal.badges.fonts import width_of
from portal.badges.layouts import Box, BoxKind, Font, Layout, Side
from portal.badges.placeholders import fill_in
from portal.participants.crowd_looks import SHADES

POINTS_PER_MM = 72 / 25.4
_CHIP_GAP = 0.8
SHARES = {"left": 0, "top": 0, "center": 0.5, "middle": 0.5, "right": 1, "bottom": 1}  # Of the room that is left over.


class Area(NamedTuple):
    x: float
    y: float
    width: float
    height: float

    def inset(self, across: float, down: float) -> "Area":
        return Area(self.x + across, self.y + down, self.width - 2 * across, self.height - 2 * down)


class Fill(NamedTuple):
    area: Area
    colour: str
    radius: float


class Picture(NamedTuple):
    area: Area
    path: str
    covers: bool  # Otherwise all of it shows.
    radius: float = 0


class Code(NamedTuple):
    area: Area
    code: str
    is_qr: bool
    colour: str


class Setting(NamedTuple):
    """All that decides how a text is laid out, so equal ones are laid out once."""

    text: str
    width: float
    height: float
    font: Font
    size: float
    bold: bool
    align: str
    colour: str

    @property
    def is_right_to_left(self) -> bool:
        strong = (kind for kind in map(unicodedata.bidirectional, self.text) if kind in ("L", "R", "AL"))
        return next(strong, "L") != "L"


class Text(NamedTuple):
    area: Area
    setting: Setting
    valign: str


Mark = Fill | Picture | Code | Text


class Composed(NamedTuple):
    badge: Badge
    width: float
    height: float
    front: list[Mark]
    back: list[Mark]

    @property
    def settings(self) -> list[Setting]:
        return [mark.setting for mark in self.front + self.back if isinstance(mark, Text)]

    @property
    def fingerprint(self) -> str:
        """Changes with the badge's words, code or photo, but not when a box is only moved or restyled."""
        shows_photo = any(
            isinstance(mark, Picture) and mark.path == self.badge.photo for mark in self.front + self.back
        )
        photo = self.badge.photo.rpartition("/")[2] if self.badge.photo and shows_photo else ""
        said = sorted({setting.text.casefold() for setting in self.settings})
        return hashlib.sha256(repr((said, self.badge.code, photo)).encode()).hexdigest()[:32]


def compose(layout: Layout, badge: Badge, image_files: Mapping[int, str]) -> Composed:
    def marks_of(side: Side) -> Iterator[Mark]:
        if side.artwork_id and side.artwork_id in image_files:
            yield Picture(Area(0, 0, layout.width, layout.height), image_files[side.artwork_id], covers=True)
        for box in side.boxes:
            yield from _marks(box, badge, _fill_colour(layout, box, badge), image_files)

    return Composed(badge, layout.width, layout.height, list(marks_of(layout.front)), list(marks_of(layout.back)))


def _fill_colour(layout: Layout, box: Box, badge: Badge) -> str | None:
    if box.fill_by == "type" and badge.crowd_type and badge.crowd_type.colour:
        return SHADES[badge.crowd_type.colour]
    if box.fill_by == "type":
        return layout.type_colours.get(badge.participant_type, box.fill)
    if box.fill_by == "group":
        return next((each.colour for each in layout.group_colours if each.group_id in badge.group_ids), box.fill)
    return box.fill


def _marks(box: Box, badge: Badge, fill: str | None, image_files: Mapping[int, str]) -> Iterator[Mark]:
    area = Area(box.x, box.y, box.width, box.height)
    if box.kind in (BoxKind.ZONES, BoxKind.DAYS):
        yield from _chips(box, badge.zones if box.kind is BoxKind.ZONES else badge.days, fill)
        return
    if box.kind is BoxKind.PHOTO and not (badge.photo or box.initials):
        return
    words = fill_in(box.text, badge.values)
    if fill and (words or box.kind is not BoxKind.TEXT):
        yield Fill(area, fill, box.radius)
    match box.kind:
        case BoxKind.TEXT | BoxKind.BAND if words:
            yield _text(box, area.inset(min(2.5, box.width / 10), 0) if fill else area, words, box.align, box.valign)
        case BoxKind.PHOTO if badge.photo:
            yield Picture(area, badge.photo, covers=True, radius=box.radius)
        case BoxKind.PHOTO if initials := _initials(badge.name):
            yield _text(box, area.inset(box.width / 5, box.height / 4), initials, "center", "middle")
        case BoxKind.LOGO if box.image_id and box.image_id in image_files:
            yield Picture(area, image_files[box.image_id], covers=False)
        case BoxKind.QR | BoxKind.CODE128:
            yield Code(area, badge.code, box.kind is BoxKind.QR, box.colour)


def _text(box: Box, area: Area, words: str, align: str, valign: str) -> Text:
    text = words.upper() if box.capitals else words
    return Text(area, Setting(text, area.width, area.height, box.font, box.size, box.bold, align, box.colour), valign)


def _initials(name: str) -> str:
    letters = [word[0] for word in name.split() if word[0].isalpha()]
    return "".join(letters[:1] + letters[1:][-1:]).upper()


def _chips(box: Box, labels: Sequence[str], fill: str | None) -> Iterator[Mark]:
    """A grid of equal tiles, with the number of rows that lets them be largest."""
    if not labels:
        return
    em, count = box.size / POINTS_PER_MM, len(labels)
    full_width, full_height = em * (0.62 * max(map(len, labels)) + 1), em * 2.1

    def pitch(rows: int) -> tuple[float, float]:
        across, down = (box.width + _CHIP_GAP) / math.ceil(count / rows), (box.height + _CHIP_GAP) / rows
        return min(full_width + _CHIP_GAP, across), min(full_height + _CHIP_GAP, down)

    def roominess(rows: int) -> float:
        across, down = pitch(rows)
        return min((across - _CHIP_GAP) / full_width * 1.2, (down - _CHIP_GAP) / full_height * 1.2, 1)

    rows = max(range(1, count + 1), key=roominess)
    columns, (across, down) = math.ceil(count / rows), pitch(rows)
    gap = min(_CHIP_GAP, across / 2, down / 2)
    left = box.x + (box.width + gap - columns * across) * SHARES[box.align]
    top = box.y + (box.height + gap - rows * down) * SHARES[box.valign]
    widest = max(sum(width_of(char, box.font, box.bold) for char in label.upper()) for label in labels) or 1
    alike = box.model_copy(update={"size": min(box.size, (across - gap) * 0.82 * POINTS_PER_MM / widest)})
    for number, label in enumerate(labels):
        tile = Area(left + number % columns * across, top + number // columns * down, across - gap, down - gap)
        if fill:
            yield Fill(tile, fill, box.radius)
        yield _text(alike, tile.inset(tile.width / 14, 0), label, "center", "middle")
