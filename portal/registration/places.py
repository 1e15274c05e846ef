"""A form's places: how many are taken, and offering a free one to the next in line."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import ColumnElement, exists, func, select

from portal.core import clock
from portal.core.db import work
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.db.paging import count
from portal.core.outbox.models import Lane
from portal.core.outbox.running import Run
from portal.core.outbox.sending import enqueue_later
from portal.engine import eligibility
from portal.festivals.models import Festival
from portal.participants.models import GroupMember, cancelled_ids
from portal.registration import letters
from portal.registration.models import HOLDS_A_PLACE, FormStatus, RegistrationForm, Response, ResponseStatus, Tier

OFFER_LASTS = timedelta(hours=48)
JOB = "form_waitlist"


def lock_form(form: RegistrationForm) -> None:
    """Locks a form. Every change to a form's responses holds this lock. It comes before the locks on participants."""
    lock(Festival, [form.festival_id], shared=True)
    lock(RegistrationForm, [form.id])
    db.session.flush()
    db.session.scalar(select(RegistrationForm).filter_by(id=form.id).execution_options(populate_existing=True))


def intake_of(festival: Festival, form: RegistrationForm) -> eligibility.Intake:
    taken = taken_by_tier(form)
    tiers = db.session.scalars(Tier.of(festival.id).filter_by(form_id=form.id).order_by(Tier.id))
    return eligibility.Intake(
        ends_at=festival.calendar.span.end,
        is_open=form.status is FormStatus.OPEN and not festival.is_closed,
        deadline=form.deadline,
        visibility=form.visibility,
        has_room=form.capacity is None or taken.total() < form.capacity,
        has_waitlist=form.waitlist,
        tiers=tuple(
            eligibility.Tier(
                tier.id, tier.opens_at, tier.closes_at, tier.places is None or taken[tier.id] < tier.places
            )
            for tier in tiers
        ),
    )


def taken_by_tier(form: RegistrationForm) -> Counter[int | None]:
    holding = select(Response.tier_id, func.count()).where(Response.form_id == form.id)
    rows = db.session.execute(holding.where(Response.status.in_(HOLDS_A_PLACE)).group_by(Response.tier_id))
    return Counter(dict(rows.all())) - _given_up_by_tier(form)


def _given_up_by_tier(form: RegistrationForm) -> Counter[int | None]:
    """Counts the places that cancelled people have left, less those that stand-ins fill.

    A stand-in is in the form's group with no application, since the former person's never becomes theirs.
    """
    theirs = select(Response.tier_id).where(Response.form_id == form.id, is_given_up(form.festival_id))
    if not (tier_ids := db.session.scalars(theirs.order_by(Response.id)).all()):
        return Counter()
    has_applied = exists().where(Response.form_id == form.id, Response.participant_id == GroupMember.participant_id)
    is_expected = GroupMember.participant_id.not_in(cancelled_ids(form.festival_id))
    stand_ins = count(select(GroupMember).filter_by(group_id=form.group_id).where(is_expected, ~has_applied))
    return Counter(tier_ids[stand_ins:])


def is_given_up(festival_id: int) -> ColumnElement[bool]:
    return (Response.status == ResponseStatus.ACCEPTED) & Response.participant_id.in_(cancelled_ids(festival_id))


def of_cancelled_people(festival: Festival, responses: Sequence[Response]) -> set[int]:
    """Returns the ids of those of these applications whose person is cancelled."""
    these = select(Response.id).where(Response.id.in_([each.id for each in responses]))
    return set(db.session.scalars(these.where(Response.participant_id.in_(cancelled_ids(festival.id)))))


def counts_by_status(festival: Festival) -> Counter[tuple[int, ResponseStatus]]:
    """Counts responses by form id and status."""
    counts = select(Response.form_id, Response.status, func.count()).where(Response.festival_id == festival.id)
    rows = db.session.execute(counts.group_by(Response.form_id, Response.status))
    return Counter({(form_id, status): number for form_id, status, number in rows})


def place_in_line(response: Response) -> int:
    waiting = select(Response).filter_by(form_id=response.form_id, status=ResponseStatus.WAITLISTED)
    tied = (Response.applied_at == response.applied_at) & (Response.id <= response.id)
    return count(waiting.where((Response.applied_at < response.applied_at) | tied))


def offer_free_places(festival: Festival, form: RegistrationForm, now: datetime) -> None:
    """Offers a form's free places to those who wait.

    Call it with the form locked. Those who wait are served also after the form has closed.
    """
    own = Response.of(festival.id).filter_by(form_id=form.id)
    for late in db.session.scalars(own.filter_by(status=ResponseStatus.OFFERED).where(Response.offered_until <= now)):
        late.status = ResponseStatus.LAPSED
    first = own.filter_by(status=ResponseStatus.WAITLISTED).order_by(Response.applied_at, Response.id).limit(1)
    offered = []
    while response := db.session.scalar(first):
        intake = intake_of(festival, form)
        tier = intake.tier_at(now) or _closed_tier_with_room(intake, now)
        if intake.is_full(now) or now >= intake.ends_at or (intake.tiers and tier is None):
            break
        response.status, response.offered_until = ResponseStatus.OFFERED, now + OFFER_LASTS
        response.tier_id = tier.id if tier else None
        offered.append(response)
    if offered:
        letters.tell(festival, form, offered)
        look_again(form, now + OFFER_LASTS)


def look_again(form: RegistrationForm, at: datetime) -> None:
    enqueue_later(JOB, None, {"form_id": form.id}, Lane.SHORT, at - clock.now())


def move_the_line_on(run: Run) -> dict[str, Any]:
    """Offers a form's free places to those on its waitlist."""
    with work.unit_of_work():
        if form := db.session.get(RegistrationForm, run.payload["form_id"]):
            lock_form(form)
            festival = db.session.get_one(Festival, form.festival_id)
            if festival.deleted_at is None and not festival.is_closed:
                offer_free_places(festival, form, clock.now())
    return {}


def _closed_tier_with_room(intake: eligibility.Intake, now: datetime) -> eligibility.Tier | None:
    return next((tier for tier in intake.tiers if tier.has_room and tier.closes_at and tier.closes_at <= now), None)
