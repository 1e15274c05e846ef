"""Numbers as the reader's language writes them."""

from decimal import Decimal
from functools import cache

from portal.core.i18n.languages import ENGLISH, current_language


def number(value: float | Decimal) -> str:
    """Writes 1,234.5 in English, and 1.234,5 in German."""
    return _local(f"{value:,}")


def brief_number(value: float) -> str:
    """Writes a number with no needless decimals, as for hours: 4 or 7.5."""
    return _local(f"{value:g}")


def money(amount: float | Decimal) -> str:
    """Writes an amount with its cents: 1,234.50."""
    return _local(f"{amount:,.2f}")


def _local(english: str) -> str:
    language = current_language()
    return english if language == ENGLISH else english.translate(_symbols(language))


@cache
def _symbols(language: str) -> dict[int, str]:
    """Babel's own formatting is too slow for a table of thousands of cells."""
    from babel.numbers import get_decimal_symbol, get_group_symbol

    return {ord(","): get_group_symbol(language), ord("."): get_decimal_symbol(language)}
