"""Reads the names that someone without an account pastes or uploads. Nobody is there to choose columns."""

import io
from typing import IO

from portal.core.i18n.translation import _
from portal.core.problems import Problem, invalid
from portal.engine.enums import ParticipantType
from portal.imports.people.reading import ListOptions, PeopleList, open_list, read_list
from portal.imports.tables.findings import RowProblem
from portal.imports.tables.table import TooManyRows

# With a type for every row, a column such as "Type: drummer" is no problem. The caller decides the real one.
_OPTIONS = ListOptions(participant_type=ParticipantType.GUEST)


def read_pasted(source: str | IO[bytes], limit: int, field: str = "names") -> PeopleList:
    """Reads typed lines, pasted cells or a file.

    The entries are those who come: a row that is marked as cancelled is among the remarks instead. More than `limit`
    people, or a file that is no list, is refused as a problem of `field`, before the rest has been read.
    """
    file = io.BytesIO(source.encode("utf-8-sig", "replace")) if isinstance(source, str) else source
    too_many = invalid(field, _("Add at most %(limit)s names at a time.", limit=limit))
    try:
        # A name can come with lines for its address and its number, and with rows that are nobody.
        table, columns = open_list(file, _OPTIONS, most_rows=limit * 3, prefer_lines=True)
        people = read_list(table, columns, _OPTIONS)
    except TooManyRows:
        raise too_many from None
    except Problem as problem:
        if problem.status == 413 and isinstance(source, str) and source.count(",") + source.count(";") > limit:
            raise too_many from None  # All on one line, which is then too long or too wide.
        raise Problem(problem.status, problem.code, problem.message, {field: [problem.message]}) from None
    for entry in people.entries:
        if entry.cancelled:
            message = _("%(name)s is marked as “%(word)s”, and is left out.", name=entry.name, word=entry.cancelled)
            people.remarks.append(RowProblem([entry.row], None, message))
        elif table.is_typed and (note := entry.fields.get("Note")):
            message = _("“%(text)s” beside %(name)s is left out.", name=entry.name, text=note[:200])
            people.remarks.append(RowProblem([entry.row], None, message))
    people.entries = [entry for entry in people.entries if not entry.cancelled]
    if len(people.entries) > limit:
        raise too_many
    return people
