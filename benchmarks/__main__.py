"""Measures a real `stagedoor serve` beside pretix, or beside itself at ten times the size, and prints a table."""

import argparse
import importlib
import os
import pkgutil
import sys
import tempfile
import traceback
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from benchmarks import kept, rows, tenfold
from benchmarks.installation import durable_postgresql, serving
from benchmarks.measuring import Bench, Row
from benchmarks.peer.pretix_peer import Pretix

# Those that add people come late, so that the others are measured at the stated size.
_FIRST = ("scans", "search", "offline", "memory")
_LAST = (
    "outlook",
    "rules",
    "imports",
    "erasure",
    "first_evaluation",
    "audit",
    "memory_at_the_end",
    "messages",
    "withdrawal",
    "bulk_work",
)
GROUPS = [
    *_FIRST,
    *(each.name for each in pkgutil.iter_modules(rows.__path__) if each.name not in _FIRST + _LAST),
    *_LAST,
]


def main() -> None:
    options = _read_options()
    sizes = [options.people, options.people * tenfold.TIMES] if options.tenfold else [options.people]
    with ExitStack() as stack:
        store = options.keep or Path(stack.enter_context(tempfile.TemporaryDirectory()))
        workloads = [kept.find_or_build(store, size) for size in sizes]
        cluster = stack.enter_context(durable_postgresql()) if options.postgresql else None
        benches = [
            stack.enter_context(serving(each, cluster.new_database() if cluster else options.database_url))
            for each in workloads
        ]
        if options.tenfold:
            print(tenfold.heading(*benches))
            tables = {name: partial(tenfold.lines, name, *benches) for name in options.groups or tenfold.GROUPS}
        else:
            [bench] = benches
            bench.samples = options.samples
            if options.p:
                bench.p = options.p / 1000
            elif not options.no_peer:
                folder = Path(tempfile.gettempdir(), "stagedoor-peer")
                bench.peer = stack.enter_context(Pretix(folder, bench.workload.people))
            print("| Row | Stagedoor | pretix | Result | Target | Goal | Met |\n|---|---|---|---|---|---|---|")
            tables = {name: partial(_lines, name, bench) for name in options.groups or GROUPS}
        os.sync()  # Or the first commits would wait for the copies to reach the disk.
        failed = [name for name, lines in tables.items() if not _print_all(lines)]
    sys.exit(f"Failed: {', '.join(failed)}" if failed else 0)


def _read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("groups", nargs="*", help=f"of {', '.join(GROUPS)}; with --tenfold {', '.join(tenfold.GROUPS)}")
    parser.add_argument("--people", type=int, default=20_000)
    parser.add_argument("--no-peer", action="store_true", help="leave out pretix, and so the ratios")
    parser.add_argument("--p", type=float, metavar="MS", help="leave out pretix, and take this as its median scan")
    parser.add_argument("--samples", type=int, default=200, help="the least scans for a p95 in stalls and bulk_work")
    parser.add_argument("--tenfold", action="store_true", help="compare with ten times the people and scans")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep the built workloads here, for ten hours of runs")
    database = parser.add_mutually_exclusive_group()
    database.add_argument("--postgresql", action="store_true", help="on a PostgreSQL of its own, with durable commits")
    database.add_argument("--database-url", help="on this empty PostgreSQL database")
    options = parser.parse_args()
    if unknown := set(options.groups).difference(tenfold.GROUPS if options.tenfold else GROUPS):
        parser.error(f"there is no group of rows called {min(unknown)}")
    if options.tenfold and options.database_url:
        parser.error("--tenfold needs two databases: use --postgresql")
    return options


def _print_all(lines: Callable[[], Iterable[str]]) -> bool:
    """A wrong answer in one group should not cost the whole run."""
    try:
        for line in lines():
            print(line, flush=True)
    except Exception:
        traceback.print_exc()
        return False
    return True


def _lines(group: str, bench: Bench) -> Iterable[str]:
    return map(_line, importlib.import_module(f"benchmarks.rows.{group}").measure(bench))


def _line(row: Row) -> str:
    unit = " P" if row.in_p else "×"
    score = "" if row.score is None else f"{row.score:.{1 if row.score >= 1 else 2}f}{unit}"
    limits = " | ".join(f"{each:g}{unit}" if each else "" for each in (row.target, row.goal))
    met = {None: "", True: "yes", False: "no"}[row.is_met]
    return f"| {row.title} | {row.ours} | {row.peers} | {score} | {limits} | {met} |"


main()
