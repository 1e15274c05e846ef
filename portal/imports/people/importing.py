"""An import from start to finish: checking the file at once, and writing it as a job."""

from collections.abc import Sequence
from typing import Any

from portal.core.files import storage
from portal.core.files.spreadsheets import csv_lines, unguard_cell
from portal.core.i18n.translation import _
from portal.core.outbox.models import Job, Lane
from portal.core.outbox.running import Run
from portal.core.outbox.sending import enqueue
from portal.entitlements.evaluation import AT_ONCE
from portal.festivals.models import Festival
from portal.festivals.setup import reload
from portal.imports import uploads
from portal.imports.models import Upload
from portal.imports.people import mappings
from portal.imports.people.columns import Column, remapped
from portal.imports.people.planning import Plan, make_plan
from portal.imports.people.reading import ListOptions, open_list, read_list, require_names
from portal.imports.people.writing import write_steps
from portal.imports.tables.table import Table
from portal.participants import groups
from portal.scanning.log import last_scan_id

JOB = "import"
MAX_PROBLEMS_SHOWN = 1000
_WHILE_SCANNING = 60  # People in a batch, since gates wait for it. Otherwise larger ones write fewer pages.


def open_upload(festival: Festival, upload: Upload, options: ListOptions) -> tuple[Table, list[Column]]:
    """Reads an upload, with its columns as guessed, then as corrected before for these headers, then as chosen now."""
    with uploads.open_file(upload) as file:
        table, columns = open_list(file, options.model_copy(update={"mapping": {}}))
    remembered = mappings.recall(festival, columns) if table.header else {}
    return table, remapped(remapped(columns, remembered), options.mapping)


def start(festival: Festival, upload: Upload, options: ListOptions, dry_run: bool = False) -> Job:
    table, columns = open_upload(festival, upload, options)
    require_names(columns)
    if options.mapping and table.header and not dry_run:
        mappings.remember(festival, columns)
    settled = options.model_copy(update={"mapping": {column.title: column.target for column in columns}})
    uploads.keep(upload)
    payload = {"upload_id": upload.id, "options": settled.model_dump(mode="json"), "dry_run": dry_run}
    return enqueue(JOB, festival.id, payload, Lane.LONG, exclusive=True)


def run_import(run: Run) -> dict[str, Any]:
    """Imports a list of people, or only checks it in a dry run."""
    festival, options = reload(run.festival_id), ListOptions.model_validate(run.payload["options"])
    upload = Upload.get(festival.id, run.payload["upload_id"])
    table, columns = open_upload(festival, upload, options)
    people, table.rows = read_list(table, columns, options), []  # Planning a long list needs the memory.
    plan = make_plan(festival, people, options.participant_type)
    # A second attempt finds the first one's people unchanged, so the counts are kept from the first.
    run.state.setdefault("counts", plan.counts())
    if not run.payload["dry_run"]:
        _write(run, festival, plan)
    if plan.problems:
        run.attach(_store_refused_rows(*open_upload(festival, upload, options), plan), _("refused-rows.csv"))
    problems = [problem.as_json() for problem in plan.problems[:MAX_PROBLEMS_SHOWN]]
    summary = {"refused": plan.refused, "problems": problems, "dry_run": run.payload["dry_run"]}
    return {**run.state["counts"], **summary, "encoding": table.encoding, "sheet": table.sheet}


def _write(run: Run, festival: Festival, plan: Plan) -> None:
    group_ids, done, last_scan = groups.ids_by_key(festival.id), 0, last_scan_id()
    while done < len(plan.steps):
        before, last_scan = last_scan, last_scan_id()
        steps = plan.steps[done : done + (AT_ONCE if last_scan == before else _WHILE_SCANNING)]
        done += len(steps)
        with run.batch(done, len(plan.steps)):
            write_steps(festival, steps, group_ids)


def _store_refused_rows(table: Table, columns: Sequence[Column], plan: Plan) -> str:
    why = {number: f"Row {number}: {problem.message}" for problem in plan.problems for number in problem.rows}
    header = [
        *(table.header.cell(column.index) if table.header else column.title for column in columns),
        "Import problem",
    ]
    refused = (
        [*(unguard_cell(row.cell(column.index)) for column in columns), why[row.number]]
        for row in table.rows
        if row.number in why
    )
    name = storage.new_name(storage.TEMPORARY, ".csv")
    with storage.writing(name) as file:
        file.writelines(csv_lines([header, *refused]))
    return name
