"""The people of the outlook's findings by name, for its page and its export."""

from collections.abc import Collection, Iterator
from datetime import datetime

from sqlalchemy import select

from portal.core.i18n.translation import _
from portal.directory.filters import is_among
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.reports.outlook.finding import Outlook, OutlookQuery
from portal.reports.queries import rows_of
from portal.reports.shapes import Cell, Table


def named(participant_ids: Collection[int], most: int | None = None) -> list[tuple[int, str, str | None]]:
    """Returns the first of these people by name, each with their id, name and affiliation."""
    people = select(Participant.id, Participant.name, Participant.affiliation).where(is_among(participant_ids))
    return list(rows_of(people.order_by(Participant.sort_name, Participant.id).limit(most))) if participant_ids else []


def exported(festival: Festival, wanted: OutlookQuery, now: datetime) -> list[Table]:
    """Lists a day's troubles, with a row for each of their people."""
    found = Outlook(festival, now).on(wanted.day_in(festival, now))

    def rows() -> Iterator[list[Cell]]:
        for check, day, trouble in found:
            for person, name, affiliation in named(trouble.participant_ids) or [(0, "", None)]:
                yield [day, check.kind, trouble.message, name, affiliation, trouble.notes.get(person)]

    headings = [_("Day"), _("Kind"), _("What will go wrong"), _("Name"), _("Affiliation"), _("Note")]
    return [Table("outlook", _("Outlook"), headings, rows())]
