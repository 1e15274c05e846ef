"""Changes that organisers make to people's shifts, kept until those people are told.

Only what someone last knew is stored. So several edits come to one change, and one that is taken back to none.
"""

from collections.abc import Collection, Sequence
from datetime import datetime, timedelta
from enum import StrEnum, auto
from typing import Literal, NamedTuple

from pydantic import Field
from sqlalchemy import ColumnElement, Select, delete, select, update

from portal.core import clock
from portal.core.db.database import batches, db, upsert
from portal.core.fields import Fields, Id
from portal.core.http.urls import base_url
from portal.core.i18n.times import clock_time, long_time
from portal.core.i18n.translation import _
from portal.festivals.models import Festival
from portal.participants.models import EXPECTED, Participant, ParticipantStatus
from portal.shifts import section_scope
from portal.shifts.models import HOLDS_A_PLACE, WORKED, Assignment, AssignmentStatus, Location, Shift, ShiftChange

WAIT = timedelta(seconds=105)  # From someone's first change. With the sending, they know within two minutes.
CAN_BE_TOLD = EXPECTED & (Participant.status == ParticipantStatus.ACTIVE) & Participant.erased_at.is_(None)
WHEN_AND_WHERE = ("starts_at", "ends_at", "report_at", "location_id")


class ChangeKind(StrEnum):
    ASSIGNED = auto()
    MOVED = auto()
    TAKEN_OFF = auto()
    CANCELLED = auto()


class NoticeDecisionFields(Fields):
    action: Literal["hold", "send", "discard"]
    participant_ids: list[Id] | None = Field(None, max_length=5000, description="Null is everyone who waits.")


class News(NamedTuple):
    """A change that someone would notice."""

    kind: ChangeKind
    person: Participant
    shift: Shift
    before: ShiftChange
    location: str | None


def note_place(festival: Festival, shift: Shift, participant_id: int, status: AssignmentStatus | None) -> None:
    """Notes the status that someone's place has, if any, before an organiser changes it."""
    if festival.settings.shift_notices:
        known = {name: getattr(shift, name) for name in WHEN_AND_WHERE}
        _note(festival, [known | {"shift_id": shift.id, "participant_id": participant_id, "status": status}])


def note_shifts(festival: Festival, shift_ids: Collection[int]) -> None:
    """Notes what everyone on these shifts knows of them, before they are moved or deleted."""
    if not festival.settings.shift_notices:
        return
    known = (getattr(Shift, name) for name in WHEN_AND_WHERE)
    places = select(Assignment.shift_id, Assignment.participant_id, Assignment.status, *known).join(Shift)
    for batch in batches(shift_ids):
        rows = db.session.execute(places.where(Shift.id.in_(batch), Assignment.status.in_(HOLDS_A_PLACE)))
        _note(festival, [row._asdict() for row in rows])


def _note(festival: Festival, rows: Sequence[dict[str, object]]) -> None:
    if rows:
        shared = {"festival_id": festival.id, "origin": base_url(), "tell_at": clock.now() + WAIT}
        new = upsert(ShiftChange.table()).on_conflict_do_nothing()
        db.session.connection().execute(new, [row | shared for row in rows])


def waiting(festival: Festival) -> list[News]:
    """Returns what people have yet to be told of the actor's shifts, by name."""
    return news_in(_in_reach(festival)) if festival.settings.shift_notices else []


def news_in(which: ColumnElement[bool]) -> list[News]:
    """Compares what people knew with the plan as it is. It leaves out what is the same again, or is over."""
    place = (Assignment.shift_id == ShiftChange.shift_id) & (Assignment.participant_id == ShiftChange.participant_id)
    now = clock.now()
    rows = db.session.execute(
        select(ShiftChange, Participant, Shift, Assignment.status, Location.name)
        .select_from(ShiftChange)
        .join(Participant, Participant.id == ShiftChange.participant_id)
        .join(Shift, Shift.id == ShiftChange.shift_id)
        .outerjoin(Assignment, place)
        .outerjoin(Location, Location.id == Shift.location_id)
        .where(which, CAN_BE_TOLD, (Shift.ends_at > now) | (ShiftChange.ends_at > now))
        .order_by(Participant.sort_name, Participant.id, Shift.starts_at, Shift.id)
        .execution_options(populate_existing=True)
    )
    return [
        News(kind, person, shift, before, location)
        for before, person, shift, status, location in rows
        if (kind := _kind_of(before, shift, status))
    ]


def _kind_of(before: ShiftChange, shift: Shift, status: AssignmentStatus | None) -> ChangeKind | None:
    had_a_place = before.status in HOLDS_A_PLACE
    if status not in HOLDS_A_PLACE:
        return (ChangeKind.CANCELLED if shift.deleted_at else ChangeKind.TAKEN_OFF) if had_a_place else None
    if status in WORKED and before.status not in WORKED:
        return ChangeKind.ASSIGNED
    has_moved = any(getattr(before, name) != getattr(shift, name) for name in WHEN_AND_WHERE)
    return ChangeKind.MOVED if had_a_place and has_moved else None


def in_words(festival: Festival, news: News) -> str:
    """Words a change for the person whom it is about."""
    shift, calendar = news.shift, festival.calendar

    def times(start: datetime, end: datetime) -> str:
        until = clock_time if end - start < timedelta(days=1) else long_time
        return f"{long_time(start, calendar)}–{until(end, calendar)}"

    was = times(news.before.starts_at, news.before.ends_at)
    if news.kind is ChangeKind.CANCELLED:
        return _("%(title)s, %(time)s, is cancelled.", title=shift.title, time=was)
    if news.kind is ChangeKind.TAKEN_OFF:
        return _("You are no longer on %(title)s, %(time)s.", title=shift.title, time=was)
    values = {"title": shift.title, "time": times(shift.starts_at, shift.ends_at)}
    if news.kind is ChangeKind.ASSIGNED:
        said = [_("You are on %(title)s, %(time)s.", **values)]
    elif values["time"] != was:
        said = [_("%(title)s has moved from %(before)s to %(time)s.", before=was, **values)]
    else:
        said = [_("%(title)s, %(time)s, has another location or report time.", **values)]
    if shift.report_at:
        said.append(_("Report at %(time)s.", time=clock_time(shift.report_at, calendar)))
    if news.location:
        said.append(_("Location: %(name)s.", name=news.location))
    return " ".join(said)


def decide(festival: Festival, fields: NoticeDecisionFields) -> int:
    """Holds back what waits, lets it go at once, or drops it. Returns how many people that was about."""
    which = _in_reach(festival)
    if fields.participant_ids is not None:
        which &= ShiftChange.participant_id.in_(fields.participant_ids)
    # Writing first takes the lock, so that nobody is counted who is being told at this moment.
    tell_at = clock.now() if fields.action == "send" else None
    db.session.connection().execute(update(ShiftChange).where(which).values(tell_at=tell_at))
    people = {each.person.id for each in news_in(which)}
    if fields.action == "discard":
        db.session.connection().execute(delete(ShiftChange).where(which))
    return len(people)


def due() -> Select[int, int]:
    """Selects the festival's id and the id of each person whose first change has waited long enough."""
    return select(ShiftChange.festival_id, ShiftChange.participant_id).where(ShiftChange.tell_at <= clock.now())


def _in_reach(festival: Festival) -> ColumnElement[bool]:
    theirs = section_scope.shifts(select(Shift.id).where(Shift.festival_id == festival.id)).correlate(None)
    return (ShiftChange.festival_id == festival.id) & ShiftChange.shift_id.in_(theirs)
