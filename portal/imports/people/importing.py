"""An import from start to finish: checking the file at once, and writing it as a job."""

from collections.abc import Sequence
from typing import Any

from portal.core.i18n.translation import _
from portal.core.outbox.models import Job, Lane
from portal.core.outbox.running import Run
from portal.core.outbox.sending import enqueue
from portal.core.problems import invalid
from portal.engine.enums import ParticipantType
from portal.entitlements.evaluation import AT_ONCE
from portal.extra_fields import definitions
from portal.extra_fields.values import Definition
from portal.festivals.models import Festival
from portal.festivals.setup import reload
from portal.imports import uploads
from portal.imports.models import Upload
from portal.imports.people import days, defined_fields, mappings
from portal.imports.people.columns import Column, remapped
from portal.imports.people.decisions import ImportOptions
from portal.imports.people.planning import Plan, Step, make_plan
from portal.imports.people.reading import ListOptions, PeopleList, open_list, read_list, require_names
from portal.imports.people.report import report_on
from portal.imports.people.writing import write_steps
from portal.imports.tables.refused_rows import store_refused_rows
from portal.imports.tables.table import Table
from portal.participants import crowd_types, groups
from portal.scanning.log import last_scan_id

JOB = "import"
MAX_PROBLEMS_SHOWN = 1000
_WHILE_SCANNING = 60  # New people in a batch, since gates wait for it. Otherwise larger ones write fewer pages.
_ONE_BY_ONE = 20  # As how many new people a step counts that cannot be written in bulk.


def open_upload(festival: Festival, upload: Upload, options: ListOptions) -> tuple[Table, list[Column]]:
    """Reads an upload, with its columns as guessed, then as corrected before for these headers, then as chosen now."""
    with uploads.open_file(upload) as file:
        table, columns = open_list(file, options.model_copy(update={"mapping": {}}))
    remembered = mappings.recall(festival, columns) if table.header else {}
    columns = remapped(columns, remembered)
    if options.read_days and table.header:
        columns = days.with_day_columns(table, columns, festival)
        columns = remapped(columns, mappings.recall_days(festival, columns))
    return table, remapped(columns, options.mapping)


def crowd_types_of(festival: Festival) -> dict[str, ParticipantType | None]:
    return {each.name: each.base_type for each in crowd_types.of_festival(festival)}


def fields_filled(festival: Festival, columns: Sequence[Column], options: ListOptions) -> dict[Column, Definition]:
    """Returns the defined field that each column fills: by its name, then as chosen before, then as chosen now."""
    defined = definitions.of_festival(festival)
    remembered = mappings.recall_fields(festival, columns) if defined else {}
    return defined_fields.by_column(defined, columns, remembered | options.field_mapping)


def read_people(festival: Festival, table: Table, columns: Sequence[Column], options: ListOptions) -> PeopleList:
    people = read_list(table, columns, options, crowd_types_of(festival), festival)
    defined_fields.read(people, table, fields_filled(festival, columns, options), options.date_order)
    return people


def _check_field_mapping(festival: Festival, columns: Sequence[Column], options: ListOptions) -> None:
    titles = {column.title.casefold() for column in columns}
    for title, label in options.field_mapping.items():
        if title.casefold() not in titles:
            raise invalid("field_mapping", _("The list has no column called %(title)s.", title=title))
        if label and not definitions.of_festival(festival).find(label):
            raise invalid("field_mapping", _("No extra field is defined as %(name)s.", name=label))


def start(festival: Festival, upload: Upload, options: ImportOptions, dry_run: bool = False) -> Job:
    table, columns = open_upload(festival, upload, options)
    require_names(columns)
    if options.crowd_type_id:
        crowd_types.referenced(festival, options.crowd_type_id)
    _check_field_mapping(festival, columns, options)
    if options.field_mapping and table.header and not dry_run and definitions.of_festival(festival):
        filled = fields_filled(festival, columns, options)
        mappings.remember_fields(festival, columns, {column.title: each.label for column, each in filled.items()})
    if options.mapping and table.header and not dry_run:
        mappings.remember(festival, columns, options.read_days)
    settled = options.model_copy(update={"mapping": {column.title: column.target for column in columns}})
    uploads.keep(upload)
    payload = {"upload_id": upload.id, "options": settled.model_dump(mode="json"), "dry_run": dry_run}
    return enqueue(JOB, festival.id, payload, Lane.LONG, exclusive=True)


def summary_of(festival: Festival, people: PeopleList, plan: Plan, options: ImportOptions) -> dict[str, Any]:
    """Returns all that is told of an import, before it and after it."""
    return {
        **plan.counts(),
        "refused": plan.refused,
        "problems": [problem.as_json() for problem in plan.problems[:MAX_PROBLEMS_SHOWN]],
        "skipped": [each.as_json() for each in people.skipped[:MAX_PROBLEMS_SHOWN]],
        "remarks": [each.as_json() for each in people.remarks[:MAX_PROBLEMS_SHOWN]],
        "questions": [each.as_json() for each in people.questions if each.answer is None],
        **report_on(festival, plan, options),
    }


def run_import(run: Run) -> dict[str, Any]:
    """Imports a list of people, or only checks it in a dry run."""
    festival, options = reload(run.festival_id), ImportOptions.model_validate(run.payload["options"])
    upload = Upload.get(festival.id, run.payload["upload_id"])
    table, columns = open_upload(festival, upload, options)
    people = read_people(festival, table, columns, options)
    table.rows = []  # Planning a long list needs the memory.
    # A second attempt finds the first one's people listed. That must neither make it lenient nor change what it tells.
    plan = make_plan(festival, people, options, run.state.get("slips", True))
    summary = (run.state and uploads.find_summary(upload, run.job_id)) or summary_of(festival, people, plan, options)
    run.state.setdefault("slips", plan.corrects_slips)
    run.state.setdefault("counts", plan.counts())
    if not run.payload["dry_run"]:
        uploads.keep_summary(upload, run.job_id, summary)
        _write(run, festival, [step for step in plan.steps if step.writes])
    if plan.problems:
        rows, titles = open_upload(festival, upload, options)[0], [column.title for column in columns]
        run.attach(store_refused_rows(rows, titles, plan.problems), _("refused-rows.csv"))
    read_as = {"dry_run": run.payload["dry_run"], "encoding": table.encoding, "sheet": table.sheet}
    return {**summary, **run.state["counts"], **read_as}


def _write(run: Run, festival: Festival, steps: list[Step]) -> None:
    group_ids, done, last_scan = groups.ids_by_key(festival.id), 0, last_scan_id()
    while done < len(steps):
        before, last_scan = last_scan, last_scan_id()
        first, room = done, AT_ONCE if last_scan == before else _WHILE_SCANNING
        while done < len(steps) and room > 0:
            room -= _weight(steps[done])
            done += 1
        with run.batch(done, len(steps)):
            write_steps(festival, steps[first:done], group_ids)


def _weight(step: Step) -> int:
    if step.replaces or (step.known and "status" in step.columns):
        return _ONE_BY_ONE
    return 1 + 2 * len(step.cancel) + sum(row.verdict.id_from is not None for row in step.live) * 4
