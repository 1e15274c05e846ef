"""Gathers a unit of work's changes, and writes them with its commit, so that only what happened is recorded."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

from sqlalchemy import bindparam, column, insert, select, table
from sqlalchemy.orm import Session, SessionTransaction

from portal.core import clock
from portal.core.audit.authors import Author, current_author
from portal.core.audit.models import AuditEntry
from portal.core.audit.values import kept
from portal.core.db.database import batches, current_connection, db
from portal.core.db.prepared import Prepared

MOST_CHANGES = 500  # In one entry.

_ENTRY = Prepared(insert(AuditEntry.table()).returning(AuditEntry.table().c.id))
# For the driver itself: in bulk work, naming each row's values would cost more than writing them.
_CHANGES = 'INSERT INTO audit_changes (entry_id, participant_id, subject_id, name, "before", "after") VALUES '
_PLACES = {"sqlite": "(?, ?, ?, ?, ?, ?)", "postgresql": "(%s, %s, %s, %s, %s::json, %s::json)"}
_encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode
# By name, as their models lie above this layer.
_OF_FESTIVAL, _OF_ACCOUNT = (
    Prepared(select(column("organisation_id")).select_from(table(name)).where(column(key) == bindparam("wanted")))
    for name, key in (("festivals", "id"), ("memberships", "user_id"))
)


class Place(NamedTuple):
    """Whose log it goes in. Give the first that is known."""

    festival_id: int | None = None
    organisation_id: int | None = None
    user_id: int | None = None  # An account's own affairs go to each organisation that it belongs to.


class Change(NamedTuple):
    """`before` and `after` must have been through `values.kept`."""

    participant_id: int | None
    subject_id: int | None
    name: str | None
    before: dict[str, Any] | None
    after: dict[str, Any] | None


class _Heading(NamedTuple):
    author: Author
    place: Place
    kind: str
    action: str
    event: int | None = None  # Keeps events apart, since each has its own details.


class _Journal:
    def __init__(self) -> None:
        self.changes: dict[_Heading, list[Change]] = defaultdict(list)
        self.details: dict[_Heading, dict[str, Any]] = {}


def note(place: Place, kind: str, action: str, changes: Iterable[Change]) -> None:
    if not is_paused() and (listed := list(changes)):
        _journal().changes[_Heading(current_author(), place, kind, action)] += listed


def record(
    action: str,
    kind: str,
    details: Mapping[str, Any] | None = None,
    *,
    festival_id: int | None = None,
    organisation_id: int | None = None,
    account_id: int | None = None,
    participant_id: int | None = None,
    author: Author | None = None,
) -> None:
    """Records an event that changes no row, such as an export or a sign-in, even while the log is paused.

    Give the festival, the organisation, or the account that it concerns.
    """
    journal = _journal()
    place = Place(festival_id, organisation_id, account_id)
    heading = _Heading(author or current_author(), place, kind, action, len(journal.details))
    journal.details[heading] = kept(details or {})
    journal.changes[heading].append(Change(participant_id, account_id or participant_id, None, None, None))


@contextmanager
def paused() -> Iterator[None]:
    """Stops noticing changes, for an erasure, which must not copy what it removes into the log."""
    db.session.flush()
    earlier, db.session.info["audit_paused"] = is_paused(), True
    try:
        yield
        db.session.flush()
    finally:
        db.session.info["audit_paused"] = earlier


def is_paused() -> bool:
    return bool(db.session.info.get("audit_paused"))


def write_pending() -> None:
    journal: _Journal | None = db.session.info.pop("audit", None)
    if journal is None:
        return
    now = clock.now()
    organisations = {place: _organisations_of(place) for place in {heading.place for heading in journal.changes}}
    for heading, changes in journal.changes.items():
        what = {"kind": heading.kind, "action": heading.action, "details": journal.details.get(heading, {})}
        entry = heading.author._asdict() | what | {"festival_id": heading.place.festival_id, "at": now}
        for organisation_id in organisations[heading.place]:
            for some in batches(changes, MOST_CHANGES):
                entry_id = _ENTRY.first(entry | {"organisation_id": organisation_id, "size": len(some)}).id
                _write_changes(entry_id, some)


def _write_changes(entry_id: int, changes: list[Change]) -> None:
    """In bulk work many people share one description, and encoding it costs as much as writing it."""
    texts: dict[int, str | None] = {id(None): None}
    rows = []
    for participant_id, subject_id, name, before, after in changes:
        was, now = id(before), id(after)
        if was not in texts:
            texts[was] = _encode(before)
        if now not in texts:
            texts[now] = _encode(after)
        rows.append((entry_id, participant_id, subject_id, name, texts[was], texts[now]))
    connection = current_connection()
    connection.exec_driver_sql(_CHANGES + _PLACES[connection.dialect.name], rows)


def _journal() -> _Journal:
    current_connection()  # Begins the transaction, so that a rollback has one to forget these with.
    journal: _Journal = db.session.info.setdefault("audit", _Journal())
    return journal


def _organisations_of(place: Place) -> list[int]:
    if place.organisation_id:
        return [place.organisation_id]
    query = _OF_FESTIVAL if place.festival_id else _OF_ACCOUNT
    return [row.organisation_id for row in query.all({"wanted": place.festival_id or place.user_id})]


def write_with_the_commit(session: Session) -> None:
    """Writes what has been noted to the audit log, in the same transaction."""
    session.flush()
    if "audit" in session.info:
        write_pending()


def forget_undone(session: Session, undone: SessionTransaction) -> None:
    """Forgets what was noted for the audit log when the transaction is rolled back."""
    if undone.parent is None:
        session.info.pop("audit", None)
