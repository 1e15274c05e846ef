"""Who has come, and who has not."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import func, select
from sqlalchemy.orm import aliased

from portal.arrivals.models import Arrival
from portal.core.i18n.folding import fold
from portal.core.i18n.translation import _
from portal.festivals.models import Festival
from portal.participants.models import Participant, ParticipantStatus
from portal.reports.filters import CrowdFilter
from portal.reports.queries import SCAN_STANDS, checkpoint_names, rows_of
from portal.reports.scopes import Scope
from portal.reports.shapes import MOST_BARS, Cell, Chart, Person, Report, Series, Table, percent
from portal.reports.splits import crowd_of
from portal.scanning.models import Scan


class _Sighting(NamedTuple):
    at: datetime
    place: str
    collected_by: str | None


def arrivals(festival: Festival, wanted: CrowdFilter, now: datetime) -> Report:
    crowd, sightings = crowd_of(festival, wanted), _sightings(festival, wanted)
    come: dict[int, list[Cell]] = {}
    missing: dict[int, list[Cell]] = {}
    for person, name, affiliation, role, is_awaited in _people(festival):
        if person in crowd.labels and person in sightings:
            come[person] = [Person(person, name), affiliation, role, *sightings[person]]
        elif person in crowd.labels and is_awaited:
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
            Table(
                "come", _("Have come"), [*about, _("First seen"), _("Where"), _("Collected by")], list(come.values())
            ),
        ],
        "" if listed else _("There are no such people."),
    )


def _row(come: int, missing: int) -> list[Cell]:
    return [come + missing, come, missing, percent(come, come + missing)]


def _sightings(festival: Festival, wanted: CrowdFilter) -> dict[int, _Sighting]:
    """Returns where each person was first seen: at their check-in, or at a scan.

    Trying a badge a week early is no arrival, and nor is a scan that was refused or undone.
    """
    span = festival.calendar.span_of(wanted.day) if wanted.day else festival.calendar.span
    theirs = (Scan.participant_id == Participant.id, Scan.scanned_at >= span.start, Scan.scanned_at < span.end)
    scope = Scope(festival, wanted)
    first = (
        select(Scan.id)
        .where(*theirs, scope.during(Scan.scanned_at), SCAN_STANDS)
        .order_by(Scan.scanned_at)
        .limit(1)
        .correlate(Participant)
    )
    seen, collector, places = aliased(Scan), aliased(Participant), checkpoint_names(festival)
    scans = select(func.coalesce(Participant.merged_into_id, Participant.id), seen.scanned_at, seen.checkpoint_id)
    scans = scans.join_from(Participant, seen, seen.id == first.scalar_subquery())
    found: dict[int, _Sighting] = {}
    for person, at, place in rows_of(scans.where(Participant.festival_id == festival.id)):
        if person not in found or at < found[person].at:
            found[person] = _Sighting(at, places[place], None)
    check_ins = select(Arrival.participant_id, Arrival.at, collector.name).where(Arrival.festival_id == festival.id)
    desk = _("Accreditation desk")
    for person, at, name in rows_of(check_ins.outerjoin(collector, collector.id == Arrival.collected_by_id)):
        if (wanted.day is None or span.holds(at)) and scope.covers(festival.calendar.day_of(at)):
            earlier = found[person] if person in found and found[person].at < at else _Sighting(at, desk, None)
            found[person] = earlier._replace(collected_by=name)
    return found


def _people(festival: Festival) -> Sequence[Any]:
    about = (Participant.id, Participant.name, Participant.affiliation, Participant.role)
    is_awaited = (Participant.status == ParticipantStatus.ACTIVE) & Participant.cancelled_at.is_(None)
    people = Participant.of(festival.id).with_only_columns(*about, is_awaited)
    # Sorted afterwards. Following the index of names would jump about in the table.
    return rows_of(people.order_by(Participant.sort_name + "", Participant.id))
