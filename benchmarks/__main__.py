"""Builds the workload on a real `stagedoor serve`, starts pretix beside it, and prints each row as a table."""

import argparse
import importlib
import pkgutil
import sys
import tempfile
import traceback
from contextlib import ExitStack
from pathlib import Path

from benchmarks import rows, workload
from benchmarks.client import Client
from benchmarks.history import add_history
from benchmarks.measuring import Bench, Row
from benchmarks.peer.pretix_peer import Pretix, made_up_people
from tests.support.server import Server

# The one that adds people comes last, so that the others are measured at the stated size.
_FOUND = [module.name for module in pkgutil.iter_modules(rows.__path__)]
GROUPS = sorted(_FOUND, key=lambda name: (name == "imports", name not in ("scans", "search"), name))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("groups", nargs="*", default=GROUPS, help=f"any of {', '.join(GROUPS)}")
    parser.add_argument("--people", type=int, default=20_000)
    parser.add_argument("--no-peer", action="store_true", help="leave out pretix, and so the ratios")
    parser.add_argument("--database-url", help="an empty PostgreSQL database, instead of SQLite")
    options = parser.parse_args()
    people = made_up_people(options.people)
    with ExitStack() as stack:
        server = Server(
            stack.enter_context(tempfile.TemporaryDirectory()),
            database_url=options.database_url,
            webhook_allow_private="1",
        )
        stack.enter_context(server.start("--workers", "2"))
        api = Client(server.url, server.new_owner().client.headers["Authorization"].split()[1])
        built = workload.build(api, people)
        add_history(server.app, built)
        peer = (
            None
            if options.no_peer
            else stack.enter_context(Pretix(Path(tempfile.gettempdir(), "stagedoor-peer"), people))
        )
        bench = Bench(server, api, built, peer)
        print("| Row | Stagedoor | pretix | Result | Target | Goal | Met |\n|---|---|---|---|---|---|---|")
        failed = [group for group in options.groups if not _print_rows(group, bench)]
    sys.exit(f"Failed: {', '.join(failed)}" if failed else 0)


def _print_rows(group: str, bench: Bench) -> bool:
    """A wrong answer in one group should not cost the whole run."""
    try:
        for row in importlib.import_module(f"benchmarks.rows.{group}").measure(bench):
            print(_line(row), flush=True)
    except Exception:
        traceback.print_exc()
        return False
    return True


def _line(row: Row) -> str:
    unit = " P" if row.in_p else "×"
    score = "" if row.score is None else f"{row.score:.{1 if row.score >= 1 else 2}f}{unit}"
    met = {None: "", True: "yes", False: "no"}[row.is_met]
    return f"| {row.title} | {row.ours} | {row.peers} | {score} | {row.target:g}{unit} | {row.goal:g}{unit} | {met} |"


main()
