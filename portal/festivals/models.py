"""Organisations and festivals."""

import secrets
from datetime import date, datetime, time, timedelta
from enum import StrEnum, auto
from typing import Any
from zoneinfo import ZoneInfo

from sqlalchemy import CheckConstraint, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.audit.tables import Audited
from portal.core.db.database import Json, Record
from portal.core.i18n.translation import N_
from portal.engine.days import Calendar, EarlierDays
from portal.engine.on_site import Days, Phase, phases
from portal.festivals.settings import FestivalSettings


def new_stamp() -> str:
    return secrets.token_hex(8)


class FestivalStatus(StrEnum):
    DRAFT = auto()
    PUBLISHED = auto()
    REGISTRATION_OPEN = auto()
    BUILDUP = auto()
    SHOWDAY = auto()
    TEARDOWN = auto()
    CLOSED = auto()


class Organisation(Record):
    __tablename__ = "organisations"
    __audit__ = Audited(N_("Organisation"), left_out={"code_salt"}, of_the_organisation=True)

    name: Mapped[str] = mapped_column(unique=True)
    # Mixed into the hash of every code. One for all its festivals, so that a gate can tell last year's badge.
    code_salt: Mapped[str] = mapped_column(default=lambda: secrets.token_hex(16))


class Festival(Record):
    __tablename__ = "festivals"
    __table_args__ = (CheckConstraint("start_date <= end_date", name="dates"),)
    __audit__ = Audited(
        N_("Festival"),
        {
            "start_date": N_("First day"),
            "end_date": N_("Last day"),
            "show_start_date": N_("First show day"),
            "show_end_date": N_("Last show day"),
            "timezone": N_("Time zone"),
            "day_starts_at": N_("Day starts at"),
            "erase_after_days": N_("Days until everyone is erased"),
            "chosen_parts": N_("Parts"),
            "colour": N_("Colour"),
            "logo": N_("Logo"),
            "scanning_enabled": N_("Scanning"),
            "pii_level": N_("Names at checkpoints"),
            "undo_window_seconds": N_("Seconds to undo a scan"),
            "scans_per_minute_per_device": N_("Scans a minute for a device"),
            "shift_notices": N_("Tell people when their shifts change"),
            "sub_event_label": N_("Word for a sub-event"),
            "sub_events_label": N_("Word for several sub-events"),
            "scans_per_minute_per_user": N_("Scans a minute for an account"),
        },
        left_out={"setup_stamp", "earlier_days", "closed_at", "people_erased_at"},
    )

    organisation_id: Mapped[int] = mapped_column(ForeignKey("organisations.id"), index=True)
    name: Mapped[str]
    start_date: Mapped[date]
    end_date: Mapped[date]
    show_start_date: Mapped[date | None]
    show_end_date: Mapped[date | None]
    timezone: Mapped[str]
    day_starts_at: Mapped[time]
    earlier_days: Mapped[list[list[str]] | None] = mapped_column(Json)  # Each an `EarlierDays`, as text.
    stored_settings: Mapped[dict[str, Any]] = mapped_column("settings")
    # Changes with the festival or any of its `Setup` records. What is cached under one stamp stays true.
    setup_stamp: Mapped[str] = mapped_column(default=new_stamp, onupdate=new_stamp)
    deleted_at: Mapped[datetime | None]
    status: Mapped[FestivalStatus] = mapped_column(default=FestivalStatus.DRAFT, server_default="draft")
    closed_at: Mapped[datetime | None]
    erase_after_days: Mapped[int | None]
    people_erased_at: Mapped[datetime | None]  # When everyone was last erased.
    chosen_parts: Mapped[dict[str, bool] | None] = mapped_column(Json)  # See `parts.py`.
    colour: Mapped[str | None]  # Its own, as #rrggbb. Without one, or without a logo, it has the organisation's.
    logo: Mapped[str | None]

    @property
    def is_closed(self) -> bool:
        return self.status is FestivalStatus.CLOSED

    @property
    def erase_at(self) -> datetime | None:
        return self.calendar.span.end + timedelta(days=self.erase_after_days) if self.erase_after_days else None

    def is_due_for_erasure(self, now: datetime) -> bool:
        due = self.erase_at
        return due is not None and due <= now and (self.people_erased_at is None or self.people_erased_at < due)

    @property
    def settings(self) -> FestivalSettings:
        return FestivalSettings.model_validate(self.stored_settings)

    @property
    def phases(self) -> dict[Phase, Days]:
        return phases(self.calendar, self.show_start_date, self.show_end_date)

    @property
    def calendar(self) -> Calendar:
        earlier = tuple(
            EarlierDays(date.fromisoformat(last_day), ZoneInfo(zone), time.fromisoformat(starts_at))
            for last_day, zone, starts_at in self.earlier_days or ()
        )
        return Calendar(ZoneInfo(self.timezone), self.start_date, self.end_date, self.day_starts_at, earlier)
