"""Numbered units, their history, and deposits."""

from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.audit.tables import Audited, NotAudited
from portal.core.db.database import Model, only_where
from portal.core.i18n.translation import N_
from portal.festivals.records import SoftDeleted
from portal.festivals.setup import Setup


class UnitStatus(StrEnum):
    AVAILABLE = "available"
    OUT = "out"
    LOST = "lost"
    DAMAGED = "damaged"


class UnitEventKind(StrEnum):
    LENT = "lent"
    RETURNED = "returned"
    LOST = "lost"
    DAMAGED = "damaged"
    IN_ORDER = "in_order"  # Found, or repaired.


class DepositKind(StrEnum):
    TAKEN = "taken"
    RETURNED = "returned"
    KEPT = "kept"


class Unit(SoftDeleted, Setup):
    """One numbered piece of a returnable item, such as radio R-21. The lock on its item is the lock on it."""

    __tablename__ = "gear_units"
    __table_args__ = (
        Index("uq_gear_units_key", "entitlement_item_id", "key", unique=True, **only_where("deleted_at IS NULL")),
        Index(None, "festival_id", "key"),
    )
    __audit__ = Audited(
        N_("Numbered unit"), {"number": N_("Unit number"), "trouble": N_("State")}, left_out={"key", "holder_id"}
    )

    entitlement_item_id: Mapped[int] = mapped_column(ForeignKey("entitlement_items.id"))
    number: Mapped[str]
    key: Mapped[str]  # The number as it is compared: see `lending.key_of`.
    # These two follow from its events. `lending` writes them without the ORM, so that a loan changes no set-up.
    holder_id: Mapped[int | None] = mapped_column(ForeignKey("participants.id"), index=True)
    trouble: Mapped[UnitStatus | None]  # Lost or damaged.

    @property
    def participant_id(self) -> int | None:
        return self.holder_id

    @property
    def status(self) -> UnitStatus:
        return self.trouble or (UnitStatus.OUT if self.holder_id else UnitStatus.AVAILABLE)


class UnitEvent(Model):
    """One line in a unit's history."""

    __tablename__ = "gear_unit_events"
    __audit__ = NotAudited.IS_A_LOG

    id: Mapped[int] = mapped_column(primary_key=True)
    festival_id: Mapped[int] = mapped_column(ForeignKey("festivals.id"))
    unit_id: Mapped[int] = mapped_column(ForeignKey("gear_units.id"), index=True)
    kind: Mapped[UnitEventKind]
    participant_id: Mapped[int | None] = mapped_column(ForeignKey("participants.id"), index=True)
    scan_id: Mapped[int | None] = mapped_column(ForeignKey("scans.id"), index=True)
    at: Mapped[datetime]
    notes: Mapped[str | None]
    undone_at: Mapped[datetime | None]


class Deposit(Model):
    """Money taken for one unit that was lent, paid back for it, or kept."""

    __tablename__ = "gear_deposits"
    __table_args__ = (Index(None, "festival_id", "day"),)
    __audit__ = NotAudited.IS_A_LOG

    id: Mapped[int] = mapped_column(primary_key=True)
    festival_id: Mapped[int] = mapped_column(ForeignKey("festivals.id"))
    participant_id: Mapped[int] = mapped_column(ForeignKey("participants.id"), index=True)
    entitlement_item_id: Mapped[int] = mapped_column(ForeignKey("entitlement_items.id"))
    unit_id: Mapped[int | None] = mapped_column(ForeignKey("gear_units.id"))
    scan_id: Mapped[int | None] = mapped_column(ForeignKey("scans.id"), index=True)
    kind: Mapped[DepositKind]
    cents: Mapped[int]
    settles_id: Mapped[int | None] = mapped_column(ForeignKey("gear_deposits.id"), index=True)  # The one taken.
    at: Mapped[datetime]
    day: Mapped[date]
    undone_at: Mapped[datetime | None]

    @property
    def amount(self) -> Decimal:
        return as_money(self.cents)


def as_money(cents: int) -> Decimal:
    return Decimal(cents).scaleb(-2)
