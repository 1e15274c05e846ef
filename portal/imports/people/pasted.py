"""Reads the names that someone without an account pastes or uploads: who they are, and nothing that they may get."""

import io
from dataclasses import dataclass
from typing import IO

from portal.core.i18n.translation import _
from portal.core.problems import Problem, invalid
from portal.festivals.models import Festival
from portal.imports.people.columns import Column, has_names, remapped
from portal.imports.people.days import with_day_columns
from portal.imports.people.reading import ListOptions, PeopleList, open_list, read_list
from portal.imports.people.vocabulary import DAY_TARGETS, NAME_PARTS, Target
from portal.imports.tables.findings import RowProblem
from portal.imports.tables.table import Table, TooManyRows

# Any other column is an extra field, which the caller leaves out. So a ruined barcode keeps nobody from being read.
TARGETS = (
    Target.NAME,
    *NAME_PARTS,
    Target.EMAIL,
    Target.PHONE,
    Target.ROLE,
    Target.STATUS,
    Target.CANCELLED,
    Target.FIELD,
)
_LONGEST_LINE = 2000  # On average.


@dataclass
class Pasted:
    table: Table
    columns: list[Column]
    people: PeopleList  # Empty until a column is known to hold the names.


def read_pasted(
    source: str | IO[bytes], limit: int, options: ListOptions | None = None, days_of: Festival | None = None
) -> Pasted:
    """Reads typed lines, pasted cells or a file. Days on site are read too if `days_of` gives their festival.

    The entries are those who come: a row that is marked as cancelled is among the remarks instead. More than `limit`
    people, or a file that is no list, is refused as a problem of the field `names`, before the rest has been read.
    """
    options = options or ListOptions()
    file = io.BytesIO(source.encode("utf-8-sig", "replace")) if isinstance(source, str) else source
    too_many = invalid("names", _("Add at most %(limit)s names at a time.", limit=limit))
    if isinstance(source, str) and len(source) > limit * _LONGEST_LINE:
        raise too_many
    try:
        # A name can come with lines for its address and its number, and with rows that are nobody.
        table, columns = open_list(file, options, most_rows=limit * 3, prefer_lines=True)
    except TooManyRows:
        raise too_many from None
    except Problem as problem:
        if problem.status == 413 and isinstance(source, str) and source.count(",") + source.count(";") > limit:
            raise too_many from None  # All on one line, which is then too long or too wide.
        raise Problem(problem.status, problem.code, problem.message, {"names": [problem.message]}) from None
    if isinstance(source, str):
        table.encoding = None  # There is none to choose.
    if days_of:
        columns = remapped(with_day_columns(table, columns, days_of), options.mapping)
    targets = (*TARGETS, *DAY_TARGETS) if days_of else TARGETS
    columns = [each if each.target in targets else Column(each.index, each.title, Target.FIELD) for each in columns]
    people = read_list(table, columns, options, festival=days_of) if has_names(columns) else PeopleList()
    _leave_out(people, table)
    if len(people.entries) > limit:
        raise too_many
    return Pasted(table, columns, people)


def _leave_out(people: PeopleList, table: Table) -> None:
    for entry in people.entries:
        if entry.cancelled:
            message = _("%(name)s is marked as “%(word)s”, and is left out.", name=entry.name, word=entry.cancelled)
            people.remarks.append(RowProblem([entry.row], None, message))
        elif table.is_typed and (note := entry.fields.get("Note")):
            message = _("“%(text)s” beside %(name)s is left out.", name=entry.name, text=note[:200])
            people.remarks.append(RowProblem([entry.row], None, message))
    people.entries = [entry for entry in people.entries if not entry.cancelled]
    for question in people.questions:
        question.choices = [choice for choice in question.choices if choice[0] != "sections"]
