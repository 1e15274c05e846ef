"""Shows a number as a spreadsheet's format does: 123 as `000123`, 4791234567 as `+47 912 34 567`."""

import operator
import re
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache
from typing import NamedTuple

_LONGEST_FORMAT = 255
_SYMBOL = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|general|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)(-?\d+(?:\.\d+)?)\]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_DIGITS = ("0", "#", "?")
_NOT_FOR_DIGITS = re.compile(r"[dmyhse@]", re.IGNORECASE)  # Dates, powers of ten, and text.


class _Section(NamedTuple):
    condition: tuple[str, float] | None
    symbols: tuple[str, ...]


def shown(value: float, code: str) -> str | None:
    """Returns None where the format says nothing about digits, as for dates, fractions and powers of ten."""
    if value >= 0 and value == int(value) and not code.strip("0"):  # Most are of this kind, and a list can be long.
        return str(int(value)).zfill(len(code))
    sections = _sections(code)
    if not sections:
        return None
    section, sign = _section_for(value, sections)
    symbols = section.symbols
    if any(map(_NOT_FOR_DIGITS.fullmatch, symbols)) or ("/" in symbols and "?" in symbols):
        return None
    if not any(symbol in _DIGITS for symbol in symbols):
        plain = f"{abs(value):.15g}"
        is_general = any(symbol.lower() == "general" for symbol in symbols)
        text = "".join(plain if symbol.lower() == "general" else _literal(symbol) for symbol in symbols)
        return sign + text.strip() if is_general else None
    return sign + _with_digits(Decimal(f"{abs(value):.15g}"), symbols).strip()


@lru_cache(maxsize=256)
def _sections(code: str) -> list[_Section]:
    if len(code) > _LONGEST_FORMAT:
        return []
    sections = [_Section(None, ())]
    for symbol in _SYMBOL.findall(code):
        if symbol == ";":
            sections.append(_Section(None, ()))
        elif condition := _CONDITION.fullmatch(symbol):
            sections[-1] = sections[-1]._replace(condition=(condition[1], float(condition[2])))
        else:
            sections[-1] = sections[-1]._replace(symbols=(*sections[-1].symbols, symbol))
    return [section for section in sections[:3] if "@" not in section.symbols]


def _section_for(value: float, sections: list[_Section]) -> tuple[_Section, str]:
    """Without conditions, the sections are for positive numbers, negative ones and zero."""
    sign = "-" if value < 0 else ""
    if sections[0].condition:
        fitting = (
            each for each in sections if not each.condition or _COMPARISONS[each.condition[0]](value, each.condition[1])
        )
        return next(fitting, _Section(None, ())), sign
    if value < 0 and len(sections) > 1:
        return sections[1], ""
    return sections[2 if value == 0 and len(sections) > 2 else 0], sign


def _with_digits(number: Decimal, symbols: tuple[str, ...]) -> str:
    point = symbols.index(".") if "." in symbols else len(symbols)
    before, after = symbols[:point], symbols[point + 1 :]
    places = [symbol for symbol in after if symbol in _DIGITS]
    if len(places) > 12:
        return str(number)
    number *= 100 if "%" in symbols else 1
    whole, _point, decimals = f"{number.quantize(Decimal(10) ** -len(places), ROUND_HALF_UP):f}".partition(".")
    decimals = decimals.rstrip("0").ljust(places.count("0"), "0")
    left = iter(decimals)
    fraction = "".join(next(left, "") if symbol in _DIGITS else _literal(symbol) for symbol in after)
    return _whole_part(whole, before) + ("." if decimals else "") + fraction


def _whole_part(digits: str, symbols: tuple[str, ...]) -> str:
    """Fills the places from the right. The first one takes all the digits that are left."""
    places = [index for index, symbol in enumerate(symbols) if symbol in _DIGITS]
    digits = digits.lstrip("0")
    if not places:
        return "".join(map(_literal, symbols)) + digits
    if "," in symbols[places[0] : places[-1]]:
        before, after = symbols[: places[0]], symbols[places[-1] + 1 :]
        return "".join([*map(_literal, before), f"{int(digits or 0):,}", *map(_literal, after)])
    parts = []
    for index, symbol in reversed(list(enumerate(symbols))):
        if symbol in _DIGITS:
            digits, taken = ("", digits) if index == places[0] else (digits[:-1], digits[-1:])
            parts.append(taken or ("0" if symbol == "0" else ""))
        else:
            parts.append(_literal(symbol))
    return "".join(reversed(parts))


def _literal(symbol: str) -> str:
    if len(symbol) == 1:
        return "" if symbol == "," else symbol
    if symbol.startswith("[$"):  # A currency, and its country.
        return symbol[2:-1].partition("-")[0]
    return {'"': symbol[1:-1], "\\": symbol[1:]}.get(symbol[0], "")  # The others are colours and padding.
