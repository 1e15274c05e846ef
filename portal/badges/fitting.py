"""Chooses the largest type size at which a text fits its box."""

import math

from portal.badges.fonts import width_of
from portal.badges.marks import POINTS_PER_MM, Setting

PADDING = 0.1  # In ems above and below, for accents.
_SMALLEST = 2.0
_WHOLE_WORDS_DOWN_TO = 7.0  # Below this, breaking inside a long word reads better than shrinking further.
_SHORT_WORD = 12  # In ems. One this short is never broken.
_SLACK = 1.02  # For kerning, which the widths leave out.


def line_height(text: str) -> float:
    """Returns the line height that a text needs.

    Arabic, Indic scripts, Thai and Vietnamese stack marks above and below their letters.
    """
    is_tall = any(0x300 <= point < 0x370 or 0x590 <= point < 0x1F00 for point in map(ord, text))
    return 1.55 if is_tall else 1.15


def fitting_size(setting: Setting) -> float:
    """Returns the largest size, in points, at which the text fits its box."""

    def width(word: str) -> float:
        return sum(width_of(char, setting.font, setting.bold) for char in word) * _SLACK

    paragraphs = [[width(word) for word in line.replace("-", "- ").split()] for line in setting.text.split("\n")]
    widest = max((word for words in paragraphs for word in words), default=0)
    size, spacing, space = setting.size, line_height(setting.text), width(" ")
    while size > _SMALLEST:
        line = setting.width * POINTS_PER_MM / size
        if widest <= line or (size <= _WHOLE_WORDS_DOWN_TO and widest > _SHORT_WORD):
            lines = sum(_lines(words, line, space) for words in paragraphs)
            if (lines * spacing + 2 * PADDING) * size <= setting.height * POINTS_PER_MM:
                break
        size *= 0.96
    return round(size, 2)


def _lines(words: list[float], line: float, space: float) -> int:
    lines, used = 0, math.inf
    for word in words:
        used += space + word
        if used > line:
            lines, used = lines + math.ceil(word / line), word % line
    return max(1, lines)
