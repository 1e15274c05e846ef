"""Chooses the largest type size at which a text fits its box."""

import math
import unicodedata
from functools import cache, lru_cache

from PIL import ImageFont

from portal.core.bundled import STATIC

LINE_HEIGHT = 1.15
_POINTS_PER_MM = 72 / 25.4
_SMALLEST = 3.0
_WHOLE_WORDS_DOWN_TO = 9.0  # Below this, breaking inside a word reads better than shrinking further.


def fitting_size(text: str, width_mm: float, height_mm: float, largest: float) -> float:
    """In points, for the bold face, which is the wider one."""
    words = [sum(map(_width_of, word)) for word in text.replace("-", "- ").split()]
    size = largest
    while size > _SMALLEST:
        line = width_mm * _POINTS_PER_MM / size
        whole = size <= _WHOLE_WORDS_DOWN_TO or max(words, default=0) <= line
        if whole and _lines(words, line) * size * LINE_HEIGHT <= height_mm * _POINTS_PER_MM:
            break
        size -= 0.5
    return size


def _lines(words: list[float], line: float) -> int:
    lines, used = 0, math.inf
    for word in words:
        used += _width_of(" ") + word
        if used > line:
            lines, used = lines + math.ceil(word / line), word % line
    return lines


@lru_cache(maxsize=4096)
def _width_of(char: str) -> float:
    """In ems. Scripts that the bundled font lacks come from the system's fonts, and get a generous guess."""
    if unicodedata.combining(char):
        return 0
    if ord(char) < 0x530 or 0x1E00 <= ord(char) < 0x2100:
        return _font().getlength(char) / 1000
    return 1.05 if unicodedata.east_asian_width(char) in "WF" else 0.75


@cache
def _font() -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(STATIC / "vendor/fonts/inter-bold.ttf", 1000)
