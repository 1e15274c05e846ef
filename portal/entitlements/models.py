"""Items and their categories, schedules, rules, entitlements and transactions."""

from datetime import date, datetime, time
from typing import Any

from sqlalchemy import (
    CheckConstraint,
    Column,
    ForeignKey,
    Index,
    SmallInteger,
    Table,
    UniqueConstraint,
    false,
    literal_column,
    text,
)
from sqlalchemy.orm import Mapped, mapped_column, relationship

from portal.core.audit.tables import Audited, NotAudited
from portal.core.db.database import NEVER_REUSE_IDS, Json, Model, only_where
from portal.core.i18n.translation import N_
from portal.engine.enums import CriterionType, ItemType, Stacking
from portal.festivals.day_lists import DayListColumn
from portal.festivals.records import FestivalRecord, SoftDeleted
from portal.festivals.setup import Setup
from portal.zones.models import Zone

item_zones = Table(
    "entitlement_item_zones",
    Model.metadata,
    Column("entitlement_item_id", ForeignKey("entitlement_items.id"), primary_key=True),
    Column("zone_id", ForeignKey("zones.id"), primary_key=True),
    info={"audit": NotAudited.PART_OF_ANOTHER},
)


class Category(Setup):
    __tablename__ = "entitlement_categories"
    api_path = "entitlement-categories"
    __table_args__ = (UniqueConstraint("festival_id", "name"), NEVER_REUSE_IDS)
    __audit__ = Audited(N_("Category"), {"sort_order": N_("Order")})

    name: Mapped[str]
    sort_order: Mapped[int]


class Item(SoftDeleted, Setup):
    __tablename__ = "entitlement_items"
    api_path = "entitlement-items"
    __table_args__ = (Index(None, "festival_id"), CheckConstraint("total_inventory >= 0", name="inventory"))
    __audit__ = Audited(
        N_("Item"),
        {
            "item_type": N_("Type"),
            "entitlement_category_id": N_("Category"),
            "total_inventory": N_("Stock"),
            "max_per_person": N_("Most for one person"),
            "price": N_("Price"),
            "deposit": N_("Deposit"),
            "zones": N_("Zones"),
        },
        left_out={"taken"},
    )

    name: Mapped[str]
    item_type: Mapped[ItemType]
    entitlement_category_id: Mapped[int | None] = mapped_column(
        ForeignKey("entitlement_categories.id", ondelete="SET NULL")
    )
    per_day: Mapped[bool]
    total_inventory: Mapped[int | None]
    max_per_person: Mapped[int | None]  # Of what is given by hand and from allocations.
    price: Mapped[float | None]  # Of one unit, for the consumption report.
    deposit: Mapped[float | None]  # For each unit of a returnable item that is lent.
    description: Mapped[str | None]
    taken: Mapped[int] = mapped_column(default=0)  # The sum of its transactions. Only the ledger changes it.
    zones: Mapped[list[Zone]] = relationship(secondary=item_zones, lazy="selectin", order_by=Zone.id)

    @property
    def zone_ids(self) -> list[int]:
        return [zone.id for zone in self.zones]


class Schedule(Setup):
    __tablename__ = "entitlement_schedules"
    api_path = "entitlement-schedules"
    __table_args__ = (Index(None, "festival_id"), NEVER_REUSE_IDS)
    __audit__ = Audited(
        N_("Validity"),
        {
            "valid_from": N_("Valid from"),
            "valid_to": N_("Valid until"),
            "valid_days": N_("Days"),
            "valid_time_from": N_("Daily from"),
            "valid_time_to": N_("Daily until"),
        },
    )

    name: Mapped[str]
    valid_from: Mapped[date | None]
    valid_to: Mapped[date | None]
    valid_days: Mapped[list[int] | None] = mapped_column(Json)
    valid_time_from: Mapped[time | None]
    valid_time_to: Mapped[time | None]


class Criterion(Model):
    __tablename__ = "entitlement_rule_criteria"
    __audit__ = NotAudited.PART_OF_ANOTHER

    id: Mapped[int] = mapped_column(primary_key=True)
    entitlement_rule_id: Mapped[int] = mapped_column(ForeignKey("entitlement_rules.id"), index=True)
    criteria_type: Mapped[CriterionType]
    criteria_model_id: Mapped[int | None] = mapped_column(ForeignKey("groups.id"), index=True)
    min_shift_hours: Mapped[float | None]
    max_shift_hours: Mapped[float | None]
    every_hours: Mapped[float | None]
    negate: Mapped[bool]
    field_key: Mapped[str | None]
    field_values: Mapped[list[str] | None] = mapped_column(Json)


class Rule(SoftDeleted, Setup):
    __tablename__ = "entitlement_rules"
    api_path = "entitlement-rules"
    __table_args__ = (Index(None, "festival_id"), CheckConstraint("quantity > 0", name="quantity"))
    __audit__ = Audited(
        N_("Rule"),
        {
            "priority": N_("Priority"),
            "stacking_behavior": N_("With other rules"),
            "is_active": N_("Switched on"),
            "criteria": N_("Who"),
            "any_day": N_("Also when they are not on site"),
            "follows_item": N_("As the item says"),
        },
    )

    name: Mapped[str]
    entitlement_item_id: Mapped[int] = mapped_column(ForeignKey("entitlement_items.id"))
    quantity: Mapped[int | None]
    per_day: Mapped[bool]
    follows_item: Mapped[bool] = mapped_column(
        default=False, server_default=false()
    )  # `per_day` is kept as the item's.
    any_day: Mapped[bool] = mapped_column(default=False, server_default=false())
    priority: Mapped[int]
    stacking_behavior: Mapped[Stacking]
    entitlement_schedule_id: Mapped[int | None] = mapped_column(ForeignKey("entitlement_schedules.id"))
    is_active: Mapped[bool]
    criteria: Mapped[list[Criterion]] = relationship(
        lazy="selectin", cascade="all, delete-orphan", order_by=Criterion.id
    )


class Entitlement(FestivalRecord):
    __tablename__ = "entitlements"
    __table_args__ = (
        UniqueConstraint("participant_id", "entitlement_item_id", "entitlement_rule_id"),
        Index(None, "entitlement_item_id", "revoked_at", "participant_id", "entitlement_rule_id"),
        Index(
            "ix_entitlements_overridden",
            "entitlement_item_id",
            "participant_id",
            sqlite_where=text("rule_overridden = 1"),  # Spelt as each database is asked, so that it is used.
            postgresql_where=text("rule_overridden"),
        ),
        CheckConstraint("quantity > 0", name="quantity"),
    )
    __audit__ = Audited(
        N_("Entitlement"),
        {
            "entitlement_rule_id": N_("Rule"),
            "quantity_by_day": N_("Quantity by day"),
            "valid_from": N_("Valid from"),
            "valid_to": N_("Valid until"),
            "days": N_("Days"),
            "rule_overridden": N_("Set by hand"),
        },
        left_out={"follows_days", "offered_days"},
    )

    participant_id: Mapped[int] = mapped_column(ForeignKey("participants.id"))
    entitlement_item_id: Mapped[int] = mapped_column(ForeignKey("entitlement_items.id"))
    entitlement_rule_id: Mapped[int | None] = mapped_column(ForeignKey("entitlement_rules.id"))
    quantity: Mapped[int | None]
    per_day: Mapped[bool]
    quantity_by_day: Mapped[dict[str, Any] | None]
    entitlement_schedule_id: Mapped[int | None] = mapped_column(
        ForeignKey("entitlement_schedules.id", ondelete="SET NULL")
    )
    valid_from: Mapped[datetime | None]
    valid_to: Mapped[datetime | None]
    days: Mapped[list[date] | None] = mapped_column(DayListColumn)  # It holds on these only. Empty is on none.
    # Of a gift whose `days` evaluation keeps to its holder's days on site, as far as they are among those offered.
    follows_days: Mapped[bool] = mapped_column(server_default=false())
    offered_days: Mapped[list[date] | None] = mapped_column(DayListColumn)
    rule_overridden: Mapped[bool] = mapped_column(default=False)
    notes: Mapped[str | None]
    revoked_at: Mapped[datetime | None]


class Transaction(Model):
    """One unit given (+1), returned or undone (-1), or checked (0). Triggers refuse to change or delete one."""

    __tablename__ = "entitlement_transactions"
    __table_args__ = (
        Index(None, "participant_id", "modifier"),
        # For what was handed out. A gate's rows stay out of it, so it costs a gate nothing.
        Index(None, "entitlement_item_id", "day", "modifier", **only_where("modifier != 0")),
        Index(
            "uq_entitlement_transactions_reverses_id",
            "reverses_id",
            unique=True,
            **only_where("reverses_id IS NOT NULL"),
        ),
        CheckConstraint("modifier BETWEEN -1 AND 1", name="modifier"),
    )
    __audit__ = NotAudited.IS_A_LOG

    id: Mapped[int] = mapped_column(primary_key=True)
    festival_id: Mapped[int] = mapped_column(ForeignKey("festivals.id"))
    participant_id: Mapped[int] = mapped_column(ForeignKey("participants.id"))
    entitlement_item_id: Mapped[int] = mapped_column(ForeignKey("entitlement_items.id"))
    entitlement_id: Mapped[int | None] = mapped_column(ForeignKey("entitlements.id"))
    scan_id: Mapped[int | None] = mapped_column(ForeignKey("scans.id"), index=True)
    unit_id: Mapped[int | None] = mapped_column(ForeignKey("gear_units.id"))  # Of numbered gear.
    reverses_id: Mapped[int | None] = mapped_column(ForeignKey("entitlement_transactions.id"))
    modifier: Mapped[int] = mapped_column(SmallInteger)
    timestamp: Mapped[datetime]
    day: Mapped[date]  # The festival day that it counted for.
    place: Mapped[str | None]  # The checkpoint's name at the time.
    notes: Mapped[str | None]


MOVES_A_UNIT = Transaction.modifier != literal_column("0")  # Spelt as in its partial index, so that it is used.
