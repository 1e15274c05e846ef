"""What each rule and allocation gave, and how much of it was used."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import func, select

from portal.allocations import daily_quotas
from portal.allocations.models import Allocation, AllocationGift
from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.engine.enums import ItemType
from portal.engine.holdings import total
from portal.entitlements.catalogue import rulebook_of
from portal.entitlements.criteria import with_fields
from portal.entitlements.models import Entitlement, Item, Rule, Transaction
from portal.entitlements.person_facts import load_everyone
from portal.festivals.models import Festival
from portal.participants.models import EXPECTED, Group, Participant
from portal.reports.dues import alike_entitlements
from portal.reports.filters import USED_UP, ItemFilter, wanted_items
from portal.reports.queries import TRANSACTION_STANDS, rows_of
from portal.reports.scopes import Scope
from portal.reports.shapes import MOST_BARS, Cell, Chart, Person, Report, Series, Table, percent

Source = tuple[int, int | None, int | None]  # The ids of an item, a rule and an allocation. By hand has neither.


@dataclass
class SourceTotals:
    """A pass or a piece of gear counts once for each holder, however often it is used."""

    people: int = 0
    given: int | None = 0  # None is unlimited.
    used: int = 0

    def cells(self) -> list[Cell]:
        given = _("Unlimited") if self.given is None else self.given
        return [self.people, given, self.used, percent(self.used, self.given or 0)]


def sources(festival: Festival, wanted: ItemFilter, now: datetime) -> Report:
    items = {id_: item for id_, item in wanted_items(festival, wanted, list(ItemType)).items() if not item.deleted_at}
    scope = Scope(festival, wanted)
    yields, headings = _yields(festival, items, scope), [_("People"), _("Given"), _("Used"), _("Share used")]
    every_rule = select(Rule).where(Rule.entitlement_item_id.in_(items)).order_by(Rule.name, Rule.id)
    rules = [(rule, yields[rule.entitlement_item_id, rule.id, None]) for rule in db.session.scalars(every_rule)]
    rules = [(rule, gave) for rule, gave in rules if not rule.deleted_at or gave.people or gave.used]
    pools = select(Group.name, Allocation.entitlement_item_id, Allocation.quantity, Allocation.id).join(Allocation)
    by_day = daily_quotas.quotas_where(Allocation.festival_id == festival.id)
    busiest = {id_: max(quota.allowed.values(), default=0) for id_, quota in by_day.items()}
    allocations: list[list[Cell]] = [
        [name, items[item_id].name, busiest.get(id_, quantity), *yields[item_id, None, id_].cells()]
        for name, item_id, quantity, id_ in rows_of(
            pools.where(Allocation.entitlement_item_id.in_(items)).order_by(Group.name_key, Allocation.id)
        )
    ]
    by_rule = [[rule.name, items[rule.entitlement_item_id].name, *gave.cells()] for rule, gave in rules]
    by_hand = [
        [item.name, *yields[id_, None, None].cells()] for id_, item in items.items() if (id_, None, None) in yields
    ]
    silent = [rule for rule, gave in rules if not gave.people and not rule.deleted_at]
    idle = _idle(festival, silent, items, scope)
    overrides = _overrides(items, scope)
    charted = sorted(rules, key=lambda pair: -(pair[1].given or pair[1].used))[:MOST_BARS]
    series = [
        Series(_("Used"), [gave.used for _rule, gave in charted]),
        Series(_("Unused"), [max(0, (gave.given or 0) - gave.used) for _rule, gave in charted], "rest"),
    ]
    once = _("A pass or a piece of kit counts once for each holder, and as used once it has been scanned.")
    return Report(
        [
            (_("Rules"), len(rules)),
            (_("Giving nothing"), len(idle)),
            (_("Allocations"), len(allocations)),
            (_("Overrides"), len(overrides)),
        ],
        [Chart(_("What rules gave"), "bars", [rule.name for rule, _gave in charted], series)],
        [
            Table("rules", _("Rules"), [_("Rule"), _("Item"), *headings], by_rule, note=once),
            Table("idle", _("Rules that give nothing"), [_("Rule"), _("Item"), _("Why")], idle),
            Table("allocations", _("Allocations"), [_("Group"), _("Item"), _("Allocated"), *headings], allocations),
            Table("by-hand", _("Given by hand"), [_("Item"), *headings], by_hand),
            Table(
                "overrides",
                _("Overrides"),
                [_("Name"), _("Item"), _("Rule"), _("Override"), _("Quantity"), _("Note"), _("When")],
                overrides,
            ),
        ],
        "" if rules or allocations or by_hand else _("There is no rule or allocation, and nothing was given by hand."),
    )


def _yields(festival: Festival, items: Mapping[int, Item], scope: Scope) -> dict[Source, SourceTotals]:
    yields: dict[Source, SourceTotals] = defaultdict(SourceTotals)
    holders: dict[Source, set[int]] = defaultdict(set)
    for alike in alike_entitlements(festival, items):
        source = (alike.item_id, alike.rule_id, alike.allocation_id)
        counted = items[alike.item_id].item_type in USED_UP
        people, allowances = scope.among(alike.people), (one for one in alike.allowances if scope.covers(one.day))
        each = total(allowance.quantity for allowance in allowances) if counted else 1
        if not people:
            continue
        holders[source].update(people)
        yields[source].people = len(holders[source])
        yields[source].given = total([yields[source].given, each and each * len(people)])
    charged = select(Transaction.entitlement_id, func.sum(Transaction.modifier).label("units"))
    charged = charged.where(Transaction.festival_id == festival.id, Transaction.modifier >= 0, TRANSACTION_STANDS)
    charged = charged.where(scope.is_theirs(Transaction.participant_id), scope.during(Transaction.timestamp))
    used = charged.where(Transaction.entitlement_id.is_not(None)).group_by(Transaction.entitlement_id).subquery()
    origin = (Entitlement.entitlement_item_id, Entitlement.entitlement_rule_id, AllocationGift.allocation_id)
    query = (
        select(*origin, func.count(), func.sum(used.c.units))
        .select_from(used)
        .join(Entitlement)
        .outerjoin(AllocationGift)
    )
    for item_id, rule_id, allocation_id, entitlements, units in rows_of(query.group_by(*origin)):
        if item_id in items:
            counted = items[item_id].item_type in USED_UP
            yields[item_id, rule_id, allocation_id].used = int(units) if counted else entitlements
    return yields


def _idle(festival: Festival, rules: Sequence[Rule], items: Mapping[int, Item], scope: Scope) -> list[list[Cell]]:
    book, calendar = rulebook_of(festival), festival.calendar
    active = [book.rules[rule.id] for rule in rules if rule.id in book.rules]
    with_shifts = any(book.by_item[rule.item_id].reads_shifts for rule in active)
    everyone = load_everyone(festival.id, calendar, with_shifts) if active else {}
    people = {person for id_, person in with_fields(everyone, book.fields_asked).items() if scope.has(id_)}

    def why(rule: Rule) -> str:
        if rule.id not in book.rules:
            return _("It is turned off.")
        item_rules = book.by_item[rule.entitlement_item_id]
        if any(any(item_rules.grants(book.rules[rule.id], person)) for person in set(map(item_rules.as_read, people))):
            return _("Those it matches get the item another way, or are blocked.")
        return _("It matches nobody.")

    return [[rule.name, items[rule.entitlement_item_id].name, why(rule)] for rule in rules]


def _overrides(items: Mapping[int, Item], scope: Scope) -> list[list[Cell]]:
    held = Entitlement
    query = select(Participant.id, Participant.name, held.entitlement_item_id, Rule.name, held.revoked_at)
    query = query.add_columns(held.quantity, held.notes, held.updated_at).select_from(held).join(Participant).join(Rule)
    query = query.where(
        held.rule_overridden, held.entitlement_item_id.in_(items), EXPECTED, scope.is_theirs(Participant.id)
    )
    rows: list[list[Cell]] = []
    for person, name, item_id, rule, revoked, quantity, notes, at in rows_of(query.order_by(held.updated_at.desc())):
        change = (_("Revoked"), None) if revoked else (_("Changed"), quantity)
        rows.append([Person(person, name), items[item_id].name, rule, *change, notes, at])
    return rows
