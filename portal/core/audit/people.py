"""What the log holds about people: all of it for their data export, and none of it after their erasure."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from sqlalchemy import ColumnElement, select, update

from portal.core.audit.journal import Change, Place, note, write_pending
from portal.core.audit.models import AuditChange, AuditEntry
from portal.core.audit.tables import audited_tables
from portal.core.audit.values import kept
from portal.core.db.database import batches, current_connection, db

_BLANK = update(AuditChange).values(name=None, before=None, after=None, erased=True).where(~AuditChange.erased)
_NOBODYS = AuditChange.participant_id.is_(None)


def record_about(festival_id: int, participant_id: int, action: str, facts: Mapping[str, Any]) -> None:
    """Records something that was done to a participant. Unlike an event's details, an erasure blanks these facts."""
    note(Place(festival_id), "participants", action, [Change(participant_id, participant_id, None, None, kept(facts))])


def entries_about(participant_id: int) -> list[dict[str, Any]]:
    """Returns the log's entries about a participant, oldest first and ready for JSON.

    It leaves out which member of the team acted, which is that member's data.
    """
    query = select(AuditEntry, AuditChange).join(AuditChange).where(about([participant_id])).order_by(AuditChange.id)
    return [
        {"at": entry.at.isoformat(), "door": entry.door.value, "kind": entry.kind, "action": entry.action}
        | {"before": change.before, "after": change.after}
        for entry, change in db.session.execute(query)
    ]


def about(participant_ids: list[int]) -> ColumnElement[bool]:
    """Returns the condition for the changes that concern these people."""
    theirs: ColumnElement[bool] = AuditChange.participant_id.in_(participant_ids)
    begun = select(AuditEntry.festival_id, AuditEntry.kind, AuditChange.subject_id).join(AuditChange).distinct()
    subjects = defaultdict(list)
    kinds = [name for name, words in audited_tables().items() if words.precedes_participant]
    for festival_id, kind, subject_id in db.session.execute(begun.where(theirs, AuditEntry.kind.in_(kinds))):
        subjects[festival_id, kind].append(subject_id)
    for (festival_id, kind), ids in subjects.items():
        # The "+ 0" keeps the database on the index by subject.
        earlier = select(AuditChange.id).join(AuditEntry).where(AuditEntry.festival_id + 0 == festival_id, _NOBODYS)
        earlier = earlier.where(AuditEntry.kind == kind, AuditChange.subject_id.in_(ids))
        theirs |= AuditChange.id.in_(db.session.scalars(earlier).all())
    return theirs


def blank_people(participant_ids: Iterable[int]) -> None:
    """Removes every value. What stays is who did which kind of thing, and when."""
    _catch_up()
    for batch in batches(participant_ids, 1000):
        current_connection().execute(_BLANK.where(about(batch)))


def blank_things(festival_id: int, kind: str, ids: Iterable[int] | None = None) -> None:
    """Blanks the entries of rows about someone who is no participant, such as an invitation.

    `kind` is their table, and `ids` of None is all of its rows.
    """
    _catch_up()
    blank = _BLANK.where(_of_kind(festival_id, kind))
    for statement in [blank] if ids is None else (blank.where(AuditChange.subject_id.in_(b)) for b in batches(ids)):
        current_connection().execute(statement)


def _of_kind(festival_id: int | None, kind: str) -> ColumnElement[bool]:
    return AuditChange.entry_id.in_(select(AuditEntry.id).filter_by(festival_id=festival_id, kind=kind))


def _catch_up() -> None:
    """What this unit of work has changed so far is blanked too."""
    db.session.flush()
    write_pending()
