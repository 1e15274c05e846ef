"""A migration from start to finish: checking the files at once, and writing them as a job."""

import io
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from itertools import chain
from typing import IO, Any

from portal.core.db.database import batches
from portal.core.db.locks import lock
from portal.core.fields import MAX_NAME, tidy_line
from portal.core.i18n.translation import _
from portal.core.outbox.models import Job, Lane
from portal.core.outbox.running import Run
from portal.core.outbox.sending import enqueue
from portal.core.problems import invalid
from portal.festivals.models import Festival
from portal.festivals.setup import reload
from portal.imports import uploads
from portal.imports.levels import mappings, mistakes
from portal.imports.levels.comparison import compare
from portal.imports.levels.models import Kind, store_links
from portal.imports.levels.options import MigrationOptions
from portal.imports.levels.planning import Plan, make_plan
from portal.imports.levels.remarks import remarks_on
from portal.imports.levels.sheets import Source, read_sheets
from portal.imports.levels.writing_codes import end_codes
from portal.imports.levels.writing_people import write_accreditations, write_people
from portal.imports.levels.writing_setup import write_levels, write_lists
from portal.imports.models import Upload
from portal.imports.tables.table import MAX_BYTES

JOB = "migration"
MAX_FILES = 10
_ONE_BY_ONE = 20
_MOST_PROBLEMS = 1000
# In this order, each in batches of this size.
_WRITERS: dict[Kind, tuple[Callable[[Festival, Plan, Sequence[str]], None], int]] = {
    Kind.LEVELS: (write_levels, 20),
    Kind.PEOPLE: (write_people, 100),
    Kind.ACCREDITATIONS: (write_accreditations, 200),
    Kind.LISTS: (write_lists, 20),
}


def sources_from(files: Iterable[tuple[str | None, IO[bytes]]]) -> list[Source]:
    sources = [Source(tidy_line(name or "")[:MAX_NAME], file.read(MAX_BYTES + 1)) for name, file in files]
    if not 0 < len(sources) <= MAX_FILES:
        raise invalid("file", _("Choose from 1 to %(limit)s files.", limit=MAX_FILES))
    return sources


def try_out(festival: Festival, sources: Sequence[Source], options: MigrationOptions) -> dict[str, Any]:
    """Returns a dry run's result. It writes nothing at all."""
    plan = _checked_plan(festival, sources, options)
    return _result(festival, plan, _intentions(festival, plan, sources), dry_run=True)


def start(festival: Festival, sources: Sequence[Source], options: MigrationOptions, dry_run: bool = False) -> Job:
    _checked_plan(festival, sources, options)
    return queue(festival, keep(festival, sources), options, dry_run)


def keep(festival: Festival, sources: Sequence[Source]) -> list[int]:
    """Stores the files, and returns the ids of their uploads."""
    with ExitStack() as stack:
        kept = [stack.enter_context(uploads.receiving(festival, io.BytesIO(data), name)) for name, data in sources]
        for upload in kept:
            uploads.keep(upload)
    return [each.id for each in kept]


def kept_sources(festival: Festival, upload_ids: Iterable[int]) -> list[Source]:
    return [_source_of(Upload.get(festival.id, upload_id)) for upload_id in upload_ids]


def queue(festival: Festival, upload_ids: list[int], options: MigrationOptions, dry_run: bool) -> Job:
    payload = {"upload_ids": upload_ids, "options": options.model_dump(mode="json"), "dry_run": dry_run}
    return enqueue(JOB, festival.id, payload, Lane.LONG, exclusive=True)


def _checked_plan(festival: Festival, sources: Sequence[Source], options: MigrationOptions, slips: bool = True) -> Plan:
    sheets = read_sheets(festival, sources, options)
    plan = make_plan(festival, sheets, options, slips)
    mistakes.refuse_if_any(sheets, options)
    return plan


def carry_out(festival: Festival, dry_run: Job) -> Job:
    """Queues the real run, with the files and options of a dry run."""
    return enqueue(JOB, festival.id, dry_run.payload | {"dry_run": False}, Lane.LONG, exclusive=True)


def run_migration(run: Run) -> dict[str, Any]:
    """Imports another system's levels, people and rules, or only checks them in a dry run."""
    festival, options = reload(run.festival_id), MigrationOptions.model_validate(run.payload["options"])
    sources = kept_sources(festival, run.payload["upload_ids"])
    # A second attempt finds the first one's work done. That must neither make it lenient nor change what it tells.
    plan = _checked_plan(festival, sources, options, run.state.get("slips", True))
    run.state = {"slips": plan.corrects_slips} | _intentions(festival, plan, sources) | run.state
    if not run.payload["dry_run"]:
        _write(run, festival, plan)
    result = _result(festival, plan, run.state, run.payload["dry_run"])  # Before what follows, for which gates wait.
    if any(sheet.problems for sheet in plan.former.sheets):
        run.attach(mistakes.store_refused_rows(plan.former.sheets), _("refused-rows.csv"))
    for sheet in plan.former.sheets:
        if sheet.chosen and not run.payload["dry_run"]:
            mappings.remember(festival, sheet.columns, sheet.chosen)
    return result


def _write(run: Run, festival: Festival, plan: Plan) -> None:
    done, total = 0, sum(len(changes.to_write) for changes in plan.changes.values())
    for keys in batches(plan.dead_codes, _WRITERS[Kind.ACCREDITATIONS][1]):
        with run.batch(done, total):
            end_codes(festival, plan, keys)
    for kind, (write, size) in _WRITERS.items():
        for keys in _weighed_batches(plan, kind, size):
            done += len(keys)
            with run.batch(done, total):
                lock(Festival, [festival.id], shared=kind in (Kind.PEOPLE, Kind.ACCREDITATIONS))
                write(reload(festival.id), plan, keys)
                store_links(festival.id, kind, plan.links, keys)


def _weighed_batches(plan: Plan, kind: Kind, size: int) -> Iterable[list[str]]:
    """What is new is written in bulk, and the rest one by one. So fewer of those go into a batch, as gates wait."""
    changes = plan.changes[kind]
    return chain(batches([*changes.removed, *changes.changed], min(size, _ONE_BY_ONE)), batches(changes.new, size))


def _source_of(upload: Upload) -> Source:
    with uploads.open_file(upload) as file:
        return Source(upload.file_name, file.read())


def _intentions(festival: Festival, plan: Plan, sources: Sequence[Source]) -> dict[str, Any]:
    """Returns what the run is about to do, which can no longer be seen once it has."""
    changes = {kind: changes.counts() for kind, changes in plan.changes.items() if kind in plan.former.given}
    return {"changes": changes, "remarks": remarks_on(festival, plan, sources)}


def _result(festival: Festival, plan: Plan, intentions: dict[str, Any], dry_run: bool) -> dict[str, Any]:
    problems = mistakes.messages(plan.former.sheets)[:_MOST_PROBLEMS]
    told = {name: intentions[name] for name in ("changes", "remarks")}
    return {"dry_run": dry_run, **told, **compare(festival, plan), "problems": problems}
