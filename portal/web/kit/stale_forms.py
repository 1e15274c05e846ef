"""Merges what someone changed in a form with what others have saved since it was opened.

A form that edits something carries what it showed, encrypted, since that can hold fields which have no input.
All of this works on the inputs' texts, so it does not matter what a view makes of them afterwards.
"""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from werkzeug.datastructures import MultiDict

from portal.core.i18n.translation import _
from portal.core.problems import Problem
from portal.core.security.keys import seal, unseal

FIELD = "form_shown"
_CELL = re.compile(r"(?P<rows>.+?)\.(?P<number>\d+)\.(?P<cell>.+)")

Texts = MultiDict[str, str]
Row = dict[str, list[str]]


@dataclass
class Merged:
    values: Texts
    clashes: list[str] = field(default_factory=list)  # The inputs, and lists of rows, that both have changed.


def sealed(shown: Texts) -> str:
    return seal(json.dumps(list(shown.items(multi=True)), ensure_ascii=True)).decode()


def unsealed(text: str) -> Texts:
    try:
        return MultiDict([(name, value) for name, value in json.loads(unseal(text.encode(errors="replace")))])
    except (Problem, ValueError, TypeError):
        raise Problem(400, "stale_page", _("This page is out of date. Reload it and try again.")) from None


def merge(shown: Texts, typed: Texts, stored: Texts, lists: set[str]) -> Merged:
    """Returns what was typed, with today's value in each input that its user left alone.

    `lists` names the fields that are lists of objects, which are merged row by row.
    """
    merged, with_rows = Merged(typed.copy()), set()
    for name in typed:
        if (cell := _CELL.fullmatch(name)) and cell["rows"] in lists:
            with_rows.add(cell["rows"])
            continue
        before, mine, theirs = (_plain(name, each.getlist(name)) for each in (shown, typed, stored))
        if theirs in (before, mine):
            continue
        if name.endswith("[]"):
            kept = [each for each in theirs if each in mine or each not in before]
            merged.values.setlist(name, ["", *kept, *(each for each in mine if each not in before + kept)])
        elif _is_untouched(mine, before):
            merged.values.setlist(name, theirs or [""])
        else:
            merged.clashes.append(name)
    for name in sorted(with_rows):
        _merge_rows(merged, name, *(_rows(name, each) for each in (shown, typed, stored)))
    return merged


def with_parts_of(texts: Texts, other: Texts, names: list[str]) -> Texts:
    """Returns the texts, with these inputs or lists of rows as they are in the other."""

    def is_named(name: str) -> bool:
        return any(name == each or name.startswith(f"{each}.") for each in names)

    own = [pair for pair in texts.items(multi=True) if not is_named(pair[0])]
    return MultiDict(own + [pair for pair in other.items(multi=True) if is_named(pair[0])])


def _plain(name: str, texts: list[str]) -> list[str]:
    """Leaves out what a browser adds: its own line ends, and the hidden input before a switch or a list."""
    return [text.replace("\r\n", "\n") for text in (texts if name.endswith("[]") else texts[-1:]) if text]


def _is_untouched(mine: list[str], before: list[str]) -> bool:
    return mine == before or (mine == ["false"] and not before)  # A switch sends "false" for what was not set.


def _rows(name: str, texts: Texts) -> list[Row]:
    rows: dict[str, Row] = {}
    for key, values in texts.lists():
        if (cell := _CELL.fullmatch(key)) and cell["rows"] == name:
            rows.setdefault(cell["number"], {})[cell["cell"]] = _plain(key, values)
    return [row for row in rows.values() if any(row.values())]


def _merge_rows(merged: Merged, name: str, before: list[Row], mine: list[Row], theirs: list[Row]) -> None:
    """Rows that start alike, as with one title or one id, are versions of one row. The stored order is kept."""
    if theirs == before:
        return
    left = [row for row in before if not any(_shows(each, row) for each in mine)]  # Changed or removed by the user.
    made = [row for row in mine if not any(_shows(row, each) for each in before)]
    rows, clashes, has_others = [], False, False
    for row in theirs:
        if row in before and row not in left:
            rows.append(row)
        elif own := _take(made, partial(_starts_like, row=row)):
            old = _take(left, partial(_starts_like, own)) or {}
            changed = {cell: texts for cell, texts in own.items() if not _is_untouched(texts, old.get(cell, []))}
            clashes |= any(row.get(cell, []) not in (texts, old.get(cell, [])) for cell, texts in changed.items())
            rows.append(own | row | changed)
        elif row in left:
            left.remove(row)
        else:
            rows.append(row)
            has_others = True
    if clashes or (left and (made or has_others)):  # What is left, both have changed or removed.
        merged.clashes.append(name)
    rows += made
    cells = [
        (f"{name}.{number}.{cell}", text)
        for number, row in enumerate(rows)
        for cell, texts in row.items()
        for text in texts or [""]
    ]
    merged.values = with_parts_of(merged.values, MultiDict(cells), [name])


def _starts_like(typed: Row, row: Row) -> bool:
    return _shows(dict([next(iter(typed.items()))]), row)


def _take(rows: list[Row], is_wanted: Callable[[Row], bool]) -> Row | None:
    return next((rows.pop(number) for number, row in enumerate(rows) if is_wanted(row)), None)


def _shows(typed: Row, row: Row) -> bool:
    """A form need not have an input for each of a row's fields."""
    return all(_is_untouched(texts, row.get(cell, [])) for cell, texts in typed.items())
