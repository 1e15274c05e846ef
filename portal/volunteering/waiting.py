"""Waiting for a full shift. A freed place is held for the first in line, for a while."""

from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import delete, select

from portal.core import clock
from portal.core.db import work
from portal.core.db.database import db
from portal.core.i18n.times import long_time
from portal.core.i18n.translation import _
from portal.core.outbox.models import Lane
from portal.core.outbox.running import Run
from portal.core.outbox.sending import enqueue_later
from portal.core.problems import conflict
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.shifts.models import HOLDS_A_PLACE, Shift
from portal.volunteering import claims, free_places, letters
from portal.volunteering.models import WaitlistEntry

LONGEST_HOLD, SHORTEST_HOLD = timedelta(hours=12), timedelta(minutes=10)
JOB = "shift_waitlist"


def join(festival: Festival, shift_id: int, person: Participant, now: datetime) -> None:
    shift, own = claims.lock_place(festival, shift_id, person)
    if own and own.status in HOLDS_A_PLACE:
        return
    claims.check_may_take(festival, shift, person, now)
    if free_places.places_left([shift], now, person.id)[shift.id] != 0:
        raise conflict("not_full", _("This shift has a free place, so you can claim it now."))
    if not db.session.scalar(select(WaitlistEntry.id).filter_by(shift_id=shift.id, participant_id=person.id)):
        db.session.add(WaitlistEntry(festival_id=festival.id, shift_id=shift.id, participant_id=person.id))


def leave(festival: Festival, shift_id: int, person: Participant) -> None:
    shift = Shift.get_locked(festival.id, shift_id)
    db.session.execute(delete(WaitlistEntry).filter_by(shift_id=shift.id, participant_id=person.id))
    offer_free_places(shift)


def line_of(shift: Shift) -> list[tuple[WaitlistEntry, Participant]]:
    waiting = select(WaitlistEntry, Participant).join(Participant).where(WaitlistEntry.shift_id == shift.id)
    return list(db.session.execute(waiting.order_by(WaitlistEntry.id)))


def offer_free_places(shift: Shift) -> None:
    """Offers the shift's free places to the first on its waitlist.

    Call it with the shift locked. Someone who lets an offer run out leaves the line.
    """
    now = clock.now()
    db.session.execute(delete(WaitlistEntry).where(WaitlistEntry.shift_id == shift.id, WaitlistEntry.held_until <= now))
    unserved = [(entry, person) for entry, person in line_of(shift) if entry.held_until is None]
    next_up = unserved[: free_places.places_left([shift], now)[shift.id]] if unserved and now < shift.starts_at else []
    if not next_up:
        return
    # Half of the time that is left, so that the next in line has a chance too.
    hold = max(SHORTEST_HOLD, min(LONGEST_HOLD, (shift.starts_at - now) / 2))
    for entry, _person in next_up:
        entry.held_until = now + hold
    festival = db.session.get_one(Festival, shift.festival_id)

    def text() -> str:
        return _("We keep it for you until %(time)s.", time=long_time(now + hold, festival.calendar))

    letters.tell(festival, [person for _entry, person in next_up], lambda: _("A place has come free"), shift, text)
    _look_again(shift.id, hold)


def move_the_line_on(run: Run) -> dict[str, Any]:
    """Offers a shift's free places to those on its waitlist."""
    with work.unit_of_work():
        shift = db.session.get(Shift, run.payload["shift_id"])
        if shift and not shift.deleted_at and not db.session.get_one(Festival, shift.festival_id).is_closed:
            offer_free_places(Shift.get_locked(shift.festival_id, shift.id))
    return {}


def leave_all_lines(participant: Participant) -> None:
    """Takes the participant off every shift's waitlist, and lets those behind move up."""
    left = delete(WaitlistEntry).filter_by(participant_id=participant.id).returning(WaitlistEntry.shift_id)
    for shift_id in db.session.scalars(left).all():
        _look_again(shift_id, timedelta())


def offer_later(shift_id: int) -> None:
    """Queues a job that offers the shift's free places, if anyone is waiting."""
    if db.session.scalar(select(WaitlistEntry.id).filter_by(shift_id=shift_id).limit(1)):
        _look_again(shift_id, timedelta())


def _look_again(shift_id: int, wait: timedelta) -> None:
    enqueue_later(JOB, None, {"shift_id": shift_id}, Lane.SHORT, wait)
