"""A migration from start to finish: checking the files at once, and writing them as a job."""

import io
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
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
from portal.imports.levels.comparison import compare
from portal.imports.levels.former_system import MigrationOptions
from portal.imports.levels.models import Kind, store_links
from portal.imports.levels.planning import Plan, make_plan
from portal.imports.levels.sheets import Source
from portal.imports.levels.writing_people import write_accreditations, write_people
from portal.imports.levels.writing_setup import write_levels, write_lists
from portal.imports.models import Upload
from portal.imports.tables.table import MAX_BYTES

JOB = "migration"
MAX_FILES = 10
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
    plan = make_plan(festival, sources, options)
    return _result(festival, plan, _counts(plan), dry_run=True)


def start(festival: Festival, sources: Sequence[Source], options: MigrationOptions, dry_run: bool = False) -> Job:
    make_plan(festival, sources, options)
    with ExitStack() as stack:
        kept = [stack.enter_context(uploads.receiving(festival, io.BytesIO(data), name)) for name, data in sources]
        for upload in kept:
            uploads.keep(upload)
    payload = {"upload_ids": [each.id for each in kept], "options": options.model_dump(mode="json"), "dry_run": dry_run}
    return enqueue(JOB, festival.id, payload, Lane.LONG, exclusive=True)


def carry_out(festival: Festival, dry_run: Job) -> Job:
    """Queues the real run, with the files and options of a dry run."""
    return enqueue(JOB, festival.id, dry_run.payload | {"dry_run": False}, Lane.LONG, exclusive=True)


def run_migration(run: Run) -> dict[str, Any]:
    """Imports another system's levels, people and rules, or only checks them in a dry run."""
    festival, options = reload(run.festival_id), MigrationOptions.model_validate(run.payload["options"])
    sources = [_source_of(Upload.get(festival.id, upload_id)) for upload_id in run.payload["upload_ids"]]
    plan = make_plan(festival, sources, options)
    # A second attempt finds the first one's work unchanged, so the counts are kept from the first.
    run.state.setdefault("changes", _counts(plan))
    if not run.payload["dry_run"]:
        _write(run, festival, plan)
    return _result(festival, plan, run.state["changes"], run.payload["dry_run"])


def _write(run: Run, festival: Festival, plan: Plan) -> None:
    done, total = 0, sum(len(changes.to_write) for changes in plan.changes.values())
    for kind, (write, size) in _WRITERS.items():
        for keys in batches(plan.changes[kind].to_write, size):
            done += len(keys)
            with run.batch(done, total):
                lock(Festival, [festival.id], shared=kind in (Kind.PEOPLE, Kind.ACCREDITATIONS))
                write(reload(festival.id), plan, keys)
                store_links(festival.id, kind, plan.links, keys)


def _source_of(upload: Upload) -> Source:
    with uploads.open_file(upload) as file:
        return Source(upload.file_name, file.read())


def _counts(plan: Plan) -> dict[str, dict[str, int]]:
    return {kind: changes.counts() for kind, changes in plan.changes.items() if kind in plan.former.given}


def _result(festival: Festival, plan: Plan, changes: dict[str, dict[str, int]], dry_run: bool) -> dict[str, Any]:
    return {"dry_run": dry_run, "changes": changes, **compare(festival, plan), "remarks": plan.former.remarks}
