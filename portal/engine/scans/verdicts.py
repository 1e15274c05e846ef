"""What a scan comes to. Notes are codes with values; the doors put them into the operator's language."""

from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum
from typing import NamedTuple

from portal.engine.enums import Action, Colour, Reason, Result
from portal.engine.scans.facts import Item

_ORDER_OF_CHECKS = {reason: place for place, reason in enumerate(Reason)}
# The code and its holder are good, and only their rights or a limit stand in the way.
OVERRIDABLE = frozenset(
    reason for reason in Reason if _ORDER_OF_CHECKS[reason] >= _ORDER_OF_CHECKS[Reason.NOT_ENTITLED]
)


class Remark(StrEnum):
    """What there is to say besides a refusal's reason."""

    ENTERED = "entered"
    LEFT = "left"
    NEARLY_FULL = "nearly_full"
    NOW_FULL = "now_full"
    VALID = "valid"
    HOLDS_NOTHING = "holds_nothing"
    OPENS_AT = "opens_at"
    CLOSED_AT = "closed_at"
    NOT_UNTIL = "not_until"
    LAST_DAY_WAS = "last_day_was"
    REQUIREMENT_EXPIRED = "requirement_expired"
    UNLIMITED = "unlimited"
    LEFT_TODAY = "left_today"
    LEFT_IN_ALL = "left_in_all"
    LAST_IN_STOCK = "last_in_stock"
    TOO_FEW = "too_few"
    TO_COLLECT = "to_collect"
    HANDED_OVER = "handed_over"
    ON_LOAN = "on_loan"
    OVERDUE = "overdue"
    RETURNED = "returned"
    RETURNED_LATE = "returned_late"
    UNIT_LOST = "unit_lost"
    UNIT_DAMAGED = "unit_damaged"
    UNIT_ALREADY_THEIRS = "unit_already_theirs"
    WHICH_ITEM = "which_item"
    OVERRIDDEN = "overridden"
    NOTHING_BOOKED = "nothing_booked"
    GRANTED_OFFLINE = "granted_offline"
    REFUSED_OFFLINE = "refused_offline"
    FESTIVAL_CLOSED = "festival_closed"


class Note(NamedTuple):
    code: Reason | Remark
    number: int | None = None
    out_of: int | None = None
    at: datetime | None = None
    text: str | None = None  # A place, a unit's number, or an organiser's reason.
    item: str | None = None  # The name of an item that was refused beside what was given.
    day: date | None = None  # A festival day, which opens `at`.


@dataclass(frozen=True)
class ItemVerdict:
    item: Item
    result: Result
    note: Note
    reason: Reason | None = None
    remaining: int | None = None
    out: int = 0  # Returnable units that the person has after this scan.
    caveat: bool = False
    change: int = 0  # The ledger's modifier for each of `charged`.
    charged: tuple[int | None, ...] = ()  # One entitlement id for each row to write.
    unit_ids: tuple[int | None, ...] = ()  # The numbered unit of each of those rows, if any has one.
    unit_ids_out: tuple[int, ...] = ()  # The numbered ones among `out`.
    taken_from: int | None = None  # Whose loan of the unit an override ends.

    @property
    def quantity(self) -> int:
        """How many change hands."""
        return max(len(self.charged), len(self.unit_ids)) if self.change else 0


class Move(NamedTuple):
    to_zone_id: int | None


@dataclass(frozen=True)
class Verdict:
    scan_type: Action
    colour: Colour
    note: Note
    reason: Reason | None = None
    items: tuple[ItemVerdict, ...] = ()
    move: Move | None = None
    moves_nobody: bool = False  # An exit with a code that anyone may have picked up.

    @property
    def result(self) -> Result:
        return Result.DENIED if self.reason else Result.GRANTED


class Refusal(NamedTuple):
    reason: Reason
    note: Note

    def of_item(self, item: Item, remaining: int | None = 0, out: int = 0) -> ItemVerdict:
        return ItemVerdict(item, Result.DENIED, self.note, self.reason, remaining, out)

    def of_scan(self, scan_type: Action, items: tuple[ItemVerdict, ...] = ()) -> Verdict:
        return Verdict(scan_type, Colour.RED, self.note, self.reason, items)


def refuse(reason: Reason, note: Note | None = None) -> Refusal:
    return Refusal(reason, note or Note(reason))


def nearest_miss(items: tuple[ItemVerdict, ...]) -> Refusal:
    """Picks the refusal of the item that passed most checks: "had lunch already" beats "has no VIP dinner"."""
    refusals = [Refusal(item.reason, item.note) for item in items if item.reason]
    return max(refusals, key=lambda refusal: _ORDER_OF_CHECKS[refusal.reason], default=refuse(Reason.NOT_ENTITLED))
