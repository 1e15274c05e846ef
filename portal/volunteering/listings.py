"""Shifts as one volunteer sees them. A listing holds no notes of the coordinators, and not the check-in code."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cache
from typing import TypeVar

from sqlalchemy import Select, func, select

from portal.core.db.database import db
from portal.core.db.paging import Page, Paging, paginate
from portal.core.fields import Day, Id
from portal.core.i18n.times import short_day
from portal.core.i18n.translation import _
from portal.engine.earnings import Gain, gains
from portal.engine.enums import ItemType
from portal.engine.spans import Span
from portal.entitlements.catalogue import catalogue_of, rulebook_of
from portal.entitlements.criteria import with_fields
from portal.entitlements.differences import load_held
from portal.entitlements.person_facts import load_persons
from portal.festivals.models import Festival
from portal.participants.models import Group, Participant
from portal.shifts import planning
from portal.shifts.models import HOLDS_A_PLACE, WORKED, Assignment, AssignmentStatus, Location, Shift
from portal.volunteering import claims, free_places, policies, terms
from portal.volunteering.models import Attendance, OnShift, Swap, WaitlistEntry
from portal.volunteering.terms import TermsFields

S = TypeVar("S", bound=OnShift)


class BrowseQuery(Paging):
    day: Day | None = None
    section_id: Id | None = None


@dataclass
class Listing:
    id: int
    title: str
    starts_at: datetime
    ends_at: datetime
    report_at: datetime | None
    section: str
    location: str | None
    description: str | None
    instructions: str | None  # Only once the shift is theirs.
    earns: list[str]
    places_left: int | None
    needs_approval: bool
    clashes_with: str | None
    status: AssignmentStatus | None
    may_cancel: bool
    may_check_in: bool
    waitlist_entry: WaitlistEntry | None
    swap: Swap | None
    attendance: Attendance | None


class Planner:
    """One volunteer's view of the plan at one moment."""

    def __init__(self, festival: Festival, person: Participant, now: datetime) -> None:
        self.festival, self.person, self.now = festival, person, now
        facts = load_persons([person.id], festival.calendar, with_shifts=False, with_cancelled=True)
        self._facts = with_fields(facts, rulebook_of(festival).fields_asked)[person.id]
        self._terms = terms.by_section(festival)
        own = select(Shift, Assignment).join(Assignment).where(Assignment.participant_id == person.id)
        self._own = {shift.id: (shift, place) for shift, place in db.session.execute(own.order_by(Shift.starts_at))}
        self._held = [shift for shift, place in self._own.values() if place.status in HOLDS_A_PLACE]
        with_shifts = Shift.of(festival.id).with_only_columns(Shift.section_id)
        sections = Group.of(festival.id).where(Group.id.in_(with_shifts)).order_by(Group.name_key)
        self._sections = {section.id: section for section in db.session.scalars(sections)}
        self._pinned = {item_id for _id, item_id in load_held([person.id])[1]}
        self._earnings = cache(self._work_out_earnings)

    def own(self) -> list[Listing]:
        return self.listings(self._held)

    def awaited(self) -> list[Listing]:
        waited_for = (
            Shift.of(self.festival.id).join(WaitlistEntry).where(WaitlistEntry.participant_id == self.person.id)
        )
        return self.listings(
            db.session.scalars(waited_for.where(Shift.starts_at > self.now).order_by(Shift.starts_at)).all()
        )

    def asked_to_take(self) -> list[tuple[Swap, str, Listing, Listing | None]]:
        """Returns the swaps that they are asked for, with the asker's name, the shift, and the one wanted in return."""
        asked = select(Swap, Participant.name, Shift).join(Participant, Participant.id == Swap.participant_id)
        asked = asked.join(Shift, Shift.id == Swap.shift_id).where(Swap.colleague_id == self.person.id)
        rows = db.session.execute(asked.where(Shift.starts_at > self.now).order_by(Swap.id)).all()
        own = {each.id: each for each in self.own()} if rows else {}
        return [
            (swap, name, self.listings([shift])[0], own.get(swap.return_shift_id or 0))
            for swap, name, shift in rows
            if swap.return_shift_id in (None, *own)
        ]

    def open_sections(self) -> list[Group]:
        if not self.person.is_admitted:
            return []
        claimant = terms.as_claimant(self.festival, self._facts)
        return [each for each in self._sections.values() if self._terms_of(each.id).admit(claimant, each.id)]

    def open_days(self, section_id: int | None) -> list[date]:
        times = db.session.execute(self._open(section_id).with_only_columns(Shift.starts_at, Shift.ends_at).distinct())
        return sorted({day for start, end in times for day in planning.days_of(self.festival.calendar, start, end)})

    def browse(self, day: date, query: BrowseQuery) -> Page[Listing]:
        that_day = self._open(query.section_id).where(planning.is_on(self.festival, day))
        page = paginate(
            that_day, Paging(page=query.page, per_page=30), {"id": Shift.id, "start": Shift.starts_at}, "start"
        )
        return Page(self.listings(page.rows), page.total, page.number, page.size)

    def listings(self, shifts: Sequence[Shift]) -> list[Listing]:
        if not shifts:
            return []
        left = free_places.places_left(shifts, self.now, self.person.id)
        locations = {each.id: each.name for each in Location.all_of(self.festival.id)}
        waiting, swaps, visits = self._by_shift(WaitlistEntry), self._by_shift(Swap), self._by_shift(Attendance)
        listed = []
        for shift in shifts:
            place = self._own[shift.id][1] if shift.id in self._own else None
            is_theirs, section = place is not None and place.status in WORKED, self._terms_of(shift.section_id)
            listed.append(
                Listing(
                    *(shift.id, shift.title, shift.starts_at, shift.ends_at, shift.report_at),
                    section=self._sections[shift.section_id].name,
                    location=locations.get(shift.location_id or 0),
                    description=shift.description,
                    instructions=shift.instructions if is_theirs else None,
                    earns=self._earnings(shift.span, shift.id if is_theirs else 0),
                    places_left=left[shift.id],
                    needs_approval=section.needs_approval,
                    clashes_with=self._clash(shift),
                    status=place.status if place else None,
                    may_cancel=place is not None and claims.may_cancel(shift, place, section, self.now),
                    may_check_in=is_theirs and shift.id not in visits and policies.is_open(shift, self.now),
                    waitlist_entry=waiting.get(shift.id),
                    swap=swaps.get(shift.id),
                    attendance=visits.get(shift.id),
                )
            )
        return listed

    def _by_shift(self, model: type[S]) -> dict[int, S]:
        theirs = db.session.scalars(select(model).filter_by(participant_id=self.person.id))
        return {each.shift_id: each for each in theirs}

    def _open(self, section_id: int | None) -> Select[Shift]:
        sections = [each.id for each in self.open_sections() if section_id in (None, each.id)]
        coming = Shift.of(self.festival.id).where(Shift.starts_at > self.now, Shift.section_id.in_(sections))
        return coming.where(func.coalesce(Shift.slots_open_for_claiming, 1) > 0)

    def _terms_of(self, section_id: int) -> TermsFields:
        return self._terms.get(section_id) or TermsFields()

    def _clash(self, shift: Shift) -> str | None:
        others = (
            each for each in self._held if each.id != shift.id and not (each.allow_overlap or shift.allow_overlap)
        )
        return next((each.title for each in others if each.span.overlaps(shift.span)), None)

    def _work_out_earnings(self, span: Span, own_id: int) -> list[str]:
        others = [shift.span for shift, place in self._own.values() if place.status in WORKED and shift.id != own_id]
        found = gains(rulebook_of(self.festival), self._facts, others, span)
        return [_in_words(self.festival, gain) for gain in found if gain.item_id not in self._pinned]


def _in_words(festival: Festival, gain: Gain) -> str:
    item = catalogue_of(festival).items[gain.item_id]
    if gain.quantity is not None:
        what = f"{gain.quantity:+} {item.name}"
    else:
        what = f"+ {item.name}" if item.item_type is ItemType.ACCESS else _("Unlimited %(item)s", item=item.name)
    return _("%(what)s on %(day)s", what=what, day=short_day(gain.day)) if gain.day else what
