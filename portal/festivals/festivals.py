"""Creating, changing, finding and deleting festivals."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import time
from functools import cache
from typing import Annotated
from zoneinfo import available_timezones

from pydantic import AfterValidator, Field
from sqlalchemy import Select, bindparam, inspect, select
from sqlalchemy.orm import make_transient_to_detached
from sqlalchemy.orm.util import identity_key

from portal.core import clock, wiring
from portal.core.db import work
from portal.core.db.database import db
from portal.core.db.prepared import Prepared
from portal.core.fields import ClockTime, Day, Fields, Name
from portal.core.i18n.translation import _
from portal.core.problems import invalid, not_found
from portal.engine.days import Calendar
from portal.festivals.day_lists import MAX_DAYS, refuse_outside
from portal.festivals.models import Festival
from portal.festivals.settings import FestivalSettings

calendar_changed: wiring.Signal[[Festival, Calendar]] = wiring.Signal("A festival's dates or its clock have changed")

_BY_ID = Prepared(
    select(*(column.label(name) for name, column in inspect(Festival).columns.items())).where(
        Festival.id == bindparam("id"), Festival.deleted_at.is_(None)
    )
)


@cache
def time_zones() -> list[str]:
    return sorted(available_timezones() - {"localtime", "Factory"})


def _known_zone(name: str) -> str:
    if name not in time_zones():
        raise ValueError(_("Choose a time zone like Europe/Oslo."))
    return name


class FestivalFields(Fields):
    name: Name
    start_date: Day
    end_date: Day
    show_start_date: Day | None = Field(None, description="The first show day. The days before it are the build.")
    show_end_date: Day | None = Field(None, description="The last show day. The days after it are the break.")
    timezone: Annotated[Name, AfterValidator(_known_zone)]
    day_starts_at: ClockTime = Field(time(6), json_schema_extra={"default": "06:00"})
    settings: FestivalSettings = Field(default_factory=FestivalSettings)


@dataclass(frozen=True)
class BookedByDay(wiring.Declaration):
    """Tells whether a festival has records that are booked on a festival day, and cannot move to another."""

    run: Callable[[Festival], bool]


def of_organisation(organisation_id: int) -> Select[Festival]:
    return select(Festival).where(Festival.organisation_id == organisation_id, Festival.deleted_at.is_(None))


def deleted_of(organisation_id: int) -> Select[Festival]:
    return select(Festival).where(Festival.organisation_id == organisation_id, Festival.deleted_at.is_not(None))


def get_deleted(organisation_id: int, festival_id: int) -> Festival:
    if festival := db.session.scalar(deleted_of(organisation_id).where(Festival.id == festival_id)):
        return festival
    raise not_found()


def get_festival(organisation_id: int, festival_id: int) -> Festival:
    """Gets one of an organisation's festivals.

    Nearly every request starts here, so the object is made from a plain row, at a third of a query's cost.
    """
    row = _BY_ID.first({"id": festival_id})
    if row is None or row.organisation_id != organisation_id:
        raise not_found()
    if identity_key(Festival, festival_id) in db.session.identity_map:
        return db.session.get_one(Festival, festival_id)
    festival = Festival(**row._asdict())
    make_transient_to_detached(festival)
    db.session.add(festival)
    return festival


def create(organisation_id: int, fields: FestivalFields) -> Festival:
    festival = Festival(organisation_id=organisation_id)
    _fill(festival, fields)
    db.session.add(festival)
    db.session.flush()
    return festival


def update(festival: Festival, fields: FestivalFields) -> None:
    before = festival.calendar
    if (fields.timezone, fields.day_starts_at) != (festival.timezone, festival.day_starts_at) and is_under_way(
        festival
    ):
        _keep_days_so_far(festival)
    _fill(festival, fields)
    db.session.flush()
    if festival.calendar != before:
        if festival.is_due_for_erasure(clock.now()):  # A mistyped year must not erase anybody.
            raise invalid("end_date", _("With this date, everyone would be erased now. See Privacy."))
        calendar_changed.send(festival, before)
        work.mark_everyone_stale(festival.id)


def is_under_way(festival: Festival) -> bool:
    """Tells whether the festival has begun, and something is booked on its days."""
    has_begun = festival.calendar.span.start <= clock.now()
    return has_begun and any(booked.run(festival) for booked in wiring.declared(BookedByDay))


def delete(festival: Festival) -> None:
    festival.deleted_at = clock.now()


def _keep_days_so_far(festival: Festival) -> None:
    today, earlier = festival.calendar.day_of(clock.now()).isoformat(), festival.earlier_days or []
    if not earlier or earlier[-1][0] < today:
        festival.earlier_days = [*earlier, [today, festival.timezone, festival.day_starts_at.isoformat()]]


def _fill(festival: Festival, fields: FestivalFields) -> None:
    days = (fields.end_date - fields.start_date).days + 1
    if days < 1:
        raise invalid("end_date", _("The last day is before the first."))
    if days > MAX_DAYS:
        raise invalid("end_date", _("A festival can last at most %(days)s days.", days=MAX_DAYS))
    show = {name: getattr(festival, name) for name in ("show_start_date", "show_end_date")}
    for name, value in fields.model_dump(include=FestivalFields.model_fields.keys() - {"settings"}).items():
        setattr(festival, name, value)
    for name, before in show.items():
        if (day := getattr(fields, name)) not in (None, before):
            refuse_outside(festival, [day], name)
    if fields.show_start_date and fields.show_end_date and fields.show_end_date < fields.show_start_date:
        raise invalid("show_end_date", _("The last day is before the first."))
    festival.stored_settings = fields.settings.model_dump(mode="json")
