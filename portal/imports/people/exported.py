"""What lets Stagedoor's own export be read back exactly. Its rows are known by their `OWN_ID`."""

import csv
import re
from collections.abc import Sequence

from portal.core.fields import tidy_line

OWN_ID = "Stagedoor id"
ROLE_GROUPS = "Role groups"  # In other lists, one Role column is both a person's role and their groups of that kind.
DATE_OF_BIRTH = "Date of birth"
DAYS = "Days on site"  # A person's own. Empty for one who follows their groups.
NOT_IMPORTED = ("Reason for cancelling", "Organisers' notes")  # Private, so they must never become extra fields.
FIELD_MARK = "Field: "  # Before the name of an extra field that would be taken for another column.


def group_cell(names: Sequence[str]) -> str:
    return "; ".join(
        '"{}"'.format(name.replace('"', '""')) if re.search('[,;|"]|^[-–]$', name) else name for name in names
    )


def quoted_names(cell: str) -> list[str] | None:
    """Returns the names in a cell that `group_cell` had to put quotes in."""
    if not re.search(r'(^|; )"', cell):
        return None
    names = next(csv.reader([tidy_line(cell)], delimiter=";", skipinitialspace=True))
    return [name for name in map(tidy_line, names) if name]
