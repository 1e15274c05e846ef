"""Allocations and what was given from them, and tour managers' links and what came through them."""

from datetime import date, datetime
from enum import StrEnum
from typing import TYPE_CHECKING, Any

from sqlalchemy import CheckConstraint, ForeignKey, Index, UniqueConstraint, func, select
from sqlalchemy.orm import Mapped, MappedSQLExpression, column_property, mapped_column

from portal.core import clock
from portal.core.audit.tables import Audited, NotAudited
from portal.core.db.database import NEVER_REUSE_IDS, Model
from portal.core.i18n.translation import N_
from portal.core.security.secret_links import SecretLink
from portal.festivals.day_lists import DayListColumn
from portal.festivals.records import FestivalRecord, SoftDeleted
from portal.participants.models import Participant


class OfGroup:
    group_id: Mapped[int] = mapped_column(ForeignKey("groups.id", ondelete="CASCADE"), index=True)


class Allocation(OfGroup, FestivalRecord):
    __tablename__ = "allocations"
    api_path = "allocations"
    __table_args__ = (
        UniqueConstraint("festival_id", "group_id", "entitlement_item_id"),
        CheckConstraint("quantity >= 0", name="quantity"),
        NEVER_REUSE_IDS,
    )
    __audit__ = Audited(N_("Allocation"), {"quantity_by_day": N_("Quantity by day")})

    entitlement_item_id: Mapped[int] = mapped_column(ForeignKey("entitlement_items.id"))
    quantity: Mapped[int]
    quantity_by_day: Mapped[dict[str, Any] | None]  # For the days that have another. See `daily_quotas`.
    entitlement_schedule_id: Mapped[int | None] = mapped_column(ForeignKey("entitlement_schedules.id"))


class AllocationGift(Model):
    """An entitlement that came from an allocation. What is distributed is counted from these, and never stored."""

    __tablename__ = "allocation_gifts"
    __audit__ = NotAudited.DERIVED

    entitlement_id: Mapped[int] = mapped_column(ForeignKey("entitlements.id"), primary_key=True)
    allocation_id: Mapped[int] = mapped_column(ForeignKey("allocations.id", ondelete="CASCADE"), index=True)


class Contact(OfGroup, FestivalRecord):
    __tablename__ = "group_contacts"
    __table_args__ = (UniqueConstraint("festival_id", "group_id"),)
    __audit__ = Audited(N_("Group contact"))

    # A contact is a participant, or else has details of its own. Read either through `name`, `email` and `phone`.
    participant_id: Mapped[int | None] = mapped_column(ForeignKey("participants.id"))
    own_name: Mapped[str | None] = mapped_column("name")
    own_email: Mapped[str | None] = mapped_column("email")
    own_phone: Mapped[str | None] = mapped_column("phone")
    if TYPE_CHECKING:
        name: Mapped[str | None]
        email: Mapped[str | None]
        phone: Mapped[str | None]


def _detail_of_contact(name: str) -> MappedSQLExpression[str | None]:
    people, contacts = Participant.table().alias("as_contact"), Contact.table()
    theirs = select(people.c[name]).where(people.c.id == contacts.c.participant_id).correlate(contacts)
    return column_property(func.coalesce(contacts.c[name], theirs.scalar_subquery()))


for _name in ("name", "email", "phone"):
    setattr(Contact, _name, _detail_of_contact(_name))


class AllocationLink(SecretLink, SoftDeleted, OfGroup, FestivalRecord):
    """Deleting one revokes it."""

    __tablename__ = "allocation_links"
    api_path = "allocation-links"
    __table_args__ = NEVER_REUSE_IDS
    __audit__ = Audited(
        N_("Tour manager's link"),
        {
            "changes_until": N_("Changes until"),
            "max_people": N_("Most people"),
            "requires_approval": N_("Needs approval"),
            "days": N_("Days that they can choose for their people"),
            "ask": N_("Whom to ask"),
        },
        left_out={"origin", "sent_at"},
    )

    origin: Mapped[str]  # The address at which the organiser made it, for links in the mail that it causes.
    expires_at: Mapped[datetime | None]
    changes_until: Mapped[datetime | None]
    max_people: Mapped[int | None]
    requires_approval: Mapped[bool]
    ask: Mapped[str | None]
    days: Mapped[list[date] | None] = mapped_column(DayListColumn)  # That it may choose. Else its group's.
    sent_at: Mapped[datetime | None]  # When this address was first mailed or used, or was marked as sent.

    @property
    def has_expired(self) -> bool:
        return self.expires_at is not None and self.expires_at <= clock.now()

    @property
    def is_read_only(self) -> bool:
        return self.changes_until is not None and self.changes_until <= clock.now()


class Newcomer(OfGroup, Model):
    """A participant whom a link of the group created."""

    __tablename__ = "allocation_newcomers"
    __audit__ = NotAudited.DERIVED

    participant_id: Mapped[int] = mapped_column(ForeignKey("participants.id"), primary_key=True)
    crowd_type_id: Mapped[int | None]  # The one that they were given by it.


class Applicant(OfGroup, FestivalRecord):
    """A name that waits for approval. It is no participant yet, so no rule can give it anything."""

    __tablename__ = "allocation_applicants"
    __table_args__ = (Index(None, "festival_id"), NEVER_REUSE_IDS)
    __audit__ = Audited(N_("Name to approve"), {"wishes": N_("Asks for"), "replaces_id": N_("In place of")})

    name: Mapped[str]
    details: Mapped[dict[str, Any]]
    wishes: Mapped[dict[str, Any]]  # Units by allocation id, to be given on approval.
    replaces_id: Mapped[int | None] = mapped_column(ForeignKey("participants.id"))  # Whose place it takes, in a swap.


class LinkAction(StrEnum):
    ADDED = "added"
    PROPOSED = "proposed"
    EDITED = "edited"
    PHOTO = "photo"
    REMOVED = "removed"
    SWAPPED = "swapped"
    GAVE = "gave"
    TOOK_BACK = "took_back"
    MAILED = "mailed"


class LinkChange(OfGroup, FestivalRecord):
    __tablename__ = "allocation_link_changes"
    __audit__ = NotAudited.IS_A_LOG

    link_id: Mapped[int] = mapped_column(ForeignKey("allocation_links.id", ondelete="CASCADE"), index=True)
    deed: Mapped[LinkAction]
    person: Mapped[str]  # The name at the time.
    participant_id: Mapped[int | None]  # None for a name that waits for approval.
    detail: Mapped[str | None]
