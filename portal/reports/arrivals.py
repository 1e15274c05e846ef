"""Who has come, and who has not."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import aliased

from portal.core.i18n.folding import fold
from portal.core.i18n.translation import _
from portal.festivals.models import Festival
from portal.participants.models import Participant, ParticipantStatus
from portal.reports.filters import CrowdFilter
from portal.reports.queries import SCAN_STANDS, checkpoint_names, rows_of
from portal.reports.shapes import MOST_BARS, Cell, Chart, Person, Report, Series, Table, percent
from portal.reports.splits import crowd_of
from portal.scanning.models import Scan


def arrivals(festival: Festival, wanted: CrowdFilter, now: datetime) -> Report:
    crowd, places = crowd_of(festival, wanted), checkpoint_names(festival)
    come: dict[int, list[Cell]] = {}
    missing: dict[int, list[Cell]] = {}
    for person, name, affiliation, role, status, at, place in _first_scans(festival, wanted):
        if person in crowd.labels and at:
            come[person] = [Person(person, name), affiliation, role, at, places[place]]
        elif person in crowd.labels and status is ParticipantStatus.ACTIVE:
            missing[person] = [Person(person, name), affiliation, role]
    here, away = crowd.split(dict.fromkeys(come, 1)), crowd.split(dict.fromkeys(missing, 1))
    listed = here + away
    largest = [label for label, _people in listed.most_common(MOST_BARS)]
    series = [
        Series(_("Have come"), [here[label] for label in largest], "good"),
        Series(_("Have not come"), [away[label] for label in largest], "rest"),
    ]
    headings, totals = [_("Expected"), _("Have come"), _("Have not come"), _("Share")], _row(len(come), len(missing))
    about = [_("Name"), _("Affiliation"), _("Role")]
    return Report(
        list(zip(headings, totals, strict=True)),
        [Chart(_("Arrivals"), "bars", largest, series)],
        [
            Table(
                "split",
                _("In detail"),
                [crowd.title, *headings],
                [[label, *_row(here[label], away[label])] for label in sorted(listed, key=fold)],
                [_("Total"), *totals],
                crowd.note,
            ),
            Table("missing", _("Have not come"), about, list(missing.values()), if_empty=_("Everyone has come.")),
            Table("come", _("Have come"), [*about, _("First seen"), _("Where")], list(come.values())),
        ],
        "" if listed else _("There are no such people."),
    )


def _row(come: int, missing: int) -> list[Cell]:
    return [come + missing, come, missing, percent(come, come + missing)]


def _first_scans(festival: Festival, wanted: CrowdFilter) -> Sequence[Any]:
    """Trying a badge a week early is no arrival, and nor is a scan that was refused or undone."""
    span = festival.calendar.span_of(wanted.day) if wanted.day else festival.calendar.span
    theirs = (Scan.participant_id == Participant.id, Scan.scanned_at >= span.start, Scan.scanned_at < span.end)
    first = select(Scan.id).where(*theirs, SCAN_STANDS).order_by(Scan.scanned_at).limit(1).correlate(Participant)
    seen = aliased(Scan)
    people = Participant.of(festival.id).with_only_columns(
        *(Participant.id, Participant.name, Participant.affiliation, Participant.role, Participant.status),
        *(seen.scanned_at, seen.checkpoint_id),
    )
    people = people.outerjoin_from(Participant, seen, seen.id == first.scalar_subquery())
    # Sorted afterwards. Following the index of names would jump about in the scans, at twice the cost.
    return rows_of(people.order_by(Participant.sort_name + "", Participant.id))
