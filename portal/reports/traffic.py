"""Scanning in the last minutes."""

from collections import Counter
from datetime import datetime, timedelta

from pydantic import BaseModel, ConfigDict, Field
from sqlalchemy import ColumnElement, Integer, func, literal_column, select

from portal.engine.enums import Reason, Result
from portal.festivals.models import Festival
from portal.programme.sub_events import SubEventFilter
from portal.reports.queries import rows_of, seconds_of
from portal.reports.scopes import Scope
from portal.scanning.models import Scan

WINDOW = timedelta(hours=1)
_RATE_OVER = timedelta(minutes=5)


class StatsQuery(SubEventFilter):
    window_minutes: int = Field(60, ge=1, le=366 * 24 * 60, description="How far back to count.")


class Stats(BaseModel):
    """All within the window. A scan that was undone still counts as it was answered."""

    model_config = ConfigDict(defer_build=True)

    window_minutes: int
    total_scans: int
    granted_scans: int
    denied_scans: int
    scans_per_minute: float
    unique_devices: int


class Traffic(BaseModel):
    model_config = ConfigDict(defer_build=True)

    since: datetime
    scans_per_minute: float = Field(description="Over the last five minutes.")
    granted: list[int] = Field(description="In each minute from `since`. The last minute is not over.")
    denied: list[int]
    refusals: dict[Reason, int] = Field(description="The most frequent first.")


def stats(festival: Festival, query: StatsQuery, now: datetime) -> Stats:
    alike = (Scan.result, Scan.paired_device_id, Scan.device_id)
    within = _since(festival, now - timedelta(minutes=query.window_minutes)) & Scope(festival, query).scans()
    results: Counter[Result] = Counter()
    devices: set[int | str | None] = set()
    for result, paired_id, device_id, scans in rows_of(select(*alike, func.count()).where(within).group_by(*alike)):
        results[result] += scans
        devices.add(paired_id or device_id)
    return Stats(
        window_minutes=query.window_minutes,
        total_scans=results.total(),
        granted_scans=results[Result.GRANTED],
        denied_scans=results[Result.DENIED],
        scans_per_minute=round(results.total() / query.window_minutes, 2),
        unique_devices=len(devices - {None}),
    )


def last_hour(festival: Festival, now: datetime, scope: Scope) -> Traffic:
    since = now.replace(second=0, microsecond=0) - WINDOW + timedelta(minutes=1)
    minute = seconds_of(Scan.scanned_at) // literal_column("60", Integer)
    alike = (minute, Scan.result, Scan.reason)
    granted, denied, refusals = [0] * 60, [0] * 60, Counter[Reason]()
    query = select(*alike, func.count()).where(_since(festival, since), scope.scans()).group_by(*alike)
    for number, result, reason, scans in rows_of(query):
        place = min(number - int(since.timestamp()) // 60, 59)  # A device's clock can be a little ahead.
        (denied if result is Result.DENIED else granted)[place] += scans
        if result is Result.DENIED and reason:
            refusals[reason] += scans
    [[lately]] = rows_of(select(func.count()).where(_since(festival, now - _RATE_OVER), scope.scans()))
    rate = round(lately / (_RATE_OVER / timedelta(minutes=1)), 1)
    ranked = dict(refusals.most_common())
    return Traffic(since=since, scans_per_minute=rate, granted=granted, denied=denied, refusals=ranked)


def _since(festival: Festival, start: datetime) -> ColumnElement[bool]:
    return (Scan.festival_id == festival.id) & (Scan.scanned_at >= start)
