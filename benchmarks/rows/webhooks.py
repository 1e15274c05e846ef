"""Webhooks: a long queue of events to a local receiver, and what having a receiver costs a scan."""

import statistics
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import islice
from multiprocessing import get_context

from benchmarks.measuring import Bench, Row, median_seconds, seconds, speed_kept
from tests.support.webhooks import Receiver

Pair = tuple[float, float]  # A scan's usual time, and its time beside webhooks.

EVENTS = 10_000
_SCANS = 200
_receiver: Receiver | None = None


def measure(bench: Bench) -> Iterator[Row]:
    # In a process of its own, or it would share this one's interpreter lock with the client that scans.
    with ProcessPoolExecutor(1, mp_context=get_context("fork")) as elsewhere:
        url = elsewhere.submit(_start_receiver).result()
        for checkpoint in ("gate", "catering"):
            pairs = [_without_and_with_a_webhook(bench, url, checkpoint) for _ in range(7)]
            yield speed_kept(f"Webhooks: scan at {checkpoint}, with every event sent", pairs, 0.8, 0.9)
        hook = bench.api.post("webhooks", url=url, events=["entitlement.assigned"])
        elapsed, pairs = zip(*(_send_many(bench, elsewhere) for _ in range(3)), strict=True)
        yield bench.in_p("Webhooks: 10,000 events to a local receiver", statistics.median(elapsed), 1000, 200)
        yield speed_kept("Webhooks: scan at gate, while those are sent", pairs, 0.8, 0.9)
        bench.api.send("DELETE", f"webhooks/{hook['id']}")


def _send_many(bench: Bench, elsewhere: ProcessPoolExecutor) -> tuple[float, Pair]:
    """How long they took to arrive, and the median scan before and meanwhile."""
    usual = statistics.median(each for _ in range(40) for each in _a_few_scans(bench))
    expected = elsewhere.submit(_count_received).result() + EVENTS
    started, during = _cause_events(bench), _a_few_scans(bench)
    while elsewhere.submit(_count_received).result() < expected:
        assert time.perf_counter() - started < 600
        during += _a_few_scans(bench)
    return time.perf_counter() - started, (usual, statistics.median(during))


def _cause_events(bench: Bench) -> float:
    """Returns when it began. The item stays, as deleting it would be as many events again."""
    item = bench.api.post("entitlement-items", name=f"Sticker {time.monotonic_ns()}", item_type="one_time")
    ids = [each["id"] for each in bench.api.get("participants", per_page=500)["data"]]
    started = time.perf_counter()
    for first in range(0, EVENTS, len(ids)):
        bench.api.post("entitlements/bulk", entitlement_item_id=item["id"], participant_ids=ids[: EVENTS - first])
    return started


def _without_and_with_a_webhook(bench: Bench, url: str, checkpoint: str) -> Pair:
    usual, hook = _median_scan(bench, checkpoint), bench.api.post("webhooks", url=url)
    slowed = _median_scan(bench, checkpoint)
    while bench.api.get(f"webhooks/{hook['id']}/deliveries", status="pending", per_page=1)["data"]:
        time.sleep(0.1)
    bench.api.send("DELETE", f"webhooks/{hook['id']}")
    return usual, slowed


def _a_few_scans(bench: Bench) -> list[float]:
    time.sleep(0.05)
    return [seconds(bench.scan, code) for code in islice(bench.codes, 5)]


def _median_scan(bench: Bench, checkpoint: str) -> float:
    scans = min(_SCANS, len(bench.workload.people) // 20)  # Or a small festival would run out of lunches.
    return median_seconds(partial(bench.scan, checkpoint=checkpoint), bench.queue_at(checkpoint, scans))


def _start_receiver() -> str:
    global _receiver
    _receiver = Receiver().__enter__()
    return _receiver.url


def _count_received() -> int:
    return len(_receiver.accepted) if _receiver else 0
