"""The caterer's sheet: for each day and sitting, what is due, what was ordered and what was served."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any

from pydantic import Field
from sqlalchemy import select

from portal.catering import settings
from portal.catering.models import Order
from portal.catering.plates import USUAL, Plate, Plates
from portal.catering.settings import FoodFields
from portal.catering.sittings import Figures, Sitting, add_ordered, served_at, sittings_of
from portal.core.db.database import db
from portal.core.fields import Day, Fields
from portal.core.i18n import times
from portal.core.i18n.folding import fold
from portal.engine.days import ONE_DAY, Calendar
from portal.engine.spans import Span
from portal.entitlements.models import MOVES_A_UNIT, Transaction
from portal.festivals import day_lists
from portal.festivals.models import Festival
from portal.reports.dues import alike_entitlements, day_of
from portal.reports.queries import TRANSACTION_STANDS, ids_in, joined, rows_of

MOST_DAYS = 21


class SheetFilter(Fields):
    day: Day | None = Field(None, description="Only this festival day.")
    first_day: Day | None = Field(
        None, description="A sheet has at most 21 days. That of a longer festival starts here, or else today."
    )


@dataclass
class DaySheet:
    day: date
    sittings: list[Sitting] = field(default_factory=list)
    order: Order | None = None
    has_unlimited: bool = False  # Someone may take as many as they like, and counts as one.

    @property
    def total(self) -> Figures:
        return Figures(*map(sum, zip(*(each.figures() for each in self.sittings), strict=True)))

    @property
    def diets(self) -> list[tuple[tuple[str, ...], list[Figures]]]:
        """Returns each diet with its figures at each sitting. Having none comes first."""
        diets = sorted({plate.diet for each in self.sittings for plate in each.plates}, key=_in_order)
        by_diet = [each.by_diet() for each in self.sittings]
        return [(diet, [figures.get(diet, Figures()) for figures in by_diet]) for diet in diets]

    @property
    def allergies(self) -> list[tuple[Plate, list[Figures]]]:
        """Returns the plates with an allergy. Each is also counted under its diet."""
        plates = {plate for each in self.sittings for plate in each.plates if plate.allergies}
        ordered = sorted(plates, key=lambda plate: (_in_order(plate.allergies), _in_order(plate.diet)))
        return [(plate, [each.figures_of(plate) for each in self.sittings]) for plate in ordered]

    @property
    def changes(self) -> list[tuple[Sitting, Plate, int]]:
        """Returns how many more or fewer of each plate are due than were ordered."""
        return [
            (sitting, plate, change)
            for sitting in (self.sittings if self.order else ())
            for plate in sorted(sitting.plates)
            if (change := sitting.figures_of(plate).change)
        ]


@dataclass
class Sheet:
    fields: FoodFields
    span: Sequence[date]  # The days that were looked at.
    days: list[DaySheet]  # Those of them that have a sitting or an order.
    on_any_day: dict[str, int]  # By the item's name: what is given for the festival, and so is due on no day.


def sheet_of(festival: Festival, wanted: SheetFilter, now: datetime) -> Sheet:
    meals, fields = settings.meals_of(festival), settings.food_fields(festival)
    days = {day: DaySheet(day) for day in _days_asked_for(festival, wanted, now)}
    plates = Plates(festival, fields)
    on_any_day = _add_due(festival, days, meals, plates)
    orders = Order.of(festival.id).where(Order.day.in_(days)).order_by(Order.id)
    for day, order in {each.day: each for each in db.session.scalars(orders)}.items():
        days[day].order = order
        add_ordered(days[day].sittings, [_as_ordered(each, plates) for each in order.sittings])
    _add_served(days, meals, plates)
    for each in days.values():
        each.sittings.sort(key=_place_in_the_day)
    return Sheet(fields, list(days), [each for each in days.values() if each.sittings or each.order], on_any_day)


def frozen(sittings: Iterable[Sitting]) -> list[dict[str, Any]]:
    """Returns what is due, as an order stores it."""
    return [
        {
            "item_id": each.item_id,
            "name": each.name,
            "hours": [edge.isoformat() for edge in each.hours] if each.hours else None,
            "plates": [[list(plate.diet), list(plate.allergies), count] for plate, count in sorted(each.due.items())],
        }
        for each in sittings
        if each.due
    ]


def hours_in_words(sitting: Sitting, calendar: Calendar) -> str | None:
    return "–".join(times.clock_time(edge, calendar) for edge in sitting.hours) if sitting.hours else None


def _as_ordered(stored: Mapping[str, Any], plates: Plates) -> Sitting:
    hours = Span(*map(datetime.fromisoformat, stored["hours"])) if stored["hours"] else None
    sitting = Sitting(stored["item_id"], stored["name"], hours)
    for diet, allergies, count in stored["plates"]:
        sitting.ordered[plates.as_spelt_today(diet, allergies)] += count
    return sitting


def _days_asked_for(festival: Festival, wanted: SheetFilter, now: datetime) -> Sequence[date]:
    for name in ("day", "first_day"):
        day_lists.refuse_outside(festival, [day] if (day := getattr(wanted, name)) else [], name)
    if wanted.day:
        return [wanted.day]
    calendar = festival.calendar
    first = wanted.first_day or min(calendar.nearest_day(now), calendar.last_day - (MOST_DAYS - 1) * ONE_DAY)
    return [day for day in calendar.days if day >= first][:MOST_DAYS]


def _add_due(
    festival: Festival, days: Mapping[date, DaySheet], meals: Mapping[int, str], plates: Plates
) -> dict[str, int]:
    """Adds the sittings, and returns what is due on no particular day."""
    due: dict[tuple[date, int], dict[Span | None, Counter[Plate]]] = defaultdict(lambda: defaultdict(Counter))
    calendar, on_any_day = festival.calendar, Counter[str]()
    for alike in alike_entitlements(festival, meals):
        theirs = _count(alike.people, plates)
        for allowance in alike.allowances:
            day, quantity = day_of(allowance, calendar), allowance.quantity or 1
            if day is None:
                on_any_day[meals[alike.item_id]] += quantity * len(alike.people)
            elif day in days:
                hours = Span(allowance.spans[0].start, allowance.end) if allowance.has_hours else None
                due[day, alike.item_id][hours].update({plate: count * quantity for plate, count in theirs.items()})
                days[day].has_unlimited |= allowance.quantity is None
    for (day, item_id), by_hours in due.items():
        days[day].sittings += sittings_of(item_id, meals[item_id], by_hours)
    return dict(on_any_day)


def _add_served(days: Mapping[date, DaySheet], meals: Mapping[int, str], plates: Plates) -> None:
    """An item that has no sitting on any of the days, such as a book of drink tokens, is left out."""
    seated = {sitting.item_id for each in days.values() for sitting in each.sittings}
    item, day_column = Transaction.entitlement_item_id, Transaction.day
    served = select(item, day_column).where(item.in_(seated), day_column.in_(days), MOVES_A_UNIT, TRANSACTION_STANDS)
    by_day = served.add_columns(joined(Transaction.participant_id)).group_by(item, day_column)
    for item_id, day, ids in rows_of(by_day) if seated else ():
        own = [each for each in days[day].sittings if each.item_id == item_id]
        if not own and item_id in meals:
            own = [Sitting(item_id, meals[item_id], None)]
            days[day].sittings += own
        if len(own) == 1:
            own[0].served.update(_count(ids_in(ids), plates))
        elif own:
            timed = served.with_only_columns(Transaction.participant_id, Transaction.timestamp)
            for person, at in rows_of(timed.where(item == item_id, day_column == day)):
                served_at(own, at).served[plates.by_person.get(person, USUAL)] += 1


def _count(people: Collection[int], plates: Plates) -> Counter[Plate]:
    counted: Counter[Any] = Counter(map(plates.by_person.get, people))
    if usual := counted.pop(None, 0):
        counted[USUAL] = usual
    return counted


def _place_in_the_day(sitting: Sitting) -> tuple[object, ...]:
    return sitting.hours is None, sitting.hours, sitting.item_id


def _in_order(texts: Iterable[str]) -> list[str]:
    return [fold(text) for text in texts]
