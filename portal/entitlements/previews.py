"""What saving rules would do, worked out without writing anything."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date

from pydantic import BaseModel, Field
from sqlalchemy import select

from portal.core.db.database import db
from portal.core.fields import MAX_ID
from portal.engine.allowances import Terms, allowances_of
from portal.engine.criteria import Person
from portal.engine.enums import ItemType
from portal.engine.previews import Allowances, Effect, Totals, effect_of
from portal.engine.rules import ItemRules, Rulebook
from portal.entitlements import limits, rules, schedules
from portal.entitlements.catalogue import StoredRulebook, catalogue_of, rulebook_of
from portal.entitlements.criteria import warnings_for, with_fields
from portal.entitlements.holdings import TERMS, terms_of
from portal.entitlements.models import Entitlement, Item, Rule, Schedule
from portal.entitlements.person_facts import load_everyone
from portal.entitlements.rules import RuleFields
from portal.festivals.models import Festival
from portal.participants.models import Participant, cancelled_ids

SAMPLE_SIZE = 5

_E = Entitlement.table().c


class Affected(BaseModel):
    participant_id: int
    name: str
    effect: Effect


class DayTotal(BaseModel):
    day: date | None = Field(description="Null is what is given for the whole festival.")
    before: int = Field(description="Units. For a pass, people.")
    after: int
    unlimited: int = Field(description="People who would have no limit, and so are not in `after`.")


class Preview(BaseModel):
    matched: int = Field(description="People whom the rule offers something, before stacking.")
    gained: int = Field(description="People who have none of the item from any rule, and would.")
    lost: int = Field(description="People who have it from a rule, and would from none.")
    changed: int = Field(description="People who would have another quantity, or at other times.")
    pinned: int = Field(description="People who match, but for whom the item is pinned.")
    sample: list[Affected]
    totals: list[DayTotal] = Field(description="Of the item, from all rules and by hand.")
    warnings: list[str]


def preview(festival: Festival, drafts: Sequence[RuleFields], existing: Rule | None = None) -> Preview:
    """Works out who would gain and lose by rules that are not saved.

    The drafts are for one item. The first takes the place of `existing`.
    """
    entered = {MAX_ID + n: rules.checked(festival, draft) for n, draft in enumerate(drafts)}
    if existing:
        entered[existing.id] = entered.pop(MAX_ID)
    item = Item.get(festival.id, drafts[0].entitlement_item_id)
    change = _Change(festival, entered, {item.id, existing.entitlement_item_id if existing else item.id})
    before, after = change.compare(item.id)
    if existing and existing.entitlement_item_id != item.id:
        change.compare(existing.entitlement_item_id)
    return Preview(
        matched=len(change.matched),
        gained=len(change.effects[Effect.GAINED]),
        lost=len(change.effects[Effect.LOST]),
        changed=len(change.effects[Effect.CHANGED]),
        pinned=len(change.matched & change.pinned),
        sample=_sample(change.effects),
        totals=_totals(item, before, after),
        warnings=[
            *_schedule_warnings(festival, drafts),
            *dict.fromkeys(warnings_for(festival, (each for draft in drafts for each in draft.criteria))),
            *filter(None, [limits.shortfall(item, after)]),
        ],
    )


class _Change:
    """The rules before and after, and who is affected in the items compared so far."""

    def __init__(self, festival: Festival, drafts: dict[int, RuleFields], item_ids: set[int]) -> None:
        self._catalogue, self._before = catalogue_of(festival), rulebook_of(festival)
        active = {id_: rule for id_, rule in (self._before.entered | drafts).items() if rule.is_active}
        self._after, self._drafts = StoredRulebook(active, self._catalogue), StoredRulebook(drafts, self._catalogue)
        books = (self._before, self._drafts)
        involved = [rule for book in books for rule in book.rules.values() if rule.item_id in item_ids]
        reader = ItemRules(involved, self._catalogue.calendar)
        self._alike: dict[Person, set[int]] = defaultdict(set)
        everyone = load_everyone(festival.id, self._catalogue.calendar, reader.reads_shifts)
        for participant_id, person in with_fields(everyone, reader.fields_asked).items():
            self._alike[reader.as_read(person)].add(participant_id)
        self._festival_id = festival.id
        self.matched: set[int] = set()
        self.pinned: set[int] = set()
        self.effects: dict[Effect, set[int]] = {effect: set() for effect in Effect}

    def compare(self, item_id: int) -> tuple[Totals, Totals]:
        item_type, drafts = self._catalogue.items[item_id].item_type, self._drafts.by_item.get(item_id)
        pinned, totals = self._fixed(item_id)
        for person, everyone in self._alike.items():
            if drafts and any(any(drafts.grants(rule, person)) for rule in drafts.rules):
                self.matched |= everyone
                self.pinned |= everyone & pinned
            if people := everyone - pinned:
                before, after = (_allowances(book, item_id, person) for book in (self._before, self._after))
                totals[0].add(before, len(people))
                totals[1].add(after, len(people))
                if effect := effect_of(before, after, item_type):
                    self.effects[effect] |= people
        return totals

    def _fixed(self, item_id: int) -> tuple[set[int], tuple[Totals, Totals]]:
        """Who is pinned, and the totals of what no rule can change."""
        pinned = select(_E.participant_id).where(_E.entitlement_item_id == item_id, _E.rule_overridden)
        fixed = (
            select(*TERMS)
            .where(_E.entitlement_item_id == item_id, _E.revoked_at.is_(None))
            .where(_E.entitlement_rule_id.is_(None) | _E.participant_id.in_(pinned.correlate(None)))
            .where(_E.participant_id.not_in(cancelled_ids(self._festival_id)))
        )
        held: Counter[Terms] = Counter(terms_of(self._catalogue, *row) for row in db.session.execute(fixed))
        totals = Totals(), Totals()
        for terms, people in held.items():
            for each in totals:
                each.add(allowances_of(terms, self._catalogue.calendar), people)
        return set(db.session.scalars(pinned)), totals


def _allowances(rulebook: Rulebook, item_id: int, person: Person) -> Allowances:
    item_rules = rulebook.by_item.get(item_id)
    return item_rules.allowances(person) if item_rules else ()


def _sample(effects: dict[Effect, set[int]]) -> list[Affected]:
    chosen = [(id_, effect) for effect, ids in effects.items() for id_ in sorted(ids)[:SAMPLE_SIZE]]
    named = select(Participant.id, Participant.name).where(Participant.id.in_([id_ for id_, _effect in chosen]))
    names = dict(db.session.execute(named).all())
    return [Affected(participant_id=id_, name=names[id_], effect=effect) for id_, effect in chosen]


def _totals(item: Item, before: Totals, after: Totals) -> list[DayTotal]:
    days = sorted({*before.units, *before.unlimited, *after.units, *after.unlimited}, key=lambda day: day or date.min)
    if item.item_type is ItemType.ACCESS:
        return [
            DayTotal(day=day, before=before.unlimited[day], after=after.unlimited[day], unlimited=0) for day in days
        ]
    return [
        DayTotal(day=day, before=before.units[day], after=after.units[day], unlimited=after.unlimited[day])
        for day in days
    ]


def _schedule_warnings(festival: Festival, drafts: Sequence[RuleFields]) -> list[str]:
    used = {draft.entitlement_schedule_id for draft in drafts if draft.entitlement_schedule_id}
    return [text for id_ in used for text in schedules.warnings_for(festival, Schedule.get(festival.id, id_))]
