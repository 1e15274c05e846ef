"""What will go wrong on a day."""

from datetime import date
from typing import Any

from pydantic import Field

from portal.accounts.permissions import Permission
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import Shape, list_of, listed
from portal.core import clock
from portal.core.db.paging import Paging, page_of
from portal.core.http.urls import absolute_url
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.festivals.models import Festival
from portal.reports.outlook.finding import Outlook, OutlookQuery

blueprint = routes("Outlook")


class TroubleQuery(OutlookQuery, Paging):
    pass


class TroubleOut(Shape):
    kind: str = Field(description="Such as `no_pass`. Later releases add kinds.")
    day: date
    message: str
    stops_people: bool = Field(description="Somebody will be refused. Otherwise it is a warning.")
    key: str = Field(description="For the filter `outlook` of participants.")
    participant_ids: list[int] = Field(description="Empty where it is about nobody in particular.")
    url: str = Field(description="The page that puts it right.")


@blueprint.get("/outlook")
@requires(Permission.VIEW_REPORTS)
@blueprint.input(TroubleQuery, location="query", arg_name="query")
@blueprint.output(list_of(TroubleOut))
def read_outlook(festival: Festival, query: TroubleQuery) -> dict[str, Any]:
    """List what will go wrong on a day, if nothing is changed.

    Refusals come before warnings, and there is no other order.
    """
    if query.sort:
        raise invalid("sort", _("This list has one order only."))
    if query.updated_since:
        raise invalid("updated_since", _("This list does not know when its rows changed."))
    now = clock.now()
    page = page_of(Outlook(festival, now).on(query.day_in(festival, now)), query)
    troubles = (
        TroubleOut(
            kind=each.check.kind,
            day=each.day,
            key=each.key,
            message=each.trouble.message,
            stops_people=each.trouble.stops_people,
            participant_ids=sorted(each.trouble.participant_ids),
            url=absolute_url(each.trouble.endpoint, festival_id=festival.id, **each.trouble.values),
        )
        for each in page.rows
    )
    return listed(page, troubles)
