"""Puts the counts and readings in Prometheus's format."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import accumulate
from typing import TYPE_CHECKING

from sqlalchemy.exc import SQLAlchemyError

from portal.core.db import work
from portal.operations.monitoring import readings
from portal.operations.monitoring.counters import BUCKETS, Counters, Counts
from portal.operations.monitoring.readings import Reading, single

if TYPE_CHECKING:
    from prometheus_client import Metric

CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8"


@dataclass
class _Scrape:
    metrics: "list[Metric]"

    def collect(self) -> "list[Metric]":
        return self.metrics


def expose(counters: Counters, now: datetime) -> bytes:
    """Writes the metrics. It answers with the database or Redis down, since that is when it is read."""
    from prometheus_client import generate_latest

    totals = counters.totals()
    try:
        stored = readings.of_the_database(now)
    except SQLAlchemyError:
        work.rollback()
        stored = []
    gauges = [
        single("database_up", "1 if the database answers.", bool(stored)),
        single("redis_up", "1 if Redis answers.", totals is not None),
        *stored,
        *readings.of_the_machine(now),
    ]
    return generate_latest(_Scrape([*map(_gauge, gauges), *(() if totals is None else _counters(totals))]))


def _gauge(reading: Reading) -> "Metric":
    from prometheus_client.core import GaugeMetricFamily

    gauge = GaugeMetricFamily(
        f"stagedoor_{reading.name}", reading.meaning, labels=[reading.label] if reading.label else []
    )
    for label, value in reading.values.items():
        gauge.add_metric([str(label)], value)
    return gauge


def _counters(totals: Counts) -> "Iterator[Metric]":
    from prometheus_client.core import CounterMetricFamily, HistogramMetricFamily

    scans = CounterMetricFamily("stagedoor_scans", "Scans stored, online or handed in.", labels=["result"])
    for result in ("granted", "denied"):
        scans.add_metric([result], totals.get(("scans", result), 0))
    by_status: Counts = defaultdict(float)
    by_bucket: dict[tuple[str, str], list[float]] = defaultdict(lambda: [0.0] * (len(BUCKETS) + 1))
    for name, count in sorted(totals.items()):
        if name[0] == "requests":
            _, method, route, status, bucket = name
            by_status[method, route, status] += count
            by_bucket[method, route][min(int(bucket), len(BUCKETS))] += count
    requests = CounterMetricFamily("stagedoor_requests", "Requests answered.", labels=["method", "route", "status"])
    for labels, count in by_status.items():
        requests.add_metric(labels, count)
    latency = HistogramMetricFamily("stagedoor_request_seconds", "Time to answer.", labels=["method", "route"])
    for labels, counts in by_bucket.items():
        buckets = list(zip([*(str(float(each)) for each in BUCKETS), "+Inf"], accumulate(counts), strict=True))
        latency.add_metric(labels, buckets, totals.get(("seconds", *labels), 0))
    yield from (scans, requests, latency)
