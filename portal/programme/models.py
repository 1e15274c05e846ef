"""Sub-events, and the sections that belong to one."""

from datetime import date

from sqlalchemy import Column, ForeignKey, Index, Table, select
from sqlalchemy.orm import Mapped, column_property, mapped_column, relationship

from portal.core.audit.tables import Audited, NotAudited
from portal.core.db.database import NEVER_REUSE_IDS, Model
from portal.core.i18n.translation import N_
from portal.festivals.models import FestivalStatus
from portal.festivals.records import FestivalRecord
from portal.participants.models import Group

# A section that is not here belongs to the whole festival.
sub_event_sections = Table(
    "sub_event_sections",
    Model.metadata,
    Column("section_id", ForeignKey("groups.id", ondelete="CASCADE"), primary_key=True),
    Column("sub_event_id", ForeignKey("sub_events.id", ondelete="CASCADE"), nullable=False, index=True),
    info={"audit": NotAudited.PART_OF_ANOTHER},
)


class SubEvent(FestivalRecord):
    """A named set of days. Its group has the same name, and holds the days."""

    __tablename__ = "sub_events"
    api_path = "sub-events"
    __table_args__ = (Index(None, "festival_id"), NEVER_REUSE_IDS)
    __audit__ = Audited(N_("Sub-event"), {"sections": N_("Teams"), "rrule": N_("Recurrence rule")})

    name: Mapped[str]
    group_id: Mapped[int] = mapped_column(ForeignKey("groups.id"), unique=True)
    status: Mapped[FestivalStatus]
    rrule: Mapped[str | None]  # Of the series that made it.
    group_days: Mapped[list[date] | None] = column_property(
        select(Group.days).where(Group.id == group_id).correlate_except(Group).scalar_subquery()
    )
    sections: Mapped[list[Group]] = relationship(secondary=sub_event_sections, lazy="selectin", order_by=Group.id)

    @property
    def days(self) -> list[date]:
        return self.group_days or []

    @property
    def section_ids(self) -> list[int]:
        return [section.id for section in self.sections]
