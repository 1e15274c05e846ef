"""Reads a whole list into people and problems. Needs no database."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import IO, Literal

from pydantic import Field

from portal.core.i18n.translation import _, ngettext
from portal.credentials.codes import normalise
from portal.engine.enums import ParticipantType
from portal.imports.people.columns import Column, guess_columns, has_names, header_score, remapped
from portal.imports.people.entries import BadRow, Entry, read_entry
from portal.imports.people.vocabulary import TYPES, Target, squash
from portal.imports.tables.findings import Question, RowProblem, Skipped
from portal.imports.tables.options import TableOptions
from portal.imports.tables.reading import read_table
from portal.imports.tables.table import Row, Table, no_list


class ListOptions(TableOptions):
    participant_type: ParticipantType | None = Field(
        None, description="For new people whose row has no type, or an unknown one. Without it the former are crew."
    )
    mapping: dict[str, Target] = Field(default_factory=dict, description="What to read a column as, by its header.")
    types: dict[str, ParticipantType] = Field(default_factory=dict, description="What unknown words for a type mean.")
    statuses: dict[str, Literal["active", "cancelled"]] = Field(
        default_factory=dict, description="What unknown words for a status mean."
    )


@dataclass
class PeopleList:
    entries: list[Entry] = field(default_factory=list)
    problems: list[RowProblem] = field(default_factory=list)
    unknown_types: dict[str, RowProblem] = field(default_factory=dict)
    skipped: list[Skipped] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)  # Those that the options answer too.
    remarks: list[RowProblem] = field(default_factory=list)  # On rows that were read all the same.


def open_list(file: IO[bytes], options: ListOptions) -> tuple[Table, list[Column]]:
    table = read_table(file, header_score, options.encoding, options.sheet)
    if table.header is None and table.width == 1 and any("@" in row.cells[0] for row in table.rows):
        # Typed by hand, where only some lines have an address, and so no separator is found.
        table.rows = [Row(row.number, _name_and_address(row.cells[0])) for row in table.rows]
        table.header = Row(0, ["Name", "Email"])
    columns = guess_columns(table)
    if table.header is None and not has_names(columns) and len(table.rows) > 1 and table.width > 1:
        # Headers that we do not know: take the first full row for them, so that the user can say what they mean.
        at = next(n for n, row in enumerate(table.rows) if len(row.cells) * 2 > table.width)
        if not any("@" in cell for cell in table.rows[at].cells):
            table.header, table.rows = table.rows[at], table.rows[at + 1 :]
            columns = guess_columns(table)
    return table, remapped(columns, options.mapping)


def _name_and_address(line: str) -> list[str]:
    for word in re.split(r"[\s,;<>()]+", line):
        if "@" in word[1:]:
            return [line.replace(word, "").strip(" \t,;:<>()-–"), word]
    return [line, ""]


def require_names(columns: Sequence[Column]) -> None:
    if not has_names(columns):
        titles = ", ".join(column.title for column in columns[:10])
        message = _(
            "No column of names was found among: %(titles)s. Call one “Name”, or say which it is.", titles=titles
        )
        raise no_list(message)


def read_list(table: Table, columns: Sequence[Column], options: ListOptions) -> PeopleList:
    require_names(columns)
    answers = {squash(word) or word: answer for word, answer in options.types.items()}
    types: dict[str, ParticipantType | None] = {**TYPES, **answers, "": options.participant_type}
    people, repeats = PeopleList(), _Repeats(columns)
    for row in table.rows:
        try:
            _check_width(row, table)
            entry = read_entry(row, columns, types)
            repeats.check(entry)
            people.entries.append(entry)
        except BadRow as bad:
            _report(people, row, bad)
    for word, problem in people.unknown_types.items():
        problem.message = ngettext(
            "“%(word)s” is not a known type. Say whether it means crew, guest or travel party.",
            "“%(word)s” is not a known type, in %(num)d rows. Say whether it means crew, guest or travel party.",
            len(problem.rows),
            word=word,
        )
    return people


def _check_width(row: Row, table: Table) -> None:
    if table.ragged_from is not None and len(row.cells) > table.ragged_from:
        raise BadRow(
            None, _("This row has more cells than the header. Put quotes around a cell that holds a separator.")
        )


def _report(people: PeopleList, row: Row, bad: BadRow) -> None:
    problem = RowProblem([row.number], bad.column, bad.message)
    if bad.unknown_type:
        first = people.unknown_types.setdefault(bad.unknown_type.casefold(), problem)
        if first is not problem:
            first.rows.append(row.number)
            return
    people.problems.append(problem)


class _Repeats:
    """Refuses an id or a code that an earlier row has for someone else."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self._titles = {column.target: column.title for column in reversed(columns)}
        self._first: dict[tuple[Target, str], Entry] = {}

    def check(self, entry: Entry) -> None:
        values = {
            Target.EXTERNAL_ID: entry.external_id,
            Target.IDENTIFIER: entry.identifier and normalise(entry.identifier),
        }
        keys = [(target, value) for target, value in values.items() if value and not entry.cancelled]
        for key in keys:
            first = self._first.get(key, entry)
            other_id = first.external_id and entry.external_id and first.external_id != entry.external_id
            if other_id or first.name.casefold() != entry.name.casefold():
                message = _("Row %(row)s already has this, for %(name)s.", row=first.row, name=first.name)
                raise BadRow(self._titles[key[0]], message)
        for key in keys:
            self._first.setdefault(key, entry)
