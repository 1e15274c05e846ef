"""A series: one sub-event for each day of a recurrence rule."""

from datetime import date
from typing import NamedTuple

from pydantic import Field
from sqlalchemy import select

from portal.core.db.database import db
from portal.core.events import Event, emit
from portal.core.fields import MAX_NAME, Day, Fields, Name
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.festivals import day_lists, records
from portal.festivals.models import Festival
from portal.participants import groups
from portal.participants.models import Group
from portal.programme import recurrence, sub_events
from portal.programme.models import SubEvent
from portal.programme.sub_events import GROUP_KIND


class SeriesFields(Fields):
    name: Name = Field(description="Each sub-event is named this, followed by its date.")
    rrule: Name = Field(
        description="As in RFC 5545, at most daily. It runs from `first_day` up to the festival's last day.",
        examples=["FREQ=WEEKLY;BYDAY=SA,SU"],
    )
    first_day: Day | None = Field(None, description="The festival's, unless given.")
    except_days: list[Day] = Field(default_factory=list, max_length=day_lists.MAX_DAYS, description="Left out.")


class Edition(NamedTuple):
    """One day of the rule."""

    day: date
    name: str
    is_left_out: bool
    exists: bool  # A sub-event has this name already, so making a series again adds only what is missing.

    @property
    def is_new(self) -> bool:
        return not (self.is_left_out or self.exists)


def preview(festival: Festival, fields: SeriesFields) -> list[Edition]:
    """Returns every day of the rule, and refuses a series that `create` would. It writes nothing."""
    day_lists.refuse_outside(festival, [fields.first_day] if fields.first_day else [], "first_day")
    days = recurrence.days_of(fields.rrule, fields.first_day or festival.start_date, festival.calendar)
    day_lists.refuse_outside(festival, fields.except_days, "except_days")
    if not days:
        raise invalid("rrule", _("This falls on none of the festival's days."))
    taken = {name.casefold() for name in db.session.scalars(select(SubEvent.name).filter_by(festival_id=festival.id))}
    names = {day: f"{fields.name[: MAX_NAME - 11].rstrip()} {day}" for day in days}
    editions = [Edition(day, name, day in fields.except_days, name.casefold() in taken) for day, name in names.items()]
    sub_events.refuse_taken_names(festival, [each.name for each in editions if each.is_new])
    return editions


def create(festival: Festival, fields: SeriesFields) -> list[int]:
    """Makes the sub-events that are missing, and returns their ids."""
    sub_events.lock_festival(festival)
    new = [each for each in preview(festival, fields) if each.is_new]
    named = [{"festival_id": festival.id, "name": each.name} for each in new]
    group_rows = [
        row | {"kind": GROUP_KIND, "name_key": groups.key_of(GROUP_KIND, each.name)[1], "days": [each.day]}
        for row, each in zip(named, new, strict=True)
    ]
    same = {"status": festival.status, "rrule": fields.rrule}
    group_ids = records.add_many(Group, group_rows)
    ids = records.add_many(
        SubEvent, [row | same | {"group_id": id_} for row, id_ in zip(named, group_ids, strict=True)]
    )
    emit(festival.id, Event.SUB_EVENT_CHANGED, ids)
    return ids
