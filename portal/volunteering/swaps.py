"""Handing a shift to a colleague, or exchanging it for one of theirs. Nothing moves until all have agreed."""

from contextlib import suppress
from datetime import datetime
from functools import partial

from sqlalchemy import delete, or_, select

from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.fields import Fields, Name, Note, is_email
from portal.core.i18n.translation import N_, _
from portal.core.problems import Problem, conflict, invalid, not_found
from portal.festivals import records
from portal.festivals.models import Festival
from portal.participants import contacts
from portal.participants.models import Participant
from portal.shifts import assignments
from portal.shifts.models import HOLDS_A_PLACE, Assignment, AssignmentStatus, Shift
from portal.volunteering import claims, letters, terms
from portal.volunteering.models import Swap, SwapStatus


class SwapFields(Fields):
    asked: Name
    message: Note = None


def ask(festival: Festival, shift_id: int, person: Participant, fields: SwapFields, now: datetime) -> None:
    """Asks a colleague to take a shift, unless they could not.

    An address or a number that is not on the list is answered as that of someone who was asked.
    """
    if not is_email(fields.asked) and not any(sign.isdecimal() for sign in fields.asked):
        raise invalid("asked", _("Enter their email address or their phone number."))
    find = contacts.by_email if is_email(fields.asked) else contacts.by_phone
    found = [each for each in find(festival.id, fields.asked) if each.id != person.id]
    shift = Shift.get_locked(festival.id, shift_id)
    _check_may_give(shift, person, now)
    colleague = next((each for each in found if _could_take(festival, shift, person, each, now)), None)
    if found and not colleague:
        raise conflict("cannot_take", _("They cannot take this shift. Ask someone else."), "asked")
    _propose(festival, shift, person, colleague, fields)


def _could_take(festival: Festival, shift: Shift, asker: Participant, colleague: Participant, now: datetime) -> bool:
    """A colleague who works at that time can take the shift only by giving theirs in exchange."""
    at_once = [each for each in assignments.shifts_of(festival, colleague.id) if each.span.overlaps(shift.span)]
    for in_return in (None, *at_once):
        with suppress(Problem):
            _check_may_take(festival, shift, colleague, in_return.id if in_return else None, now)
            if in_return:
                _check_may_give(in_return, colleague, now)
                _check_may_take(festival, in_return, asker, shift.id, now)
            return True
    return False


def _check_may_give(shift: Shift, person: Participant, now: datetime) -> None:
    if not claims.may_cancel(shift, _place_of(shift, person), terms.of_section(shift.section_id), now):
        raise conflict("cannot_swap", _("This shift cannot be swapped. Report an absence instead."))


def _check_may_take(festival: Festival, shift: Shift, taker: Participant, given_up: int | None, now: datetime) -> None:
    claims.check_may_take(festival, shift, taker, now)
    if (theirs := claims.find_assignment(shift.id, taker.id)) and theirs.status in HOLDS_A_PLACE:
        raise conflict("already_on_shift", _("%(name)s is already on this shift.", name=taker.name))
    assignments.refuse_overlap(festival, shift, [taker.id], "participant_id", given_up)


def offer_in_return(festival: Festival, swap_id: int, person: Participant, shift_id: int, now: datetime) -> None:
    """Turns the request round: the first asker is now asked to take this shift in exchange for theirs."""
    swap = _get_locked(festival, swap_id, person, shift_id)
    asker, wanted = Participant.get(festival.id, swap.participant_id), Shift.get(festival.id, swap.shift_id)
    offered = Shift.get(festival.id, shift_id)
    _check_may_give(offered, person, now)
    _check_may_take(festival, wanted, person, offered.id, now)
    try:
        _check_may_take(festival, offered, asker, wanted.id, now)
    except Problem as problem:  # Its words are for the other, and may tell of their shifts.
        raise conflict("cannot_take", _("They cannot take that shift in return.")) from problem
    records.delete(swap)
    _propose(festival, offered, person, asker, SwapFields(asked=asker.name), wanted.id)


def accept(festival: Festival, swap_id: int, person: Participant, now: datetime) -> bool:
    """Accepts a swap. Returns whether it is done, or else waits for a coordinator."""
    swap = _get_locked(festival, swap_id, person)
    shifts = [Shift.get(festival.id, id_) for id_ in (swap.shift_id, swap.return_shift_id) if id_]
    if any(terms.of_section(shift.section_id).needs_approval for shift in shifts):
        _moves(festival, swap, now)
        swap.status = SwapStatus.ACCEPTED
        return False
    _carry_out(festival, swap, now)
    return True


def decline(festival: Festival, swap_id: int, person: Participant) -> None:
    swap = _get_locked(festival, swap_id, person)
    _call_off(festival, swap, [swap.participant_id])


def withdraw(festival: Festival, shift_id: int, person: Participant) -> None:
    shift = Shift.get_locked(festival.id, shift_id)
    db.session.execute(delete(Swap).filter_by(shift_id=shift.id, participant_id=person.id))


def review(festival: Festival, swap_id: int, approved: bool, now: datetime) -> None:
    swap = _get_locked(festival, swap_id, None)
    if swap.status is not SwapStatus.ACCEPTED:
        raise conflict("not_agreed", _("The colleague has not agreed to this yet."))
    if approved:
        _carry_out(festival, swap, now)
    else:
        _call_off(festival, swap, [swap.participant_id, swap.colleague_id or 0])


def drop_swaps_of(participant: Participant) -> None:
    """Removes the swaps that the participant has asked for or been asked for."""
    theirs = or_(Swap.participant_id == participant.id, Swap.colleague_id == participant.id)
    db.session.execute(delete(Swap).where(theirs))


def _propose(
    festival: Festival,
    shift: Shift,
    person: Participant,
    colleague: Participant | None,
    fields: SwapFields,
    return_shift_id: int | None = None,
) -> None:
    existing = db.session.scalar(select(Swap).filter_by(shift_id=shift.id, participant_id=person.id))
    if existing and (existing.asked, existing.return_shift_id) == (fields.asked, return_shift_id):
        return
    if existing:  # A new id, so that nobody accepts something other than what their page showed.
        records.delete(existing)
    people = {"participant_id": person.id, "colleague_id": colleague and colleague.id}
    shifts = {"shift_id": shift.id, "return_shift_id": return_shift_id}
    records.write(Swap, festival, None, fields.model_dump() | people | shifts | {"status": SwapStatus.PENDING})
    if colleague:
        text = partial(_, N_("%(name)s asks whether you can take this shift."), name=person.name)
        letters.tell(festival, [colleague], lambda: _("Can you take a shift?"), shift, text, fields.message)


def _get_locked(festival: Festival, swap_id: int, colleague: Participant | None, *more_shifts: int) -> Swap:
    swap = Swap.get(festival.id, swap_id)
    if colleague and swap.colleague_id != colleague.id:
        raise not_found()
    lock(Festival, [festival.id], shared=True)
    lock(Shift, filter(None, {swap.shift_id, swap.return_shift_id, *more_shifts}))
    lock(Participant, filter(None, {swap.participant_id, swap.colleague_id}))
    db.session.expire(swap)
    return Swap.get(festival.id, swap_id)


def _moves(festival: Festival, swap: Swap, now: datetime) -> list[tuple[Shift, Assignment, Participant]]:
    """Each shift with the place that is given up and who takes it, once it is clear that they may."""
    asker, colleague = (Participant.get(festival.id, id_ or 0) for id_ in (swap.participant_id, swap.colleague_id))
    moves = []
    for shift_id, giver, taker in ((swap.shift_id, asker, colleague), (swap.return_shift_id, colleague, asker)):
        if shift_id:
            shift = Shift.get(festival.id, shift_id)
            given_up = swap.return_shift_id if taker is colleague else swap.shift_id
            _check_may_take(festival, shift, taker, given_up, now)
            moves.append((shift, _place_of(shift, giver), taker))
    return moves


def _carry_out(festival: Festival, swap: Swap, now: datetime) -> None:
    moves = _moves(festival, swap, now)
    for shift, place, _taker in moves:  # All first, so that two shifts at the same time can be exchanged.
        claims.give_up(festival, shift, place, to_a_colleague=True)
    for shift, place, taker in moves:
        earlier, giver = claims.find_assignment(shift.id, taker.id), Participant.get(festival.id, place.participant_id)
        assignments.set_status(festival, shift, taker.id, earlier, AssignmentStatus.APPROVED, claimed=place.claimed)
        text = partial(
            _, N_("%(taker)s now works this shift instead of %(giver)s."), taker=taker.name, giver=giver.name
        )
        letters.tell(festival, [giver, taker], lambda: _("Swapped"), shift, text)


def _call_off(festival: Festival, swap: Swap, participant_ids: list[int]) -> None:
    people = Participant.all_referenced(festival.id, participant_ids, "participant_id")
    shift = Shift.get(festival.id, swap.shift_id)
    letters.tell(
        festival, people, lambda: _("No swap"), shift, lambda: _("The swap was turned down, so nothing changes.")
    )
    records.delete(swap)


def _place_of(shift: Shift, person: Participant) -> Assignment:
    place = claims.find_assignment(shift.id, person.id)
    if place is None or place.status is not AssignmentStatus.APPROVED:
        raise conflict("not_on_shift", _("%(name)s does not have this shift.", name=person.name))
    return place
