"""A conflict stays like its scan. Phones learn of an erasure from the triggers, as of any other change."""

from sqlalchemy import ColumnElement, Table

from portal.offline.models import Conflict, ConflictKind
from portal.participants import personal
from portal.participants.personal import DataSubjects, PersonalRows
from portal.scanning.personal_data import QUOTING_REASONS, scans_of


def _erase(people: DataSubjects, table: Table, which: ColumnElement[bool]) -> None:
    """Blanks the notes that can quote why a credential was stopped.

    Where the server had granted the scan, its note may have been that of an exit in yellow.
    """
    quoting = Conflict.reason.in_([*map(str, QUOTING_REASONS), ConflictKind.ANSWERED_OTHERWISE.value])
    personal.blank(message="", note=None)(people, table, which & quoting)


DECLARATIONS = [
    PersonalRows(Conflict, _erase, lambda people: Conflict.scan_id.in_(scans_of(people))),
]
