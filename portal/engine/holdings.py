"""What a person has left of one item, worked out from their allowances and everything they took."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from portal.engine.allowances import Allowance
from portal.engine.enums import ItemType


class Movement(NamedTuple):
    """One unit taken (+1) or returned (-1) that has not been undone."""

    at: datetime
    change: int
    place: str | None = None
    entitlement_id: int | None = None
    notes: str | None = None
    unit_id: int | None = None


class Loan(NamedTuple):
    """One unit of a returnable item that is out."""

    since: datetime
    due: datetime
    entitlement_id: int | None
    place: str | None = None
    notes: str | None = None
    unit_id: int | None = None  # Of numbered gear.


@dataclass
class Balance:
    """An allowance, and how much of it is used."""

    entitlement_id: int
    allowance: Allowance
    used: int = 0

    @property
    def left(self) -> int | None:
        return None if self.allowance.quantity is None else self.allowance.quantity - self.used


@dataclass
class Holding:
    balances: list[Balance] = field(default_factory=list)  # In the order in which uses are charged.
    revoked: bool = False  # A person, not a rule, revoked an entitlement to the item.
    last_taken: Movement | None = None
    loans: list[Loan] = field(default_factory=list)
    last_was_return: bool = False

    def open_at(self, at: datetime) -> list[Balance]:
        return [balance for balance in self.balances if balance.allowance.is_open(at)]

    def left_at(self, at: datetime) -> int | None:
        """Returns how many can be taken at that time. None is unlimited."""
        left = total(balance.left for balance in self.open_at(at))
        return None if left is None else max(0, left - len(self.loans))

    def overdue_at(self, at: datetime) -> bool:
        return any(loan.due <= at for loan in self.loans)

    def charged_for(self, units: int, at: datetime) -> tuple[int, ...]:
        """Returns the entitlement that each of the next units would be charged to."""
        ids: list[int] = []
        for balance in self.open_at(at):
            wanted = len(self.loans) + units - len(ids)
            ids += [balance.entitlement_id] * (wanted if balance.left is None else min(balance.left, wanted))
        return tuple(ids[len(self.loans) :])


def total(quantities: Iterable[int | None]) -> int | None:
    """Returns a sum in which None is unlimited."""
    result = 0
    for quantity in quantities:
        if quantity is None:
            return None
        result += quantity
    return result


def hold(
    item_type: ItemType,
    allowances: Iterable[tuple[int, Allowance]],
    movements: Sequence[Movement],
    revoked: bool = False,
) -> Holding:
    """Replays the movements, oldest first, against today's allowances, given with their entitlements' ids."""
    balances = [Balance(entitlement_id, allowance) for entitlement_id, allowance in allowances]
    balances.sort(key=lambda balance: (balance.allowance.end, balance.allowance.day is None, balance.entitlement_id))
    holding = Holding(balances, revoked)
    for movement in movements:
        holding.last_was_return = movement.change < 0
        if movement.change < 0:
            _end_loan(holding, movement)
            continue
        holding.last_taken = movement
        if item_type is ItemType.RETURNABLE:
            _lend(holding, movement)
        else:
            _charge(holding, movement, item_type)
    return holding


def _lend(holding: Holding, movement: Movement) -> None:
    # With no allowance for that time any more, the unit is due at once.
    due = max((balance.allowance.end for balance in holding.open_at(movement.at)), default=movement.at)
    holding.loans.append(
        Loan(movement.at, due, movement.entitlement_id, movement.place, movement.notes, movement.unit_id)
    )


def _end_loan(holding: Holding, movement: Movement) -> None:
    """The one of that numbered unit. Of those without a number, the one with the same note, or else the oldest."""
    loans = [loan for loan in holding.loans if loan.unit_id == movement.unit_id]
    same_note = [loan for loan in loans if movement.notes and loan.notes == movement.notes]
    if ended := same_note or loans or holding.loans:
        holding.loans.remove(ended[0])


def _charge(holding: Holding, movement: Movement, item_type: ItemType) -> None:
    candidates = holding.open_at(movement.at)
    if not candidates and item_type is ItemType.ONE_TIME:
        # Moving the collection hours must not hand everyone a second T-shirt.
        candidates = [balance for balance in holding.balances if balance.allowance.day is None]
    for balance in candidates:
        if balance.left != 0:
            balance.used += 1
            return
