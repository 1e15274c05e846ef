"""Scanning, for one client and for eight."""

import statistics
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import islice

from benchmarks.measuring import Bench, Row, faster, median_seconds, more, seconds


def measure(bench: Bench) -> Iterator[Row]:
    _per_second(bench.scan, bench.codes, 200)
    for checkpoint in ("gate", "catering"):
        ours = median_seconds(partial(bench.scan, checkpoint=checkpoint), islice(bench.codes, 500))
        yield faster(f"Scan at {checkpoint}, one client, median", ours, bench.p, 10, 20)
    ours = statistics.median(_per_second(bench.scan, bench.codes, 1000) for _ in range(3))
    peers = bench.peer and statistics.median(_per_second(bench.peer.scan, bench.peer_codes, 100) for _ in range(3))
    yield more("Scans a second, 8 clients", ours, peers, 10, 20)


def _per_second(scan: Callable[[str], None], codes: Iterator[str], count: int) -> float:
    with ThreadPoolExecutor(8) as clients:
        return count / seconds(lambda batch: list(clients.map(scan, batch)), list(islice(codes, count)))
