"""A list of festival days: as a field, as a column, and in words."""

from collections.abc import Collection, Iterable, Mapping
from datetime import date, timedelta
from functools import lru_cache
from typing import Annotated, Any

from pydantic import AfterValidator, Field
from sqlalchemy import (
    ColumnElement,
    Dialect,
    SQLColumnExpression,
    Text,
    TypeDecorator,
    bindparam,
    select,
    type_coerce,
    update,
)
from sqlalchemy.orm import InstrumentedAttribute

from portal.core.db.database import db
from portal.core.fields import Day
from portal.core.i18n.times import day_range, full_day, short_day
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.engine.on_site import Days, stretches
from portal.festivals.models import Festival

MAX_DAYS = 400


def _in_order(days: list[date] | None) -> list[date] | None:
    return sorted(set(days)) if days else None


# An empty list, as a strip sends when no day is ticked, is the same as null.
DayList = Annotated[Annotated[list[Day], Field(max_length=MAX_DAYS)] | None, AfterValidator(_in_order)]


class DayListColumn(TypeDecorator[list[date]]):
    """Stores days as "2027-07-15,2027-07-16", which both databases can search, compare and group by."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: Iterable[date] | None, dialect: Dialect) -> str | None:
        return None if value is None else _as_text(tuple(value))

    def process_result_value(self, value: str | None, dialect: Dialect) -> list[date] | None:
        return None if value is None else list(_as_days(value))


def as_stored(column: SQLColumnExpression[Any]) -> ColumnElement[str]:
    """Selects a `DayListColumn` as its text, for reading many rows with `from_stored`."""
    return type_coerce(column, Text)


def from_stored(text: str | None) -> Days | None:
    return None if text is None else _as_days(text)


def includes(column: SQLColumnExpression[Any], day: date) -> ColumnElement[bool]:
    """Makes the condition that a `DayListColumn` lists the day."""
    return as_stored(column).contains(day.isoformat())


def move(column: InstrumentedAttribute[list[date] | None], which: ColumnElement[bool], offset: timedelta) -> None:
    """Moves the days in a column of the matching rows. The audit log has the festival's move, and not each of these."""
    model: Any = column.class_
    db.session.flush()
    connection = db.session.connection()
    rows = connection.execute(select(model.id, as_stored(column)).where(which, column.is_not(None))).all()
    moved = {text: [day + offset for day in _as_days(text)] for text in {text for _id, text in rows}}
    if rows:
        moving = update(model.table()).where(model.id == bindparam("row")).values({column.key: bindparam("moved")})
        connection.execute(moving, [{"row": id_, "moved": moved[text]} for id_, text in rows])
    for record in list(db.session.identity_map.values()):
        if isinstance(record, model):
            db.session.expire(record)


def with_keys_moved(quantities: Mapping[str, Any], offset: timedelta) -> dict[str, Any]:
    return {(date.fromisoformat(day) + offset).isoformat(): quantity for day, quantity in quantities.items()}


def refuse_outside(
    festival: Festival, days: Iterable[date] | None, field: str = "days", had: Collection[date] | None = None
) -> None:
    """Refuses a day that the festival does not have.

    What the record `had` is let through, since the festival's dates can have changed around it.
    """
    for day in days or ():
        if not festival.start_date <= day <= festival.end_date and day not in (had or ()):
            raise invalid(field, outside_message(festival, day))


def cut_to(festival: Festival, days: list[date] | None) -> list[date] | None:
    """Drops the days that a shorter copy of a festival does not have. If that is all, they stay: none is every day."""
    return [day for day in days or () if festival.start_date <= day <= festival.end_date] or days


def outside_message(festival: Festival, day: date) -> str:
    days = day_range(festival.start_date, festival.end_date)
    return _("%(day)s lies outside the festival, which is %(days)s.", day=full_day(day), days=days)


def in_words(days: Iterable[date]) -> str:
    """Words days as "Thu 15 Jul – Sat 17 Jul, Mon 19 Jul"."""
    runs = (dict.fromkeys(map(short_day, run)) for run in stretches(days))
    return ", ".join(" – ".join(run) for run in runs) or _("No day")


@lru_cache(maxsize=4096)
def _as_text(days: Days) -> str:
    return ",".join(map(date.isoformat, days))


@lru_cache(maxsize=4096)
def _as_days(text: str) -> Days:
    return tuple(map(date.fromisoformat, filter(None, text.split(","))))
