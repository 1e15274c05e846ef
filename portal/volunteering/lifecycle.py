"""What becomes of volunteers' attendance, waiting and accounts when people are merged or cancelled."""

from collections.abc import Sequence

from sqlalchemy import delete, select

from portal.core.db.database import db
from portal.festivals.models import Festival
from portal.participants import lifecycle
from portal.participants.lifecycle import Merge, OnCancel, OnMerge, moved
from portal.participants.models import Participant
from portal.shifts.models import HOLDS_A_PLACE, Assignment
from portal.volunteering import accounts, swaps, waiting
from portal.volunteering.models import (
    Absence,
    AccountInvitation,
    AccountLink,
    Attendance,
    CheckInAttempt,
    CheckInOverride,
    Swap,
    WaitlistEntry,
)


def join_attendance(merge: Merge) -> None:
    """Gives the survivor the duplicate's attendance. Two at one shift become one, from the first time to the last."""
    rows = db.session.scalars(select(Attendance).where(Attendance.participant_id.in_(merge.ids))).all()
    own = {each.shift_id: each for each in rows if each.participant_id == merge.survivor.id}
    for theirs in (each for each in rows if each.participant_id == merge.duplicate.id):
        if same := own.get(theirs.shift_id):
            same.checked_in_at = min(same.checked_in_at, theirs.checked_in_at)
            same.checked_out_at = max(filter(None, (same.checked_out_at, theirs.checked_out_at)), default=None)
            minutes = [each.minutes_worked for each in (same, theirs) if each.minutes_worked is not None]
            same.minutes_worked = max(minutes, default=None)
    lifecycle.move_rows(merge, Attendance, one_for_each=["shift_id"])


def join_waiting(merge: Merge) -> None:
    """Gives the survivor the duplicate's places on waitlists, except for shifts that they are on."""
    theirs = select(WaitlistEntry.shift_id).where(WaitlistEntry.participant_id.in_(merge.ids))
    shift_ids = set(db.session.scalars(theirs))
    lifecycle.move_rows(merge, WaitlistEntry, one_for_each=["shift_id"])
    placed = select(Assignment.shift_id).filter_by(participant_id=merge.survivor.id)
    settled = WaitlistEntry.shift_id.in_(placed.where(Assignment.status.in_(HOLDS_A_PLACE)))
    db.session.execute(delete(WaitlistEntry).filter_by(participant_id=merge.survivor.id).where(settled))
    for shift_id in sorted(shift_ids):
        waiting.offer_later(shift_id)


def join_swaps(merge: Merge) -> None:
    """Gives the survivor the duplicate's swaps, except those between the two."""
    db.session.execute(delete(Swap).where(Swap.participant_id.in_(merge.ids), Swap.colleague_id.in_(merge.ids)))
    lifecycle.move_rows(merge, Swap, one_for_each=["shift_id"])
    lifecycle.move_rows(merge, Swap, "colleague_id")


def keep_one_account(merge: Merge) -> None:
    """Keeps the survivor's account, or else the duplicate's, but none of someone whom a link added."""
    for person in (merge.survivor, merge.duplicate):
        if person.id in merge.made_by_links:
            accounts.unlink(person)
    for model in (AccountLink, AccountInvitation):
        lifecycle.move_rows(merge, model, one_for_each=())


def stop_waiting(festival: Festival, participant_ids: Sequence[int]) -> None:
    """Takes them off the shifts' waitlists, and removes their swaps."""
    columns = (WaitlistEntry.participant_id, Swap.participant_id, Swap.colleague_id)
    busy = {
        each for column in columns for each in db.session.scalars(select(column).where(column.in_(participant_ids)))
    }
    for person in db.session.scalars(select(Participant).where(Participant.id.in_(busy))).all():
        waiting.leave_all_lines(person)
        swaps.drop_swaps_of(person)


DECLARATIONS = [
    OnMerge((Attendance,), join_attendance),
    OnMerge((WaitlistEntry,), join_waiting),
    OnMerge((Swap,), join_swaps),
    OnMerge((AccountLink, AccountInvitation), keep_one_account),
    moved(Absence),
    moved(CheckInAttempt),
    moved(CheckInOverride, one_for_each=["scope_type", "scope_id"]),
    OnCancel(stop_waiting),
]
