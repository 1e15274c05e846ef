"""Reads a whole list into people and problems. Needs no database."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import IO, Literal

from pydantic import Field

from portal.core.i18n.translation import _
from portal.credentials.codes import normalise
from portal.engine.enums import GroupKind, ParticipantType
from portal.festivals.models import Festival
from portal.imports.people import days, layouts, nobody, questions
from portal.imports.people.columns import Column, guess_columns, has_names, header_score, paired, remapped
from portal.imports.people.entries import BadRow, Entry, EntryReader, UnknownWord
from portal.imports.people.vocabulary import Target
from portal.imports.tables.findings import Question, RowProblem, Skipped, SkipReason
from portal.imports.tables.options import TableOptions
from portal.imports.tables.reading import empty, read_table
from portal.imports.tables.table import MAX_ROWS, Row, Table, no_list


class ListOptions(TableOptions):
    participant_type: ParticipantType | None = Field(
        None, description="For new people whose row has no type, or an unknown one. Without it the former are crew."
    )
    mapping: dict[str, Target] = Field(default_factory=dict, description="What to read a column as, by its header.")
    field_mapping: dict[str, str] = Field(
        default_factory=dict, description="The label of the defined extra field that a column fills, by its header."
    )
    types: dict[str, ParticipantType] = Field(default_factory=dict, description="What unknown words for a type mean.")
    statuses: dict[str, Literal["active", "cancelled"]] = Field(
        default_factory=dict, description="What unknown words for a status mean."
    )
    read_days: bool = Field(
        False, description="Read columns of arrival, departure and days as days on site. They stay extra fields too."
    )
    first_row: Literal["header", "person"] | None = Field(None, description="Where no known word tells which it is.")
    titles: Literal["people"] | None = Field(None, description="Read what looks like a name above the header.")
    subheadings: Literal["sections", "people"] | None = Field(
        None, description="Read subheadings as the sections of the people below, or as names. Else they are skipped."
    )


@dataclass
class PeopleList:
    entries: list[Entry] = field(default_factory=list)  # A typed line can give several, with the same row number.
    problems: list[RowProblem] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)  # Those that the options answer too.
    remarks: list[RowProblem] = field(default_factory=list)  # On rows that were read all the same.


def open_list(
    file: IO[bytes], options: ListOptions, most_rows: int = MAX_ROWS, prefer_lines: bool = False
) -> tuple[Table, list[Column]]:
    """Reads a file's cells, and guesses its columns.

    With `prefer_lines`, text without a header is always read as typed lines, which need no choice of columns.
    """
    table = read_table(
        file,
        header_score,
        options.encoding,
        options.sheet,
        separator=options.separator,
        skip_hidden=options.skip_hidden,
        most_rows=most_rows,
        keep_titles=True,
    )
    layouts.settle_header(table, names_above=options.titles == "people")
    if table.header is None and options.separator is None and layouts.is_typed(table, prefer_lines):
        layouts.read_as_lines(table, most_rows, always=prefer_lines)
    elif table.header is None:
        layouts.guess_header(table, options.first_row)
    table.text = None
    if not table.rows:
        raise empty(table)
    return table, remapped(guess_columns(table), options.mapping)


def require_names(columns: Sequence[Column]) -> None:
    if not has_names(columns):
        titles = ", ".join(column.title for column in columns[:10])
        message = _(
            "No column of names was found among: %(titles)s. Call one “Name”, or say which it is.", titles=titles
        )
        raise no_list(message)


def read_list(
    table: Table,
    columns: Sequence[Column],
    options: ListOptions,
    crowd_types: Mapping[str, ParticipantType | None] | None = None,
    festival: Festival | None = None,
) -> PeopleList:
    """Accounts for every row: as an entry, a problem or a skipped row.

    `crowd_types` has the festival's by name, with their base types. Days on site are read only for a `festival`.
    """
    require_names(columns)
    as_chosen = paired(table, columns)
    columns, day_reader = days.without_days(as_chosen), None
    if festival and columns != as_chosen:
        day_reader = days.DayReader(table, as_chosen, festival, options.date_order, options.read_days)
    reader = EntryReader(
        table, columns, options.types, options.statuses, options.participant_type, options.date_order, crowd_types
    )
    nobodies = nobody.find_nobodies(table.rows, columns, has_header=bool(table.header) and not table.is_typed)
    subheadings = [table.rows[at] for at, reason in sorted(nobodies.items()) if reason is SkipReason.SUBHEADING]
    people, repeats, section = PeopleList(skipped=list(table.skipped)), _Repeats(columns), None
    for at, row in enumerate(table.rows):
        reason = nobodies.get(at)
        if reason is SkipReason.SUBHEADING and options.subheadings == "sections":
            section = nobody.heading_in(row)
        if reason and not (reason is SkipReason.SUBHEADING and options.subheadings == "people"):
            people.skipped.append(Skipped.of(*row, reason))
            continue
        try:
            _check_width(row, table)
            entry = reader.read(row)
            if day_reader:
                day_reader.read(entry, row)
            if section and all(kind is not GroupKind.SECTION for kind, _name in entry.groups):
                reader.add_groups(entry, GroupKind.SECTION, None, section)
            repeats.check(entry)
            people.entries.append(entry)
        except UnknownWord:
            continue  # The reader has noted it, to be reported once.
        except BadRow as bad:
            people.problems.append(RowProblem([row.number], bad.column, bad.message))
    people.problems = sorted([*people.problems, *questions.unknown_words(reader)], key=lambda each: each.rows[0])
    people.skipped.sort()
    people.remarks = reader.remarks() + (day_reader.remarks() if day_reader else [])
    people.questions = [
        *questions.about_words(reader, options.types, options.statuses),
        *questions.about_name_parts(table, as_chosen),
        *questions.about_dates(reader, day_reader.swappable if day_reader else [], options.date_order),
        *questions.about_titles(layouts.names_above(table), options.titles),
        *questions.about_subheadings(subheadings, options.subheadings),
    ]
    return people


def _check_width(row: Row, table: Table) -> None:
    if table.ragged_from is not None and len(row.cells) > table.ragged_from:
        raise BadRow(
            None, _("This row has more cells than the header. Put quotes around a cell that holds a separator.")
        )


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
