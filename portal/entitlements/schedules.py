"""Creating, changing and deleting schedules."""

from typing import Annotated

from pydantic import Field

from portal.core.db import work
from portal.core.db.paging import count
from portal.core.fields import ClockTime, Day, Fields, Name
from portal.core.i18n.translation import _, ngettext
from portal.core.problems import conflict, invalid
from portal.entitlements.catalogue import never_opens
from portal.entitlements.models import Entitlement, Rule, Schedule
from portal.entitlements.rules import refuse_if_used, rules_where
from portal.festivals import records
from portal.festivals.models import Festival


class ScheduleFields(Fields):
    name: Name
    valid_from: Day | None = None
    valid_to: Day | None = None
    valid_days: list[Annotated[int, Field(ge=0, le=6)]] | None = Field(
        None, max_length=7, description="Weekdays of festival days; 0 is Sunday. None or empty is every day."
    )
    valid_time_from: ClockTime | None = None
    valid_time_to: ClockTime | None = None


def save(festival: Festival, fields: ScheduleFields, existing: Schedule | None = None) -> Schedule:
    if fields.valid_from and fields.valid_to and fields.valid_to < fields.valid_from:
        raise invalid("valid_to", _("The last day is before the first."))
    if existing and rules_where(festival.id, Rule.entitlement_schedule_id == existing.id):
        work.mark_everyone_stale(festival.id)
    weekdays = sorted(set(fields.valid_days or ())) or None
    return records.write(Schedule, festival, existing, fields.model_dump() | {"valid_days": weekdays})


def warnings_for(festival: Festival, schedule: Schedule) -> list[str]:
    if never_opens(festival, schedule):
        return [_("%(name)s never opens: none of its days is a day of the festival.", name=schedule.name)]
    return []


def delete(schedule: Schedule) -> None:
    """Deletes the schedule, unless a rule or an entitlement follows it."""
    refuse_if_used(schedule.festival_id, Rule.entitlement_schedule_id == schedule.id)
    bound = (Entitlement.entitlement_schedule_id == schedule.id, Entitlement.revoked_at.is_(None))
    if held := count(Entitlement.of(schedule.festival_id).where(*bound)):
        message = ngettext("%(num)d entitlement follows it.", "%(num)d entitlements follow it.", held)
        raise conflict("in_use", message)
    records.delete(schedule)
