"""Scans stay, without what was typed: why a badge was stopped, which messages quote, or a scan undone or overridden."""

from sqlalchemy import ColumnElement, Select, Table, select

from portal.engine.enums import Action, Colour, Reason
from portal.participants import personal
from portal.participants.personal import DataSubjects, PersonalRows
from portal.scanning.models import Override, Scan, Undo

QUOTING_REASONS = (
    Reason.CREDENTIAL_SUSPENDED,
    Reason.CREDENTIAL_REVOKED,
    Reason.CREDENTIAL_LOST,
    Reason.PARTICIPANT_BLOCKED,
)
_LET_OUT_ANYWAY = Scan.scan_type.in_([Action.ACCESS_OUT, Action.RETURN]) & (Scan.colour == Colour.YELLOW)


def scans_of(people: DataSubjects) -> Select[int]:
    return select(Scan.id).where(Scan.participant_id.in_(people.ids))


def _erase(people: DataSubjects, table: Table, which: ColumnElement[bool]) -> None:
    """Blanks the notes that can quote why a credential was stopped."""
    personal.blank(message="", note=None)(people, table, which & (Scan.reason.in_(QUOTING_REASONS) | _LET_OUT_ANYWAY))


def _overrides_of(people: DataSubjects) -> ColumnElement[bool]:
    return Override.scan_id.in_(scans_of(people))


DECLARATIONS = [
    PersonalRows(Scan, _erase),
    PersonalRows(Undo, personal.blank(reason=None), lambda people: Undo.scan_id.in_(scans_of(people))),
    PersonalRows(Override, personal.blank(reason=None), _overrides_of),
]
