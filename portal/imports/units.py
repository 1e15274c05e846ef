"""Reads a list of numbered units: a column of numbers, and perhaps one of states."""

import re
from collections.abc import Sequence
from typing import IO

from pydantic import BaseModel

from portal.core.fields import MAX_NAME, tidy_line
from portal.core.i18n.folding import fold
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.gear import units
from portal.gear.models import UnitStatus
from portal.gear.units import UnitFields
from portal.imports.tables.reading import read_table
from portal.imports.tables.table import Row, Table

MAX_REQUEST_BYTES = 10 * 2**20

# The likeliest first: a list can have both the number on the sticker and the maker's serial number.
_NUMBER_WORDS = ("number", "nummer", "nr", "no", "unit", "label", "asset", "inventarnummer", "barcode", "code", "id")
_SERIAL_WORDS = ("serial", "seriennummer", "serienummer")
_STATE_WORDS = ("status", "state", "condition", "zustand", "staat", "toestand")
_STATES = {
    UnitStatus.LOST: "lost,missing,verloren,fehlt,kwijt,vermist",
    UnitStatus.DAMAGED: "damaged,broken,defect,defekt,kaputt,beschadigt,kapot,beschadigd",
    UnitStatus.AVAILABLE: ",ok,good,new,available,in stock,out,lent,gut,neu,auf lager,goed,nieuw,op voorraad",
}
_STATE_OF = {word: state for state, words in _STATES.items() for word in words.split(",")}
_LOST_DIGITS = re.compile(r"\d[.,]\d+E\+\d+")


class RowProblem(BaseModel):
    row: int
    message: str


class UnitImport(BaseModel):
    created: int
    unchanged: int
    problems: list[RowProblem]


def import_units(festival: Festival, item: Item, file: IO[bytes]) -> UnitImport:
    """Adds the units that the item lacks. Those that it has stay as they are."""
    table = read_table(file, _score)
    if len(table.rows) > units.MOST_AT_ONCE:
        raise invalid("file", _("Add at most %(limit)s units at a time.", limit=units.MOST_AT_ONCE))
    number_at, state_at = _columns(table)
    read = [_unit_in(row, number_at, state_at) for row in _without_title(table)]
    good = [each for each in read if isinstance(each, UnitFields)]
    created = len(units.add_many(festival, item, good))
    problems = [each for each in read if isinstance(each, RowProblem)]
    return UnitImport(created=created, unchanged=len(good) - created, problems=problems)


def _words(cell: str) -> list[str]:
    """A cell with a digit, such as "Unit 7", is no heading."""
    return [] if any(map(str.isdigit, cell)) else re.findall(r"\w+", fold(cell))


def _score(cells: Sequence[str]) -> int:
    return sum(any(word in (*_NUMBER_WORDS, *_SERIAL_WORDS) for word in _words(cell)) for cell in cells)


def _columns(table: Table) -> tuple[int, int | None]:
    if table.header is None and table.width > 1:
        raise invalid("file", _("It is not clear which column has the numbers. Give it the heading “Number”."))
    if table.header is None:
        return 0, None
    headings = [_words(cell) for cell in table.header.cells]
    plain = [words if set(words).isdisjoint(_SERIAL_WORDS) else [] for words in headings]
    number_at = _first_with(plain, _NUMBER_WORDS)
    return _first_with(headings, _SERIAL_WORDS) or 0 if number_at is None else number_at, _first_with(
        headings, _STATE_WORDS
    )


def _first_with(headings: Sequence[Sequence[str]], words: Sequence[str]) -> int | None:
    return next((at for word in words for at, heading in enumerate(headings) if word in heading), None)


def _without_title(table: Table) -> list[Row]:
    """Leaves out a heading that we do not know, such as "Radios" above R-1 and R-2."""
    first, *rest = [any(map(str.isdigit, row.cell(0))) for row in table.rows]
    return table.rows[1:] if table.header is None and not first and rest and all(rest) else table.rows


def _unit_in(row: Row, number_at: int, state_at: int | None) -> UnitFields | RowProblem:
    number, state = tidy_line(row.cell(number_at)), "" if state_at is None else row.cell(state_at)
    if not number:
        message = _("This row has no number.")
    elif len(number) > MAX_NAME:
        message = _("Use at most %(limit)s characters.", limit=MAX_NAME)
    elif _LOST_DIGITS.fullmatch(number):
        message = _("The spreadsheet has rounded %(number)s. Format the column as text.", number=number)
    elif fold(state) not in _STATE_OF:
        message = _("“%(word)s” is no state. Write lost or damaged, or leave it empty.", word=state[:40])
    else:
        return UnitFields(number=number, status=_STATE_OF[fold(state)])
    return RowProblem(row=row.number, message=message)
