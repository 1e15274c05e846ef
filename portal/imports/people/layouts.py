"""Settles what a list's header is, where the known words alone would mislead or do not tell."""

import re

from portal.imports.people import contents, nobody, typed_lines
from portal.imports.people.columns import NAMES, guess_columns, has_names, is_word_for_people
from portal.imports.people.vocabulary import Target, is_role
from portal.imports.tables.findings import SkipReason
from portal.imports.tables.options import Separator
from portal.imports.tables.table import Row, Table

_TITLE_WORDS = re.compile(r"fest|list|lijst|export|report|overview|sheet|open air|tour|summer|weekend", re.IGNORECASE)


def settle_header(table: Table, names_above: bool) -> None:
    """Gives the people above the header back to the list, and takes "Guests:" for the subheading that it is."""
    header = table.header
    if header is None:
        return
    candidates = _names_among(table)
    if header.cells.count("") == len(header.cells) - 1 and _is_subheading(table, header.cells[-1], candidates):
        repeats = [Row(each.row, header.cells) for each in table.skipped if each.reason is SkipReason.HEADER]
        marked = [Row(row.number, [*row.cells[:-1], row.cells[-1].rstrip(": ") + ":"]) for row in (header, *repeats)]
        table.rows = sorted([*table.above, *marked, *table.rows])
        table.skipped = [each for each in table.skipped if each.reason is SkipReason.HIDDEN]
        table.header, table.above, table.ragged_from = None, [], None
        return
    # Sorting a sheet can sink its header. And two names above a single column are hardly both titles.
    is_one_column = len(header.cells) == 1 and (len(candidates) > 1 or not table.rows)
    people = [row for row in candidates if names_above or is_one_column or _has_contact(row)]
    numbers = {row.number for row in people}
    table.rows = [*people, *table.rows]
    table.skipped = [each for each in table.skipped if each.row not in numbers]
    if not names_above:
        table.above = [row for row in table.above if row.number not in numbers]


def names_above(table: Table) -> list[Row]:
    """Returns the rows above the header that could be people as well as titles."""
    return [row for row in _names_among(table) if not _has_contact(row)]


def is_typed(table: Table, prefer_lines: bool) -> bool:
    """Tells whether text without a header is lines that someone typed, rather than cells in columns."""
    if table.text is None:
        return False
    if prefer_lines or typed_lines.has_markers(table.text):
        return True
    if table.width == 1:
        return typed_lines.has_details(table.text) and not table.text.lstrip().startswith('"')
    if table.separator is Separator.TAB or _could_be_header(table.rows[0]):
        return False
    if not re.search(r"[,;|] ", table.text):  # People type a space after a separator, and programs do not.
        return False
    columns = guess_columns(table)
    is_plain = has_names(columns) and all(column.target is not Target.FIELD for column in columns)
    is_regular = len(table.rows) > 1 and len({len(row.cells) for row in table.rows}) == 1
    return not (is_plain and _is_aligned(table)) and not is_regular and table.width <= 6


def read_as_lines(table: Table, most_rows: int, always: bool) -> None:
    """Makes cells of typed lines. Unless `always`, a column that turns out to hold only names is left as it is."""
    rows, skipped = typed_lines.read_lines(table.text or "", most_rows)
    if not always and [list(filter(None, row.cells)) for row in rows] == [row.cells[:1] for row in table.rows]:
        return
    table.rows, table.skipped = rows, skipped
    table.header, table.is_typed, table.separator = Row(0, typed_lines.HEADER), True, Separator.NONE


def guess_header(table: Table, first_row: str | None) -> None:
    """Takes the first full row for headers that we do not know, so that the user can say what they mean."""
    if len(table.rows) < 2 or table.width < 2:
        return
    at = next(n for n, row in enumerate(table.rows) if len(row.cells) * 2 > table.width)
    table.is_header_doubtful = not _has_contact(table.rows[at])
    guessed = table.is_header_doubtful and not has_names(guess_columns(table))
    if first_row == "header" or (first_row is None and guessed):
        table.set_header(at)


def _names_among(table: Table) -> list[Row]:
    if not table.above:
        return []
    names = [column.index for column in guess_columns(table) if column.target in NAMES]
    found = []
    for row in table.above:
        name = " ".join(filter(None, map(row.cell, names)))
        is_name = contents.is_full_name(name) or (_has_contact(row) and contents.is_name_part(name))
        is_labelled = any(cell.endswith(":") for cell in row.cells) or is_role(name)
        if is_name and not is_labelled and not _TITLE_WORDS.search(name) and not nobody.names_a_group(name):
            found.append(row)
    return [row for row in found if not _has_contact(row) or _fits_the_columns(row, table)]


def _is_subheading(table: Table, word: str, names: list[Row]) -> bool:
    text = table.text or ""
    is_detailed = "@" in text or typed_lines.has_markers(text)
    if word.endswith(":"):
        return bool(table.rows or names)
    has_names_above = bool(names) or any(_could_be_a_first_name(row) for row in table.above)
    return is_word_for_people(word) and (has_names_above or is_detailed)


def _could_be_a_first_name(row: Row) -> bool:
    text = row.cells[-1]
    return len(row.cells) == 1 and contents.is_name_part(text) and not _TITLE_WORDS.search(text)


def _has_contact(row: Row) -> bool:
    return any(contents.has_email(cell) or contents.is_phone(cell) for cell in row.cells)


def _fits_the_columns(row: Row, table: Table) -> bool:
    """Its address or number stands where the others' do, which a cover's contact person's seldom does."""
    tests = {Target.EMAIL: contents.has_email, Target.PHONE: contents.is_phone}
    columns = [column for column in guess_columns(table) if column.target in tests]
    has_few_words = all(len(cell.split()) > 1 or not cell or not nobody.names_a_group(cell) for cell in row.cells[:1])
    return has_few_words and any(tests[column.target](row.cell(column.index)) for column in columns)


def _could_be_header(row: Row) -> bool:
    first = next(filter(None, row.cells))
    return len(row.cells) > 1 and not _has_contact(row) and not contents.is_full_name(first)


def _is_aligned(table: Table) -> bool:
    """No column has addresses in some rows and something else in others."""
    return all(all(map(contents.has_email, each)) or "@" not in "".join(each) for each in contents.samples_of(table))
