"""What may cost in proportion to the size: work on everyone."""

from collections.abc import Iterator
from functools import partial
from itertools import count, cycle

from benchmarks import workload
from benchmarks.measuring import Bench
from benchmarks.peer.pretix_peer import made_up_people
from benchmarks.rows import badges, offline, pages
from benchmarks.rows import imports as import_rows
from benchmarks.rows import rules as rule_rows
from benchmarks.rows.first_evaluation import Twin
from benchmarks.tenfold.comparing import IN_PROPORTION, Task
from portal.reports.registry import REPORTS


def reports(bench: Bench, times: int) -> Iterator[Task]:
    for name in REPORTS:
        visit, forget = partial(bench.visit, f"reports/{name}"), partial(pages.forget_figures, bench)
        yield Task(f"Report: {name}", IN_PROPORTION, visit, 1, forget)


def bundles(bench: Bench, times: int) -> Iterator[Task]:
    for name in ("gate", "catering"):
        yield Task(f"Bundle for {name}: everyone", IN_PROPORTION, offline.Phone(bench, name).fetch_everyone, 1)


def exports(bench: Bench, times: int) -> Iterator[Task]:
    yield Task("Export of all participants as xlsx", IN_PROPORTION, partial(pages.export_people, bench), 1)


def print_runs(bench: Bench, times: int) -> Iterator[Task]:
    ids = badges.first_ids(bench, badges.BADGES * times)
    badges.print_run(bench, ids[:60])  # The worker loads its fonts.
    yield Task("Badges: 500, and 5,000", IN_PROPORTION, partial(badges.print_run, bench, ids), 1)


def rules(bench: Bench, times: int) -> Iterator[Task]:
    quantities = cycle((4, 5))
    yield Task("Preview of a rule", IN_PROPORTION, partial(rule_rows.preview, bench, 3), 3)
    yield Task(
        "Evaluation: one rule changed for everyone",
        IN_PROPORTION,
        lambda: bench.api.finish(rule_rows.change_everyones_lunch(bench, next(quantities))),
        1,
    )


def imports(bench: Bench, times: int) -> Iterator[Task]:
    rows, seeds = import_rows.ROWS * times, count(2)
    lists: list[str] = []
    yield Task(
        "Import of 1,000 rows, and 10,000, rules applied",
        IN_PROPORTION,
        lambda: workload.import_people(bench.api, lists.pop(), rows),
        3,
        lambda: lists.append(workload.as_list(made_up_people(rows, next(seeds)))),
    )
    twins: list[Twin] = []
    yield Task(
        "Import of everyone into a new festival, rules off",
        IN_PROPORTION,
        lambda: twins[-1].import_everyone(),
        1,
        lambda: twins.append(Twin(bench)),
    )
    yield Task(
        "Evaluation: all 20 rules for everyone, from nothing",
        IN_PROPORTION,
        lambda: twins.pop().evaluate(),
        1,
        lambda: twins[-1].add_shifts_and_rules(),
    )
