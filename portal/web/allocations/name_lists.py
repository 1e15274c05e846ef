"""Reads what a tour manager pastes or uploads, with the import's reader."""

import io
import re
from typing import IO

from portal.allocations.joining import NameFields
from portal.core.problems import invalid
from portal.core.translation import _
from portal.engine.words import ParticipantType
from portal.imports.people.columns import guess_columns
from portal.imports.people.reading import ListOptions, open_list, read_list
from portal.imports.tables.table import Row, Table

# With a type for every row, a column such as "Type: drummer" is no problem. The link decides the real one.
_OPTIONS = ListOptions(participant_type=ParticipantType.GUEST)
_PROBLEMS_SHOWN = 5


def read_names(pasted: str, file: IO[bytes] | None) -> list[NameFields]:
    """Refuses the whole list if any row cannot be read, so that sending it again adds nobody twice."""
    if file is None and not pasted.strip():
        raise invalid("names", _("Type or paste some names, or choose a file."))
    if file is not None and pasted.strip():
        raise invalid("names", _("Add either the names in the box or a file, not both at once."))
    table, columns = open_list(file or io.BytesIO(pasted.encode("utf-8-sig")), _OPTIONS)
    if table.header is None and table.width == 1:
        # Typed by hand, where only some lines have an address, and so no separator is found.
        rows = [Row(row.number, _name_and_address(row.cells[0])) for row in table.rows]
        table = Table(rows, header=Row(0, ["Name", "Email"]))
        columns = guess_columns(table)
    people = read_list(table, columns, _OPTIONS)
    if problems := people.problems[:_PROBLEMS_SHOWN]:
        lines = (_("Line %(row)s: %(why)s", row=problem.rows[0], why=problem.message) for problem in problems)
        raise invalid("names", " ".join([_("Nobody was added."), *lines]))
    if names := [NameFields.model_validate(entry) for entry in people.entries if not entry.cancelled]:
        return names
    raise invalid("names", _("Every row of this list is marked as cancelled."))


def _name_and_address(line: str) -> list[str]:
    for word in re.split(r"[\s,;<>()]+", line):
        if "@" in word[1:]:
            return [line.replace(word, "").strip(" \t,;:<>()-–"), word]
    return [line, ""]
