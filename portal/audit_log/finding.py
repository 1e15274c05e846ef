"""Finds entries and changes, newest first. Pages follow a cursor and nothing is counted, so length costs nothing."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from pydantic import Field
from sqlalchemy import ColumnElement, Select, Text, cast, func, select, true, tuple_

from portal.core.audit import AuditChange, AuditEntry, Door
from portal.core.audit.people import about
from portal.core.db.database import db
from portal.core.fields import Fields, Id, Instant, Line
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.directory import search
from portal.festivals.models import Festival
from portal.participants import merged
from portal.participants.models import Participant

MOST_PEOPLE = 200  # That a search may match.
_NEWEST_FIRST = (AuditEntry.at.desc(), AuditEntry.id.desc())


class AuditFilter(Fields):
    user_id: Id | None = Field(None, description="The account that acted, also through its tokens and jobs.")
    door: Door | None = None
    kind: Line = Field(None, description="Such as `participants` or `entitlements`.")
    action: Line = Field(None, description="`added`, `changed`, `revoked`, `deleted`, or an event such as `export`.")
    participant_id: Id | None = Field(None, description="The person it is about.")
    q: Line = Field(None, description="Words of that person's name, affiliation or email.")
    group_id: Id | None = Field(None, description="The group, with its members, contact, allocations and links.")
    entry_id: Id | None = None
    since: Instant | None = None
    until: Instant | None = Field(None, description="Changes before this.")


class AuditQuery(AuditFilter):
    before_id: Id | None = Field(None, description="Go on after the row with this id.")
    per_page: int = Field(50, ge=1, le=500)


@dataclass(frozen=True)
class Log:
    """A festival's, or with none the organisation's own."""

    organisation_id: int
    festival: Festival | None = None

    @classmethod
    def of(cls, festival: Festival) -> "Log":
        return cls(festival.organisation_id, festival)


class Found(NamedTuple):
    entries: list[tuple[AuditEntry, list[AuditChange]]]
    next_id: int | None


def find_entries(log: Log, query: AuditQuery, changes_each: int) -> Found:
    """Entries with their first few changes, so that an import is a few rows and not thousands."""
    concerning = _concerning(log, query)
    wanted = _matching(select(AuditEntry), log, query, concerning)
    if query.before_id:
        last = _cursor(select(AuditEntry.at, AuditEntry.id).where(AuditEntry.id == query.before_id), log)
        wanted = wanted.where(tuple_(AuditEntry.at, AuditEntry.id) < tuple(last))
    entries = db.session.scalars(wanted.order_by(*_NEWEST_FIRST).limit(query.per_page + 1)).all()
    shown = entries[: query.per_page]
    place = func.row_number().over(partition_by=AuditChange.entry_id, order_by=AuditChange.id).label("place")
    theirs = AuditChange.entry_id.in_([entry.id for entry in shown])
    placed = select(AuditChange.id, place).where(theirs, true() if concerning is None else concerning).subquery()
    first = select(AuditChange).where(AuditChange.id.in_(select(placed.c.id).where(placed.c.place <= changes_each)))
    changes = defaultdict(list)
    for change in db.session.scalars(first.order_by(AuditChange.id)):
        changes[change.entry_id].append(change)
    return Found([(entry, changes[entry.id]) for entry in shown], shown[-1].id if entries[len(shown) :] else None)


def find_changes(log: Log, query: AuditQuery) -> tuple[Sequence[Any], int | None]:
    """Pairs of entry and change, and the `before_id` of the next page."""
    concerning = _concerning(log, query)
    wanted = _matching(select(AuditEntry, AuditChange).join(AuditChange), log, query, concerning)
    if concerning is not None:
        wanted = wanted.where(concerning)
    if query.before_id:
        own = select(AuditEntry.at, AuditEntry.id).join(AuditChange).where(AuditChange.id == query.before_id)
        last = _cursor(own, log)
        rest = (AuditEntry.id != last.id) | (AuditChange.id < query.before_id)
        wanted = wanted.where(tuple_(AuditEntry.at, AuditEntry.id) <= tuple(last), rest)
    rows = db.session.execute(wanted.order_by(*_NEWEST_FIRST, AuditChange.id.desc()).limit(query.per_page + 1)).all()
    shown = rows[: query.per_page]
    return shown, shown[-1].AuditChange.id if rows[len(shown) :] else None


def all_changes(log: Log, wanted: AuditFilter) -> Iterator[Sequence[Any]]:
    """Yields every matching change, in batches.

    A filter that cannot be used is refused at once, and not when the first batch is read.
    """
    query = AuditQuery(**wanted.model_dump(), per_page=500)

    def onwards(rows: Sequence[Any], next_id: int | None) -> Iterator[Sequence[Any]]:
        yield rows
        while next_id:
            rows, next_id = find_changes(log, query.model_copy(update={"before_id": next_id}))
            yield rows

    return onwards(*find_changes(log, query))


def _matching(query: Select[*tuple[Any, ...]], log: Log, wanted: AuditFilter, concerning: Any) -> Any:
    query = query.where(*_within(log, by_index=concerning is None and not wanted.entry_id))
    if concerning is not None:
        query = query.where(AuditEntry.id.in_(select(AuditChange.entry_id).where(concerning).correlate(None)))
    same = {name: getattr(wanted, name) for name in ("user_id", "door", "kind", "action")} | {"id": wanted.entry_id}
    query = query.where(*(getattr(AuditEntry, name) == value for name, value in same.items() if value))
    if wanted.since:
        query = query.where(AuditEntry.at >= wanted.since)
    return query.where(AuditEntry.at < wanted.until) if wanted.until else query


def _within(log: Log, by_index: bool = True) -> list[ColumnElement[bool]]:
    """The "+ 0" keeps the database off an index that would have it read all of a festival's entries."""
    if log.festival is None:
        return [AuditEntry.organisation_id == log.organisation_id, AuditEntry.festival_id.is_(None)]
    return [(AuditEntry.festival_id if by_index else AuditEntry.festival_id + 0) == log.festival.id]


def _concerning(log: Log, wanted: AuditFilter) -> ColumnElement[bool] | None:
    if wanted.group_id:
        return _about_group(log, wanted.group_id)
    if wanted.participant_id:
        return about(list(db.session.scalars(merged.ids_with(wanted.participant_id))) or [wanted.participant_id])
    if not wanted.q:
        return None
    if log.festival is None:
        raise invalid("q", _("Only a festival's log can be searched for a person."))
    people = search.matching(log.festival, search.PeopleFilter(q=wanted.q)).with_only_columns(Participant.id)
    ids = list(db.session.scalars(people.limit(MOST_PEOPLE + 1)))
    if len(ids) > MOST_PEOPLE:
        raise invalid("q", _("More than %(limit)s people match. Type more of the name.", limit=MOST_PEOPLE))
    return about([*ids, *db.session.scalars(select(Participant.id).where(Participant.merged_into_id.in_(ids)))])


def _about_group(log: Log, group_id: int) -> ColumnElement[bool]:
    def is_of(*kinds: str) -> ColumnElement[bool]:
        entries = select(AuditEntry.id).where(*_within(log), AuditEntry.kind.in_(kinds))
        return AuditChange.entry_id.in_(entries.correlate(None))

    parts = ("group_members", "group_contacts", "allocations", "allocation_links")
    named = func.coalesce(AuditChange.after["group_id"].as_string(), AuditChange.before["group_id"].as_string())
    itself = is_of("groups") & (AuditChange.subject_id == group_id)
    return is_of("groups", *parts) & (itself | (cast(named, Text) == str(group_id)))


def _cursor(query: Select[*tuple[Any, ...]], log: Log) -> Any:
    if last := db.session.execute(query.where(*_within(log, by_index=False))).first():
        return last
    raise invalid("before_id", _("This log has no such row."))
