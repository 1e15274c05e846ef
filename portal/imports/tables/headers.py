"""Finds the header among a table's first rows: under titles and a cover's labels, and on one row or two."""

import re
from collections import Counter
from collections.abc import Sequence

from portal.core.i18n.folding import fold
from portal.imports.tables.findings import Skipped, SkipReason
from portal.imports.tables.table import HEADER_WITHIN, HeaderScore, Row, Table

# In a header, these say that the column is about someone other than the row's person.
SOMEONE_ELSE = re.compile(
    r"emergency|next of kin|\bice\b|parent|guardian|manager|supervisor|\blead|\bagent|referen|referr|sponsor|\bhost"
    r"|partner|ed by\b|\bby$|notfall|\beltern|erziehungs|vorgesetz|\bnood|\bouder|voogd|urgence|responsable|emergencia"
    r"|parorende|foresatt|anhorig|malsman|buyer|purchaser|booker|billing|invoice|kaufer|besteller|rechnung|koper"
    r"|acheteur|comprador|organi[sz]er"
)
_LABEL = re.compile(
    r"(tour |contact |band |company |artist )?(band|act|artist|company|supplier|name|contact|manager|phone|mobile|tel"
    r"|e-?mail|address|arrival|departure|date|venue|stage|event|festival|notes?|firma|kunstler|ansprechpartner(in)?"
    r"|kontakt|telefon|handy|adresse|anreise|ankunft|abreise|datum|naam|bedrijf|contactpersoon|telefoon|aankomst|nom"
    r"|groupe|telephone|arrivee|nombre|grupo|empresa|telefono|fecha|llegada|navn|namn|mobil|e-?post|ankomst|dato)\.?"
)


def split_header(rows: list[Row], score: HeaderScore) -> Table:
    """Splits rows into a header and the rest.

    The header is the row near the top with most known headers. Titles above it and repeats of it are skipped.
    """
    top = rows[:HEADER_WITHIN]
    scores = [score(row.cells) for row in top]
    scores = [0 if points and _is_label_and_value(top, at, score) else points for at, points in enumerate(scores)]
    if not any(scores):
        return Table(rows)
    first = last = scores.index(max(scores))
    header = rows[first]
    if joined := _with_row_below(rows, first, score):
        header, last = joined, first + 1
    elif joined := _with_row_above(rows, first, score):
        header, first = joined, first - 1
    table = Table([], header, above=rows[:first], header_rows=rows[first : last + 1])
    table.skipped = [Skipped.of(row.number, row.cells, SkipReason.TITLE) for row in table.above]
    repeats = [row.cells for row in table.header_rows]
    for row in rows[last + 1 :]:
        if row.cells in repeats:
            table.skipped.append(Skipped.of(row.number, row.cells, SkipReason.HEADER))
        else:
            table.rows.append(row)
    return table


def is_cover(table: Table) -> bool:
    """Tells whether a sheet is a form with labels down its side, rather than a list."""
    return table.header is None and sum(map(_is_labelled, table.rows[:HEADER_WITHIN])) * 2 >= max(len(table.rows), 3)


def _is_label_and_value(rows: list[Row], at: int, score: HeaderScore) -> bool:
    """As "Name | Pat Lowe" is, between "Band | Moth Parade" and "Phone | 07700 900123"."""
    label, *values = filter(None, rows[at].cells)
    if not values or score(rows[at].cells) > score([label]):
        return False
    if label.endswith(":"):
        return not values[0].endswith(":")
    below = [row for row in rows[at + 1 : at + 3] if _is_labelled(row) and row.cells != rows[at].cells]
    is_amid_labels = at > 0 and _is_labelled(rows[at - 1]) and rows[at - 1].number == rows[at].number - 1
    # Without a label below, only a value that looks like a name tells it from a header under a title.
    return any(_LABEL.fullmatch(fold(next(filter(None, row.cells))).rstrip(" :")) for row in below) or (
        is_amid_labels and " " in values[0] and values[0].istitle()
    )


def _is_labelled(row: Row) -> bool:
    label, *values = filter(None, row.cells)
    return bool(values) and (label.endswith(":") or _LABEL.fullmatch(fold(label[:40])) is not None)


def _with_row_below(rows: list[Row], at: int, score: HeaderScore) -> Row | None:
    if at + 1 == len(rows) or not _could_be_headers(rows[at + 1]):
        return None
    upper, lower = rows[at], rows[at + 1]
    joined = _joined(upper, lower, upper.cells, score)
    # "Meals" over "Fri" and "Sat" adds no known header, but is one cell over several, with nothing under the others.
    filled = [n for n, cell in enumerate(lower.cells) if cell and cell != upper.cell(n)]
    only_subdivides = len(filled) > 1 and any(not upper.cell(n) for n in filled) and filled[0] > 0
    gain = score(joined.cells) - score(upper.cells)
    return joined if gain > 0 or (gain == 0 and only_subdivides) else None


def _with_row_above(rows: list[Row], at: int, score: HeaderScore) -> Row | None:
    if at == 0 or rows[at - 1].number != rows[at].number - 1 or not _could_be_headers(rows[at - 1]):
        return None
    upper, lower = rows[at - 1], rows[at]
    if not any(upper.cells[1:]):  # A title.
        return None
    joined = _joined(upper, lower, lower.cells, score)
    names = [cell.casefold() for cell in lower.cells if cell]
    tells_apart = len(set(names)) < len(names) or any(SOMEONE_ELSE.search(fold(cell)) for cell in upper.cells[1:])
    points = score(joined.cells)
    return joined if points > score(lower.cells) or (points and tells_apart and not _is_labelled(upper)) else None


def _could_be_headers(row: Row) -> bool:
    return not any(re.search(r"@|\d{5}|\d{3} \d{3}", cell) for cell in row.cells)


def _joined(upper: Row, lower: Row, known: Sequence[str], score: HeaderScore) -> Row:
    """An upper cell reaches over the empty ones to its right. A lower one that says enough by itself stands alone."""
    uses = Counter(cell.casefold() for cell in lower.cells)
    cells, over = [], ""
    for n in range(max(len(upper.cells), len(lower.cells))):
        below = lower.cell(n)
        over = upper.cell(n) or (over if below else "")
        if not (over and below) or over == below:
            cells.append(below or over)
            over = ""
            continue
        is_known = score([*known, below]) > score(known)
        says_enough = is_known and uses[below.casefold()] == 1 and not SOMEONE_ELSE.search(fold(over))
        cells.append(below if says_enough else f"{over.rstrip(':')}: {below}")
    return Row(lower.number, cells)
