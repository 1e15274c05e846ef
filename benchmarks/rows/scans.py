"""Scanning, for one client and for eight. We and pretix take turns, so that a machine's changing speed hits both."""

import statistics
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

from benchmarks.measuring import Bench, Row, faster, more, seconds

ROUNDS = 9
_CHECKPOINTS = ("gate", "catering")


def measure(bench: Bench) -> Iterator[Row]:
    peer, found = bench.peer, defaultdict(list)
    _per_second(bench.scan, bench.codes, 200)  # Warms up every worker.
    if peer:
        _per_second(peer.scan, bench.peer_codes, 24)
    for _ in range(ROUNDS):
        for checkpoint in _CHECKPOINTS:
            found[checkpoint] += [seconds(bench.scan, code, checkpoint) for code in bench.queue_at(checkpoint, 100)]
        found["rush"].append(_per_second(bench.scan, bench.codes, 500))
        if peer:
            found["peer"] += [seconds(peer.scan, code) for code in islice(bench.peer_codes, 15)]
            found["peer's rush"].append(_per_second(peer.scan, bench.peer_codes, 64))
    median = {name: statistics.median(figures) for name, figures in found.items()}
    for checkpoint in _CHECKPOINTS:
        yield faster(f"Scan at {checkpoint}, one client, median", median[checkpoint], median.get("peer"), 10, 20)
    yield more("Scans a second, 8 clients", median["rush"], median.get("peer's rush"), 10, 20)
    bench.p = median.get("peer") or bench.p


def _per_second(scan: Callable[[str], None], codes: Iterator[str], count: int) -> float:
    with ThreadPoolExecutor(8) as clients:
        return count / seconds(lambda batch: list(clients.map(scan, batch)), list(islice(codes, count)))
