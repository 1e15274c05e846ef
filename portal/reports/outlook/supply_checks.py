"""The outlook's checks of what people are to be handed: stock, meals and badges."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

from sqlalchemy import func, select

from portal.badges.models import BadgeTemplate, PrintedBadge
from portal.core.db.database import db
from portal.core.i18n.numbers import number
from portal.core.i18n.translation import _, ngettext
from portal.credentials.models import Credential, CredentialType
from portal.engine.allowances import Allowance, applies_on
from portal.engine.enums import CredentialStatus, CriterionType, ItemType
from portal.engine.spans import Span, clip, overlap, unite
from portal.entitlements.catalogue import rulebook_of
from portal.entitlements.models import Entitlement, Item, Rule
from portal.festivals.checks import Day, OutlookCheck, Trouble
from portal.festivals.models import Festival
from portal.gear.models import Unit
from portal.participants.models import EXPECTED, Participant
from portal.reports import dues
from portal.reports.dues import AlikeEntitlements, Counts, Key
from portal.reports.filters import USED_UP
from portal.reports.outlook.facts import Expected, shifts_by_day
from portal.reports.queries import rows_of
from portal.scanning.arrival_times import has_arrived

_SHORT_DAY = timedelta(hours=4)


class _Supplies:
    """The meals and the items that have a stock, and who is due them."""

    def __init__(self, festival: Festival) -> None:
        self._calendar, items = festival.calendar, Item.all_of(festival.id, Item.name)
        self.meal_ids = {item.id for item in items if item.item_type is ItemType.CONSUMABLE and _is_daily(item)}
        self.items = [
            item
            for item in items
            if item.id in self.meal_ids or (item.item_type is not ItemType.ACCESS and item.total_inventory is not None)
        ]
        self.held: dict[int, list[AlikeEntitlements]] = {item.id: [] for item in self.items}
        for alike in dues.alike_entitlements(festival, list(self.held), with_blocked=True) if self.held else ():
            self.held[alike.item_id].append(alike)
        self._left: dict[int, dict[Key, Counts]] = {}

    def allowances(self, item: Item) -> Iterator[tuple[Allowance, list[int]]]:
        return ((allowance, alike.people) for alike in self.held[item.id] for allowance in alike.allowances)

    def left(self, item: Item) -> dict[Key, Counts]:
        """Returns what each person has not taken yet, by the day on which it is due."""
        if item.id not in self._left:
            due = dues.added_up(self.held[item.id], self._calendar)
            self._left[item.id] = dues.charged(due, dues.uses_of([item.id])).left
        return self._left[item.id]


def _is_daily(item: Item) -> bool:
    """As the item says, or as a rule or a gift of it does."""
    by_rule = Rule.of(item.festival_id).filter_by(entitlement_item_id=item.id, per_day=True, is_active=True)
    as_held = select(Entitlement.id).filter_by(entitlement_item_id=item.id, per_day=True, revoked_at=None)
    by_hand = as_held.where(Entitlement.entitlement_rule_id.is_(None))
    return item.per_day or bool(db.session.scalar(select(by_rule.exists() | by_hand.exists())))


class _Need(NamedTuple):
    units: int
    people: set[int]  # Those who can ask for it on the day.


def more_due_than_stock(day: Day) -> Iterator[Trouble]:
    """Finds the items that will have run out by the end of the day, if everyone takes what they are due."""
    supplies = day.once(_Supplies)
    for item in supplies.items:
        if item.total_inventory is None:
            continue
        if item.item_type in USED_UP:
            have = max(0, item.total_inventory - item.taken)
            need = _to_be_used(day, supplies, item, have)
            words = {"item": item.name, "due": number(need.units), "have": number(have)}
            message = _(
                "%(item)s will run out. Due from now until the end of this day: %(due)s. In stock: %(have)s.", **words
            )
        else:
            have = max(0, item.total_inventory - day.once(_units_in_trouble).get(item.id, 0))
            need = _out_at_once(day, supplies, item)
            words = {"item": item.name, "due": number(need.units), "have": number(have)}
            message = _("%(item)s will run out. Due at the same time: %(due)s. Fit to lend: %(have)s.", **words)
        if need.people and need.units > have:
            yield Trouble(message, need.people, _("Change the stock"), "items.edit", {"id": item.id}, item.id)


def _to_be_used(day: Day, supplies: _Supplies, item: Item, have: int) -> _Need:
    """From now until the day's end, since the days before it take from the same stock. Nothing unlimited counts."""
    calendar, expected = day.festival.calendar, day.once(Expected)
    window = Span(min(day.now, day.span.start), day.span.end)
    coming = [
        (allowance.quantity, allowance, people)
        for allowance, people in supplies.allowances(item)
        if allowance.quantity and overlap(allowance.spans, (window,))
    ]
    if sum(quantity * len(people) for quantity, _allowance, people in coming) <= have:
        return _Need(0, set())
    days = [each for each in calendar.days if calendar.span_of(each).overlaps(window)]
    asked: dict[date | None, Counter[int]] = defaultdict(Counter)
    asking: dict[date | None, set[int]] = defaultdict(set)
    for quantity, allowance, people in coming:
        due_on = dues.day_of(allowance, calendar)
        open_on = [each for each in days if each == due_on or (not due_on and applies_on(allowance, each, calendar))]
        here = set[int]().union(*(expected.due_on(each).intersection(people) for each in open_on))
        for person in people:
            asked[due_on][person] += quantity * (person in here)
        if day.date in open_on:
            asking[due_on] |= day.due.intersection(people)
    left = {due_on: supplies.left(item).get((item.id, due_on), {}) for due_on in asked}
    units = sum(min(n, left[on].get(person, 0)) for on, counts in asked.items() for person, n in counts.items())
    return _Need(units, {person for on, people in asking.items() for person in people if left[on].get(person)})


def _out_at_once(day: Day, supplies: _Supplies, item: Item) -> _Need:
    """At the day's busiest moment. Someone with no limit is taken to want one."""
    wanted = [
        (spans, allowance.quantity or 1, [person for person in people if person in day.due])
        for allowance, people in supplies.allowances(item)
        if (spans := clip(allowance.spans, *day.span))
    ]
    busiest = _Need(0, set())
    for at in sorted({span.start for spans, _quantity, _people in wanted for span in spans}):
        then = [(quantity, people) for spans, quantity, people in wanted if any(span.holds(at) for span in spans)]
        if (units := sum(quantity * len(people) for quantity, people in then)) > busiest.units:
            busiest = _Need(units, {person for _quantity, people in then for person in people})
    return busiest


def _units_in_trouble(festival: Festival) -> dict[int, int]:
    """How many numbered units of each item are lost or damaged."""
    units = Unit.of(festival.id).where(Unit.trouble.is_not(None))
    counts = units.with_only_columns(Unit.entitlement_item_id, func.count()).group_by(Unit.entitlement_item_id)
    return dict(rows_of(counts))


def working_without_a_meal(day: Day) -> Iterator[Trouble]:
    """Finds those who have a shift and no meal. A meal is any consumable that is given day by day.

    Where meals are earned by the hours worked, someone who works less than four is taken to have none on purpose.
    """
    shifts = day.once(shifts_by_day).get(day.date, [])
    working = day.due & {person for shift in shifts if shift.span.end > day.span.start for person in shift.people}
    if not working:
        return
    supplies, calendar = day.once(_Supplies), day.festival.calendar
    rules = [rule for rule in rulebook_of(day.festival).entered.values() if rule.per_day]
    meals = {item.id: item for item in supplies.items if item.id in supplies.meal_ids}
    fed = (
        people
        for item in meals.values()
        for allowance, people in supplies.allowances(item)
        if applies_on(allowance, day.date, calendar)
    )
    hungry = working.difference(*fed) if meals else frozenset()
    spans: dict[int, list[Span]] = defaultdict(list)
    titles: dict[int, str] = {}
    for shift in shifts:
        for person in hungry.intersection(shift.people):
            spans[person].append(shift.span)
            titles.setdefault(person, shift.title)
    are_earned = any(
        criterion.criteria_type is CriterionType.SHIFT_HOURS
        for rule in rules
        if rule.entitlement_item_id in meals
        for criterion in rule.criteria
    )
    notes = {person: title for person, title in titles.items() if not are_earned or _is_long(spans[person])}
    if notes:
        message = ngettext(
            "%(num)d person is working, and has no meal.", "%(num)d people are working, and have no meal.", len(notes)
        )
        yield Trouble(message, notes.keys(), _("Open the rules"), "rules.index", stops_people=False, notes=notes)


def _is_long(spans: list[Span]) -> bool:
    return sum((end - start for start, end in unite(spans)), timedelta()) >= _SHORT_DAY


def badges_not_printed(day: Day) -> Iterator[Trouble]:
    """Finds those who are due and have no badge, at a festival that has designed or printed any.

    Whoever has arrived, or has a wristband or a card, has got by without. A badge whose code was replaced is none.
    """
    if people := day.due & day.once(_without_a_badge):
        message = ngettext(
            "%(num)d person is due on site, and their badge is not printed.",
            "%(num)d people are due on site, and their badges are not printed.",
            len(people),
        )
        yield Trouble(message, people, _("Print badges"), "badges.index", stops_people=False)


def _without_a_badge(festival: Festival) -> frozenset[int]:
    people = select(Participant.id).where(Participant.festival_id == festival.id, EXPECTED)
    prints_badges = BadgeTemplate.of(festival.id).exists() | people.join(PrintedBadge).exists()
    if not db.session.scalar(select(prints_badges)):
        return frozenset()
    working = select(Credential.participant_id).filter_by(festival_id=festival.id, status=CredentialStatus.ACTIVE)
    worn = working.where(Credential.credential_type != CredentialType.QR)
    replaced = working.join(PrintedBadge, PrintedBadge.participant_id == Credential.participant_id).where(
        Credential.replaces_id.is_not(None), Credential.created_at > PrintedBadge.printed_at
    )
    never = people.outerjoin(PrintedBadge).where(PrintedBadge.participant_id.is_(None), ~has_arrived(festival))
    scalars = db.session.connection().scalars
    return frozenset([*scalars(never), *scalars(replaced)]).difference(scalars(worn))


DECLARATIONS = [
    OutlookCheck("out_of_stock", more_due_than_stock, "package-off"),
    OutlookCheck("no_meal", working_without_a_meal, "tools-kitchen-2-off"),
    OutlookCheck("badge_not_printed", badges_not_printed, "printer-off"),
]
