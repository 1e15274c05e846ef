"""Describes rows that were added, changed or deleted, and finds whose log they belong in."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from typing import Any

from sqlalchemy import Table, select

from portal.core.audit.journal import Change, Place, note
from portal.core.audit.tables import logged_columns, name_column, skips_its_festival, telling_columns
from portal.core.audit.values import is_secret, kept, summary
from portal.core.db.database import Model, current_connection

Row = Mapping[str, Any]

_ENDINGS = {"deleted_at": "deleted", "revoked_at": "revoked"}


def added(model: type[Model], festival_id: int, rows: Iterable[Row]) -> None:
    """Logs rows that Core inserts. Those that are alike share one description, which is then encoded once."""
    table = model.table()
    is_named = name_column(table) is not None
    columns = [name for name in logged_columns(table) if not is_secret(name)]
    changes: list[Change] = []
    described: dict[tuple[Any, ...], dict[str, Any]] = {}
    for row in rows:
        if is_named:  # No two are alike.
            changes.append(_change(table, row, None, summary(row, columns)))
            continue
        alike = tuple(map(row.get, columns))
        try:
            after = described.get(alike)
        except TypeError:  # A list, as of days, cannot be part of a key.
            after = described.get(alike := (repr(alike),))
        after = after or described.setdefault(alike, summary(row, columns))
        changes.append(Change(row.get("participant_id"), row.get("id"), None, None, after))
    note(Place(festival_id), table.name, "added", changes)


def deleted(model: type[Model], rows: Iterable[Any]) -> None:
    """Logs the whole rows that a DELETE of Core's returns."""
    compared(model.table(), ((row._asdict(), None) for row in rows))


def compared(table: Table, pairs: Iterable[tuple[Row | None, Row | None]], also: Iterable[str] = ()) -> None:
    """Takes each row as it was and as it is, None where there is none. `also` names values that are no column."""
    columns, found = (*logged_columns(table), *also), defaultdict(list)
    look_up = cache(_look_up)
    for old, new in pairs:
        action, before, after = _difference(table, columns, old, new)
        if action and (row := new or old):
            for place in _places_of(table, row, action, look_up):
                found[place, action].append(_change(table, row, before, after))
    for (place, action), changes in found.items():
        note(place, table.name, action, changes)


def _difference(
    table: Table, columns: Sequence[str], old: Row | None, new: Row | None
) -> tuple[str | None, dict[str, Any] | None, dict[str, Any] | None]:
    if old is None or new is None or (new.get("deleted_at") and not old.get("deleted_at")):
        whole = summary(old or new or {}, columns)
        return ("added", None, whole) if old is None else ("deleted", whole, None)
    before, after = ({name: row[name] for name in telling_columns(table)} for row in (old, new))
    action = None
    for name in columns:
        was, now = old.get(name), new.get(name)
        if was == now:
            continue
        if isinstance(was, dict) and isinstance(now, dict):
            keys = [key for key in was | now if was.get(key) != now.get(key)]
            was, now = ({key: each.get(key) for key in keys} for each in (was, now))
        before[name], after[name] = was, now
        action = _ENDINGS[name] if name in _ENDINGS and was is None else action or "changed"
    return action, kept(before), kept(after)


def _change(table: Table, row: Row, before: dict[str, Any] | None, after: dict[str, Any] | None) -> Change:
    if table.name == "participants":  # Their name is looked up when shown, so it is kept in fewer places.
        return Change(row["id"], row["id"], None, before, after)
    column = name_column(table)
    name = kept({column: row[column]})[column] if column else _account_behind(table, row)
    return Change(row.get("participant_id"), row.get("id"), name, before, after)


def _places_of(table: Table, row: Row, action: str, look_up: Callable[[str, int, str], Any]) -> list[Place]:
    match table.name:
        case "festivals":  # A deleted festival's own log can no longer be opened.
            return [Place(row["id"]), *([] if action == "changed" else [Place(None, row["organisation_id"])])]
        case "organisations":
            return [Place(None, row["id"])]
        case "users":
            return [Place(user_id=row["id"])]
    if row.get("festival_id") and not skips_its_festival(table):
        return [Place(row["festival_id"])]
    if row.get("organisation_id"):
        return [Place(None, row["organisation_id"])]
    if row.get("membership_id"):
        return [Place(None, look_up("memberships", row["membership_id"], "organisation_id"))]
    for column, owner in (("group_id", "groups"), ("participant_id", "participants")):
        if row.get(column):
            return [Place(look_up(owner, row[column], "festival_id"))]
    return [Place(row.get("festival_id"), None, row.get("user_id"))]


def _account_behind(table: Table, row: Row) -> str | None:
    """A place in the team is known by its address, also once it is gone."""
    if table.name not in ("memberships", "appointments"):
        return None
    email: str | None = _look_up(
        "users", row.get("user_id") or _look_up("memberships", row["membership_id"], "user_id"), "email"
    )
    return email


def _look_up(table_name: str, row_id: int, column: str) -> Any:
    table = Model.metadata.tables[table_name]
    return current_connection().scalar(select(table.c[column]).where(table.c.id == row_id))
