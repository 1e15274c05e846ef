"""Reads what a tour manager pastes or uploads, with the import's reader."""

import io
from typing import IO

from portal.allocations.joining import NameFields
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.engine.enums import ParticipantType
from portal.imports.people.reading import ListOptions, open_list, read_list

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
    people = read_list(table, columns, _OPTIONS)
    if problems := people.problems[:_PROBLEMS_SHOWN]:
        lines = (_("Line %(row)s: %(why)s", row=problem.rows[0], why=problem.message) for problem in problems)
        raise invalid("names", " ".join([_("Nobody was added."), *lines]))
    if names := [NameFields.model_validate(entry) for entry in people.entries if not entry.cancelled]:
        return names
    raise invalid("names", _("Every row of this list is marked as cancelled."))
