"""An entitlement's status at a moment."""

from datetime import datetime

from portal.engine.enums import EntitlementStatus as Status
from portal.engine.enums import ItemType
from portal.engine.holdings import Balance, Holding


def status_of(entitlement_id: int, item_type: ItemType, holding: Holding, now: datetime) -> Status:
    """Returns the status of an entitlement that is not revoked."""
    if item_type is ItemType.RETURNABLE:
        return _of_returnable(holding, now)
    balances = [balance for balance in holding.balances if balance.entitlement_id == entitlement_id]
    ahead = [balance for balance in balances if now < balance.allowance.end]
    if item_type is ItemType.ONE_TIME:
        if any(balance.used for balance in ahead[:1] or balances):
            return Status.COLLECTED
        return Status.ASSIGNED if ahead else Status.EXPIRED
    if not ahead:
        return Status.EXPIRED
    return _of_running(balances, now)


def _of_running(balances: list[Balance], now: datetime) -> Status:
    started = [balance for balance in balances if balance.allowance.spans[0].start <= now]
    if not started:
        return Status.ASSIGNED
    return Status.DEPLETED if started[-1].left == 0 else Status.ACTIVE


def _of_returnable(holding: Holding, now: datetime) -> Status:
    if holding.overdue_at(now):
        return Status.OVERDUE
    if holding.loans:
        return Status.PARTIAL_RETURN if holding.last_was_return else Status.COLLECTED
    return Status.RETURNED if holding.last_taken else Status.ASSIGNED
