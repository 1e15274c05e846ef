"""One gate that keeps scanning while something else goes on."""

import statistics
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from multiprocessing import get_context

from benchmarks.measuring import Bench, seconds

_LONGEST_SECONDS = 600
_GAP_SECONDS = 0.01


@contextmanager
def scanning(bench: Bench) -> Iterator[list[float]]:
    """Scans during the block, and on until there are enough samples. The list then holds their times.

    It is a process of its own, or it would share an interpreter lock with the client that makes the load.
    """
    context, times = get_context("fork"), list[float]()
    has_begun, has_ended, (results, sender) = context.Event(), context.Event(), context.Pipe(duplex=False)

    def scan() -> None:
        deadline = time.monotonic() + _LONGEST_SECONDS
        for code in islice(bench.codes, 10):
            bench.scan(code)
        has_begun.set()
        while (len(times) < bench.samples or not has_ended.is_set()) and time.monotonic() < deadline:
            times.append(seconds(bench.scan, next(bench.codes)))
            time.sleep(_GAP_SECONDS)
        sender.send(times)

    gate = context.Process(target=scan, daemon=True)
    gate.start()
    sender.close()
    try:
        assert has_begun.wait(60), "The gate got no answer."
        yield times
        has_ended.set()
        times += results.recv()
    finally:
        gate.kill()
        gate.join()


def p95(times: list[float]) -> float:
    return statistics.quantiles(times, n=20, method="inclusive")[-1]
