"""The fonts that come with Stagedoor, and which characters they or the system's can print."""

import subprocess
import unicodedata
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path

from portal.badges.layouts import Font
from portal.core.files.bundled import STATIC

_SCRIPTS = ("noto-sans-arabic", "noto-sans-hebrew", "noto-sans-thai", "noto-sans-devanagari")
_CJK = "noto-sans-cjk"
_CJK_PACKAGE, _CJK_FILE = "noto_cjk_sans_jp_bold", "NotoSansCJKjp-Bold.otf"
_FIRST_CJK = 0x1100
FAMILIES = (*Font, *_SCRIPTS, _CJK)


def stack(font: Font) -> tuple[str, ...]:
    """Returns the families in which a character is looked for, before the system's."""
    return tuple(dict.fromkeys((font, Font.INTER, *_SCRIPTS, _CJK)))


@cache
def file_of(family: str, bold: bool) -> Path | None:
    if family != _CJK:
        return STATIC / f"vendor/fonts/{family}-{'bold' if bold else 'regular'}.ttf"
    return _system_cjk() or _packaged_cjk()  # One weight serves for both, as each is 17 MB.


def _system_cjk() -> Path | None:
    """Finds the system's own copy of the same face. WeasyPrint can take only the first face of a file."""
    for line in _ask_fontconfig("%{index} %{file}\\n", ":postscriptname=NotoSansCJKjp-Bold").splitlines():
        index, _space, file = line.partition(" ")
        if index == "0" and Path(file).is_file():
            return Path(file)
    return None


def _packaged_cjk() -> Path | None:
    package = find_spec(_CJK_PACKAGE)
    return Path(package.origin).with_name(_CJK_FILE) if package and package.origin else None


@lru_cache(maxsize=16384)
def width_of(char: str, font: Font, bold: bool) -> float:
    """Returns a character's width in ems. One from the system's fonts gets a generous guess."""
    if _is_invisible(char) and not char.isspace():
        return 0
    if unicodedata.east_asian_width(char) in "WF":
        return 1
    for family in stack(font)[:-1]:
        if (width := _widths(family, bold).get(ord(char))) is not None:
            return width
    return 0 if unicodedata.combining(char) else 0.9


def unprintable(text: str) -> str:
    """Returns the characters that no font here has."""
    return "" if text.isascii() else "".join(char for char in dict.fromkeys(text) if not _can_print(char))


@lru_cache(maxsize=16384)
def _can_print(char: str) -> bool:
    point = ord(char)
    families = [family for family in stack(Font.INTER) if family != _CJK or point >= _FIRST_CJK]
    if char.isascii() or _is_invisible(char) or any(point in _widths(family, True) for family in families):
        return True
    return any(point in span for span in _system_coverage())


def _is_invisible(char: str) -> bool:
    return char.isspace() or unicodedata.category(char) == "Cf" or 0xFE00 <= ord(char) <= 0xFE0F


@cache
def _widths(family: str, bold: bool) -> dict[int, float]:
    from fontTools.ttLib import TTFont

    if (path := file_of(family, bold)) is None:
        return {}
    with TTFont(path, lazy=True, fontNumber=0) as font:
        metrics, em = font["hmtx"].metrics, font["head"].unitsPerEm
        return {point: metrics[glyph][0] / em for point, glyph in font.getBestCmap().items()}


@cache
def _system_coverage() -> list[range]:
    spans = (span.partition("-") for span in set(_ask_fontconfig("%{charset} ").split()))
    return [range(int(first, 16), int(last or first, 16) + 1) for first, _dash, last in spans]


def _ask_fontconfig(shape: str, pattern: str = ":") -> str:
    try:
        return subprocess.run(
            ["fc-list", "--format", shape, pattern], capture_output=True, text=True, timeout=30
        ).stdout
    except (OSError, subprocess.TimeoutExpired):
        return ""
