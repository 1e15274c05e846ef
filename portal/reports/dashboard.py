"""What is happening now."""

from collections import Counter
from collections.abc import Sequence
from datetime import date, datetime, timedelta

from pydantic import BaseModel, ConfigDict, Field
from sqlalchemy import func, select

from portal.core.db.database import db
from portal.core.outbox.models import Job, JobStatus
from portal.core.outbox.sending import workers_are_alive
from portal.engine.enums import ItemType
from portal.entitlements.catalogue import catalogue_of
from portal.entitlements.models import MOVES_A_UNIT, Item, Transaction
from portal.festivals.models import Festival
from portal.offline import conflicts
from portal.reports import traffic
from portal.reports.dues import alike_entitlements, day_of
from portal.reports.holder_counts import until_someone_changes
from portal.reports.queries import rows_of
from portal.reports.shared_figures import SharedFigures, shared
from portal.scanning.loans import LoanQuery, find_loans
from portal.scanning.models import NOT_UNDONE, Checkpoint, Device, Override, Scan
from portal.zones import presence
from portal.zones.zones import outline

SILENT_AFTER = timedelta(minutes=5)
STALLED_AFTER = timedelta(minutes=2)
_SHARED_FOR, _SLOW_FIGURES_SHARED_FOR = timedelta(seconds=5), timedelta(minutes=5)


class _Part(BaseModel):
    model_config = ConfigDict(defer_build=True)

    id: int
    name: str


class ZoneNow(_Part):
    depth: int
    count: int
    capacity: int | None


class MealNow(_Part):
    served: int
    due: int = Field(description="On this day. What can be taken on any day, or without a limit, is left out.")


class GearNow(_Part):
    out: int
    overdue: int
    total_inventory: int | None


class SilentDevice(_Part):
    last_seen_at: datetime | None


class OverridesAt(_Part):
    """A checkpoint."""

    count: int


class Dashboard(SharedFigures):
    day: date
    on_site: int
    zones: list[ZoneNow]
    traffic: traffic.Traffic
    meals: list[MealNow]
    gear: list[GearNow]
    devices: int
    silent_devices: list[SilentDevice]
    open_conflicts: int
    overrides: int = Field(0, description="On this day, without those that were undone.")
    overrides_by_checkpoint: list[OverridesAt] = Field(default_factory=list)
    worker_stalled: bool


class _Slow(SharedFigures):
    """What takes longer to work out and changes little. Both are by item id."""

    due: dict[int, int]
    overdue: dict[int, int]


def shared_dashboard(festival: Festival, now: datetime) -> Dashboard:
    """Returns the dashboard for screens that ask again and again. It can be a few seconds old."""
    return shared(Dashboard, festival, now, _SHARED_FOR, lambda: dashboard(festival, now))


def dashboard(festival: Festival, now: datetime) -> Dashboard:
    today = festival.calendar.day_of(now)
    slow = shared(_Slow, festival, now, _SLOW_FIGURES_SHARED_FOR, lambda: _slow_figures(festival, now))
    counts = presence.occupancy(festival, today)
    zones = [
        ZoneNow(id=zone.id, name=zone.name, depth=depth, count=counts.get(zone.id, 0), capacity=zone.capacity)
        for depth, zone in outline(festival)
    ]
    paired = Device.of(festival.id).where(Device.paired_at.is_not(None), Device.revoked_at.is_(None))
    devices = db.session.scalars(paired.order_by(Device.last_seen_at)).all()
    overrides = _overrides(festival, today)
    return Dashboard(
        at=now,
        day=today,
        on_site=sum(zone.count for zone in zones if zone.depth == 0),
        zones=zones,
        traffic=traffic.last_hour(festival, now),
        meals=_meals(festival, today, slow.due),
        gear=_gear(festival, slow.overdue),
        devices=len(devices),
        silent_devices=[
            SilentDevice(id=device.id, name=device.name, last_seen_at=device.last_seen_at)
            for device in devices
            if device.last_seen_at is None or now - device.last_seen_at >= SILENT_AFTER
        ],
        open_conflicts=conflicts.count_open(festival),
        overrides=sum(each.count for each in overrides),
        overrides_by_checkpoint=overrides,
        worker_stalled=not workers_are_alive() or _jobs_are_stuck(festival, now),
    )


def unfinished_jobs(festival: Festival) -> Sequence[Job]:
    query = select(Job).where(Job.festival_id == festival.id, Job.status.in_([JobStatus.QUEUED, JobStatus.RUNNING]))
    return db.session.scalars(query.order_by(Job.id).limit(200)).all()


def _jobs_are_stuck(festival: Festival, now: datetime) -> bool:
    """A job that waits behind a running one, of any festival, is no fault."""
    running = select(Job.lane).where(Job.status == JobStatus.RUNNING, Job.heartbeat_at > now - STALLED_AFTER)
    waiting = (Job.festival_id == festival.id, Job.status == JobStatus.QUEUED, Job.run_after < now - STALLED_AFTER)
    return bool(rows_of(select(Job.id).where(*waiting, Job.lane.not_in(running.correlate(None))).limit(1)))


def _overrides(festival: Festival, today: date) -> list[OverridesAt]:
    """The "+ 0" starts SQLite from the few overrides, and not from the festival's whole log."""
    counts = select(Checkpoint.id, Checkpoint.name, func.count()).join_from(Scan, Checkpoint)
    counts = counts.where(Scan.id.in_(select(Override.scan_id)), Scan.festival_id + 0 == festival.id, NOT_UNDONE)
    counts = counts.where(Scan.day == today).group_by(Checkpoint.id, Checkpoint.name)
    rows = rows_of(counts.order_by(func.count().desc(), Checkpoint.name))
    return [OverridesAt(id=id_, name=name, count=count) for id_, name, count in rows]


def _consumables(festival: Festival) -> dict[int, str]:
    return {
        item.id: item.name for item in catalogue_of(festival).items.values() if item.item_type is ItemType.CONSUMABLE
    }


def _due(festival: Festival, day: date) -> dict[int, int]:
    due: Counter[int] = Counter()
    for alike in alike_entitlements(festival, _consumables(festival)):
        for allowance in alike.allowances:
            if allowance.quantity and day_of(allowance, festival.calendar) == day:
                due[alike.item_id] += allowance.quantity * len(alike.people)
    return due


def _slow_figures(festival: Festival, now: datetime) -> _Slow:
    today = festival.calendar.day_of(now)
    due = until_someone_changes(f"due-{today}", festival, lambda: _due(festival, today))
    overdue = Counter(loan.entitlement_item_id for loan in find_loans(festival, LoanQuery(overdue=True), now))
    return _Slow(at=now, due=due, overdue=overdue)


def _meals(festival: Festival, today: date, due: dict[int, int]) -> list[MealNow]:
    """An undo is booked on the day of what it undoes, so a plain sum is right."""
    items = _consumables(festival)
    sums = select(Transaction.entitlement_item_id, func.sum(Transaction.modifier))
    sums = sums.where(Transaction.entitlement_item_id.in_(items), Transaction.day == today, MOVES_A_UNIT)
    served = dict(rows_of(sums.group_by(Transaction.entitlement_item_id)))
    meals = (MealNow(id=id_, name=name, served=served.get(id_, 0), due=due.get(id_, 0)) for id_, name in items.items())
    return [meal for meal in meals if meal.served or meal.due]


def _gear(festival: Festival, overdue: dict[int, int]) -> list[GearNow]:
    items = Item.of(festival.id).with_only_columns(Item.id, Item.name, Item.taken, Item.total_inventory)
    return [
        GearNow(id=id_, name=name, out=out, overdue=min(out, overdue.get(id_, 0)), total_inventory=stock)
        for id_, name, out, stock in rows_of(items.where(Item.item_type == ItemType.RETURNABLE).order_by(Item.name))
    ]
