"""Sub-events and series."""

from datetime import date

from pydantic import Field

from portal.accounts.permissions import Permission
from portal.api.kit.access import requires, routes
from portal.api.kit.collections import Collection
from portal.api.kit.shapes import Shape, Stamped
from portal.festivals.models import Festival, FestivalStatus
from portal.programme import series, sub_events
from portal.programme.models import SubEvent
from portal.programme.series import SeriesFields
from portal.programme.sub_events import SubEventFields

blueprint = routes("Sub events", tag="Sub-events")


class SubEventOut(Stamped):
    name: str
    days: list[date]
    status: FestivalStatus
    section_ids: list[int]
    group_id: int = Field(description="A tag with its name and days. Its members are active at it.")
    rrule: str | None = Field(description="The rule of the series that made it.")


class SeriesPreviewOut(Shape):
    days: list[date] = Field(description="Those that would get a sub-event.")


class SeriesOut(Shape):
    created: int
    sub_event_ids: list[int]


Collection(
    SubEvent,
    SubEventFields,
    SubEventOut,
    sub_events.save,
    sub_events.delete,
).register(blueprint)


@blueprint.post("/sub-events/series")
@requires(Permission.MANAGE_SETUP)
@blueprint.input(SeriesFields, arg_name="fields")
@blueprint.output(SeriesOut, 201)
def create_series(festival: Festival, fields: SeriesFields) -> SeriesOut:
    """Make a sub-event for each day of a recurrence rule.

    A day that has a sub-event of this series' name is skipped, so a repeat adds only what is missing.
    """
    ids = series.create(festival, fields)
    return SeriesOut(created=len(ids), sub_event_ids=ids)


@blueprint.post("/sub-events/series/preview")
@requires(Permission.MANAGE_SETUP)
@blueprint.input(SeriesFields, arg_name="fields")
@blueprint.output(SeriesPreviewOut)
def preview_series(festival: Festival, fields: SeriesFields) -> SeriesPreviewOut:
    """See on which days a series would fall. Writes nothing."""
    return SeriesPreviewOut(days=[each.day for each in series.preview(festival, fields) if each.is_new])
