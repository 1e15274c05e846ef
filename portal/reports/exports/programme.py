"""The list of sub-events."""

from datetime import datetime

from portal.core.fields import Fields
from portal.core.i18n.translation import _
from portal.festivals.models import Festival
from portal.participants import groups
from portal.programme import sub_events
from portal.reports.shapes import Cell, Table


def sub_event_list(festival: Festival, wanted: Fields, now: datetime) -> list[Table]:
    sizes = groups.sizes(festival.id)
    rows: list[list[Cell]] = [
        [each.name, ", ".join(map(str, each.days)), each.status, sizes.get(each.group_id, 0), each.rrule]
        for each in sub_events.in_order(festival)
    ]
    headings = [_("Name"), _("Days"), _("Status"), _("Members"), _("Recurrence rule")]
    return [Table("sub-events", _("Sub-events"), headings, rows)]
