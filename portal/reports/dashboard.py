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
from portal.entitlements.catalogue import consumables_of
from portal.entitlements.models import MOVES_A_UNIT, Item, Transaction
from portal.festivals.models import Festival
from portal.offline import conflicts
from portal.programme.sub_events import SubEventFilter
from portal.reports import traffic
from portal.reports.dues import alike_entitlements, day_of
from portal.reports.holder_counts import until_someone_changes
from portal.reports.queries import rows_of
from portal.reports.scopes import Scope
from portal.reports.shared_figures import SharedFigures, shared
from portal.scanning.loans import LoanQuery, find_loans
from portal.scanning.models import NOT_UNDONE, Checkpoint, Device, Override, Scan
from portal.zones import presence
from portal.zones.models import Position
from portal.zones.zones import outline, tree_of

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
    sub_event_id: int | None = Field(None, description="With one, people, scans, meals and overrides are its own.")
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


def shared_dashboard(festival: Festival, now: datetime, wanted: SubEventFilter | None = None) -> Dashboard:
    """Returns the dashboard for screens that ask again and again. It can be a few seconds old."""
    return shared(
        Dashboard,
        festival,
        now,
        _SHARED_FOR,
        lambda: dashboard(festival, now, wanted),
        wanted.sub_event_id if wanted else None,
    )


def dashboard(festival: Festival, now: datetime, wanted: SubEventFilter | None = None) -> Dashboard:
    """Counts what is happening. Zones, gear and devices are the whole festival's, also for a sub-event."""
    today, scope = festival.calendar.day_of(now), Scope(festival, wanted)
    sub_event_id = scope.sub_event.id if scope.sub_event else None
    slow = shared(
        _Slow, festival, now, _SLOW_FIGURES_SHARED_FOR, lambda: _slow_figures(festival, now, scope), sub_event_id
    )
    counts = presence.occupancy(festival, today)
    zones = [
        ZoneNow(id=zone.id, name=zone.name, depth=depth, count=counts.get(zone.id, 0), capacity=zone.capacity)
        for depth, zone in outline(festival)
    ]
    paired = Device.of(festival.id).where(Device.paired_at.is_not(None), Device.revoked_at.is_(None))
    devices = db.session.scalars(paired.order_by(Device.last_seen_at)).all()
    overrides = _overrides(festival, today, scope)
    on_site = sum(zone.count for zone in zones if zone.depth == 0)
    return Dashboard(
        at=now,
        day=today,
        sub_event_id=sub_event_id,
        on_site=_its_people_on_site(festival, today, scope) if sub_event_id else on_site,
        zones=zones,
        traffic=traffic.last_hour(festival, now, scope),
        meals=_meals(festival, today, slow.due, scope),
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


def _its_people_on_site(festival: Festival, today: date, scope: Scope) -> int:
    places = select(Position.zone_id, Position.day, func.count()).where(scope.is_theirs(Position.participant_id))
    tree = tree_of(festival)
    counts = rows_of(places.group_by(Position.zone_id, Position.day))
    return sum(people for zone_id, day, people in counts if tree.whereabouts(zone_id, day, today))


def _overrides(festival: Festival, today: date, scope: Scope) -> list[OverridesAt]:
    """The "+ 0" starts SQLite from the few overrides, and not from the festival's whole log."""
    counts = select(Checkpoint.id, Checkpoint.name, func.count()).join_from(Scan, Checkpoint)
    counts = counts.where(Scan.id.in_(select(Override.scan_id)), Scan.festival_id + 0 == festival.id, NOT_UNDONE)
    counts = counts.where(Scan.day == today, scope.scans()).group_by(Checkpoint.id, Checkpoint.name)
    rows = rows_of(counts.order_by(func.count().desc(), Checkpoint.name))
    return [OverridesAt(id=id_, name=name, count=count) for id_, name, count in rows]


def _due(festival: Festival, day: date, scope: Scope) -> dict[int, int]:
    due: Counter[int] = Counter()
    for alike in alike_entitlements(festival, consumables_of(festival)):
        for allowance in alike.allowances:
            if allowance.quantity and day_of(allowance, festival.calendar) == day:
                due[alike.item_id] += allowance.quantity * len(scope.among(alike.people))
    return due


def _slow_figures(festival: Festival, now: datetime, scope: Scope) -> _Slow:
    today = festival.calendar.day_of(now)
    if scope.sub_event:  # Who is active there can change while no person does.
        due = _due(festival, today, scope)
    else:
        due = until_someone_changes(f"due-{today}", festival, lambda: _due(festival, today, scope))
    overdue = Counter(loan.entitlement_item_id for loan in find_loans(festival, LoanQuery(overdue=True), now))
    return _Slow(at=now, due=due, overdue=overdue)


def _meals(festival: Festival, today: date, due: dict[int, int], scope: Scope) -> list[MealNow]:
    """An undo is booked on the day of what it undoes, so a plain sum is right."""
    items = consumables_of(festival)
    sums = select(Transaction.entitlement_item_id, func.sum(Transaction.modifier))
    sums = sums.where(Transaction.entitlement_item_id.in_(items), Transaction.day == today, MOVES_A_UNIT)
    sums = sums.where(scope.is_theirs(Transaction.participant_id))
    served = dict(rows_of(sums.group_by(Transaction.entitlement_item_id)))
    meals = (MealNow(id=id_, name=name, served=served.get(id_, 0), due=due.get(id_, 0)) for id_, name in items.items())
    return [meal for meal in meals if meal.served or meal.due]


def _gear(festival: Festival, overdue: dict[int, int]) -> list[GearNow]:
    items = Item.of(festival.id).with_only_columns(Item.id, Item.name, Item.taken, Item.total_inventory)
    return [
        GearNow(id=id_, name=name, out=out, overdue=min(out, overdue.get(id_, 0)), total_inventory=stock)
        for id_, name, out, stock in rows_of(items.where(Item.item_type == ItemType.RETURNABLE).order_by(Item.name))
    ]
