"""The shades in which pages show a festival's colour, so that text stays readable whichever it has chosen."""

import colorsys
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

WHITE, BLACK = "#ffffff", "#000000"
DARK_CARD = "#262626"  # The lightest ground of the dark theme.
_STEPS = 100


class Shades(NamedTuple):
    """Each becomes the CSS variable `--look-` and its name."""

    fill: str  # Of buttons. It is the colour itself.
    on_fill: str
    fill_in_the_dark: str  # Of buttons in the dark theme, and of the menu's current entry.
    on_fill_in_the_dark: str
    accent: str  # Of ticks, bars and outlines. White is readable on it.
    accent_in_the_dark: str
    link: str
    link_in_the_dark: str
    menu: str  # The sidebar's ground.


def contrast(one: str, other: str) -> float:
    """Returns the contrast ratio of WCAG 2, from 1 to 21. Text needs 4.5, and a control's outline 3."""
    darker, lighter = sorted((_luminance(one), _luminance(other)))
    return (lighter + 0.05) / (darker + 0.05)


def ink_on(colour: str) -> str:
    """Returns white if that is readable on a colour, and else black, which then is."""
    return WHITE if contrast(colour, WHITE) >= 4.5 else BLACK


@lru_cache(maxsize=64)
def shades_of(colour: str) -> Shades:
    in_the_dark = _moved(colour, 1, lambda shade: contrast(shade, DARK_CARD) >= 3)
    hue, _lightness, saturation = colorsys.rgb_to_hls(*_channels(colour))
    return Shades(
        fill=colour,
        on_fill=ink_on(colour),
        fill_in_the_dark=in_the_dark,
        on_fill_in_the_dark=ink_on(in_the_dark),
        accent=_moved(colour, 0, lambda shade: contrast(shade, WHITE) >= 5),
        accent_in_the_dark=_moved(in_the_dark, 0, lambda shade: contrast(shade, WHITE) >= 4.5),
        link=_moved(colour, 0, lambda shade: contrast(shade, WHITE) >= 6.5),
        link_in_the_dark=_moved(colour, 1, lambda shade: contrast(shade, DARK_CARD) >= 7),
        menu=_written(colorsys.hls_to_rgb(hue, 0.09, min(saturation, 0.3))),
    )


def _moved(colour: str, lightness: float, is_enough: Callable[[str], bool]) -> str:
    """Returns the first shade on the way to black (0) or white (1) that is enough. The hue stays."""
    hue, start, saturation = colorsys.rgb_to_hls(*_channels(colour))
    way = (start + (lightness - start) * step / _STEPS for step in range(_STEPS + 1))
    return next(filter(is_enough, (_written(colorsys.hls_to_rgb(hue, each, saturation)) for each in way)))


def _luminance(colour: str) -> float:
    red, green, blue = (
        each / 12.92 if each <= 0.04045 else ((each + 0.055) / 1.055) ** 2.4 for each in _channels(colour)
    )
    return float(0.2126 * red + 0.7152 * green + 0.0722 * blue)


def _channels(colour: str) -> tuple[float, float, float]:
    red, green, blue = bytes.fromhex(colour[1:])
    return red / 255, green / 255, blue / 255


def _written(channels: tuple[float, float, float]) -> str:
    return "#" + bytes(round(each * 255) for each in channels).hex()
