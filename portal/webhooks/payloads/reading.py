"""Reads the parts of payloads: with a prepared statement for one, as in a scan, and in batches for many."""

from collections.abc import Iterable
from typing import Any

from pydantic import BaseModel
from sqlalchemy import Select, bindparam, select

from portal.allocations.models import Allocation
from portal.core.db.database import Model, batches, current_connection
from portal.core.db.prepared import Prepared
from portal.credentials.models import Credential
from portal.entitlements.models import Entitlement, Item, Rule, Transaction
from portal.participants.models import Participant
from portal.scanning.models import Checkpoint, Override, Scan
from portal.webhooks.payloads import shapes


class Reader:
    def __init__(self, model: type[Model], shape: type[BaseModel], *more: Any, key: str = "id") -> None:
        """Reads the model's columns that the shape names, and `more`."""
        columns = model.table().c
        query: Select[Any] = select(*(columns[name] for name in shape.model_fields if name in columns), *more)
        self._one = Prepared(query.where(columns[key] == bindparam("wanted")).order_by(columns.id))
        self._many = query.where(columns[key].in_(bindparam("wanted", expanding=True))).order_by(columns.id)

    def rows(self, keys: Iterable[int | None]) -> list[Any]:
        wanted = sorted({key for key in keys if key is not None})
        if len(wanted) == 1:
            return list(self._one.all({"wanted": wanted[0]}))
        return [row for some in batches(wanted) for row in current_connection().execute(self._many, {"wanted": some})]

    def by_id(self, ids: Iterable[int | None]) -> dict[int, Any]:
        return {row.id: row for row in self.rows(ids)}


_PLACE = select(Checkpoint.name).where(Checkpoint.id == Scan.checkpoint_id).scalar_subquery().label("checkpoint_name")
_IS_OVERRIDE = select(Override.scan_id).where(Override.scan_id == Scan.id).scalar_subquery().label("is_override")

PARTICIPANTS = Reader(
    Participant, shapes.EventParticipant, Participant.deleted_at, Participant.cancel_reason, Participant.blocked_until
)
ITEMS = Reader(Item, shapes.EventItem, Item.deleted_at)
ENTITLEMENTS = Reader(Entitlement, shapes.EventEntitlement, Entitlement.rule_overridden)
CREDENTIALS = Reader(Credential, shapes.EventCredential, Credential.status_reason)
ALLOCATIONS = Reader(Allocation, shapes.EventAllocation)
RULES = Reader(Rule, shapes.EventRule)
SCANS = Reader(Scan, shapes.EventScan, Scan.reason, _PLACE, _IS_OVERRIDE)
TRANSACTIONS_OF_SCANS = Reader(
    Transaction,
    shapes.EventTransaction,
    Transaction.entitlement_id,
    Transaction.entitlement_item_id,
    Transaction.participant_id,
    key="scan_id",
)
