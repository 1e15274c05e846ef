"""What would spoil a badge: a code that will not scan, texts on top of each other, or a character without a glyph."""

from collections.abc import Iterable, Iterator
from itertools import combinations
from textwrap import shorten
from typing import Any

from portal.badges.code128 import code128_modules
from portal.badges.fonts import unprintable
from portal.badges.layouts import WHITE, Box, BoxKind, Layout, Side
from portal.badges.marks import Composed
from portal.badges.qr import qr_modules
from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.festivals.models import Festival
from portal.participants.models import Participant

_CODES = (BoxKind.QR, BoxKind.CODE128)
_SMALLEST_MODULE = 0.6  # Millimetres. A phone's camera needs about this at arm's length.
_THINNEST_BAR = 0.19
_LEAST_CONTRAST = 4.5


def warnings_for(layout: Layout, code: str) -> list[str]:
    found = [] if any(box.kind in _CODES for box in layout.boxes) else [_("This badge has no code to scan.")]
    for side in (layout.front, layout.back):
        for number, box in enumerate(side.boxes):
            if box.kind in _CODES:
                found += [*_too_small(box, code), *_hard_to_see(layout, side, number)]
        texts = [box for box in side.boxes if box.kind is BoxKind.TEXT and box.text]
        if any(one.overlaps(other) for one, other in combinations(texts, 2)):
            found.append(_("Two text boxes overlap, so a long text may run into the other."))
        found += _hidden_texts(side)
    return list(dict.fromkeys(found))


def missing_glyphs(badges: Iterable[Composed]) -> list[dict[str, Any]]:
    said = ((each.badge, "".join(setting.text for setting in each.settings)) for each in badges)
    return _lacking((badge.participant_id, badge.name, text) for badge, text in said)


def unprintable_names(festival: Festival) -> list[dict[str, Any]]:
    names = db.session.execute(Participant.of(festival.id).with_only_columns(Participant.id, Participant.name))
    return _lacking((participant_id, name, name) for participant_id, name in names)


def _lacking(texts: Iterable[tuple[int, str, str]]) -> list[dict[str, Any]]:
    return [
        {"participant_id": participant_id, "name": name, "characters": characters, "advice": advice(characters)}
        for participant_id, name, text in texts
        if (characters := unprintable(text))
    ]


def advice(characters: str) -> str:
    point = ord(characters[0])
    is_emoji = 0x1F000 <= point < 0x1FB00 or 0x2600 <= point < 0x27C0
    return _(
        "No font has %(points)s. Install one that does on the server (on Debian or Ubuntu, try %(package)s), "
        "and restart Stagedoor.",
        points=", ".join(f"U+{ord(char):04X}" for char in characters[:5]),
        package="fonts-symbola" if is_emoji else "fonts-hanazono" if 0x20000 <= point < 0x40000 else "fonts-noto-core",
    )


def _hidden_texts(side: Side) -> Iterator[str]:
    for under, over in combinations(side.boxes, 2):
        hides = over.kind in (*_CODES, BoxKind.PHOTO) or over.fill or over.image_id
        if hides and under.text and under.overlaps(over):
            yield _(
                "A box covers the text “%(text)s”. Move one of them.", text=shorten(under.text, 40, placeholder="…")
            )


def _too_small(box: Box, code: str) -> Iterator[str]:
    if box.kind is BoxKind.QR:
        if min(box.width, box.height) < (least := len(qr_modules(code)) * _SMALLEST_MODULE):
            yield _("The QR code is too small to scan well. Make it at least %(size).0f mm.", size=least + 0.5)
    elif box.width < (least := len(code128_modules(code) or []) * _THINNEST_BAR):
        yield _("The barcode is too narrow to scan well. Make it at least %(size).0f mm wide.", size=least + 0.5)


def _hard_to_see(layout: Layout, side: Side, number: int) -> Iterator[str]:
    box = side.boxes[number]
    on_something = side.artwork_id or any(box.overlaps(other) for other in side.boxes[:number])
    if any(box.overlaps(other) for other in side.boxes[number + 1 :]):
        yield _("A box covers the code or its quiet zone. Move it away.")
    if on_something and not box.fill:
        yield _("The code has no quiet zone, as what lies behind it shows through. Give it a white fill.")
    grounds = {
        "fixed": [],
        "type": list(layout.type_colours.values()),
        "group": [each.colour for each in layout.group_colours],
    }[box.fill_by] + [box.fill or WHITE]
    if min(map(_luminance, grounds)) + 0.05 < _LEAST_CONTRAST * (_luminance(box.colour) + 0.05):
        yield _("The code has too little contrast. Make it dark on a light fill.")


def _luminance(colour: str) -> float:
    red, green, blue = (float((part / 255) ** 2.2) for part in bytes.fromhex(colour[1:]))
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue
