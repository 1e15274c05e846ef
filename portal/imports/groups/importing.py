"""An import of groups from start to finish: checking the file at once, and writing it as a job."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from portal.allocations import allocations, contacts
from portal.allocations.receiving_groups import ContactFields
from portal.core.db.database import batches
from portal.core.db.locks import lock
from portal.core.i18n.translation import _
from portal.core.outbox.models import Job, Lane
from portal.core.outbox.running import Run
from portal.core.outbox.sending import enqueue
from portal.core.problems import Problem, invalid, too_large
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.festivals.setup import reload
from portal.imports import uploads
from portal.imports.groups import quotas
from portal.imports.groups.columns import (
    NAMES,
    GroupColumn,
    GroupTarget,
    guess_columns,
    header_score,
    heads_its_names,
    remapped,
)
from portal.imports.groups.planning import Plan, Step, make_plan, steps_for
from portal.imports.groups.reading import GroupOptions, read_groups
from portal.imports.models import Upload
from portal.imports.people import mappings
from portal.imports.tables.findings import RowProblem
from portal.imports.tables.reading import read_table
from portal.imports.tables.refused_rows import store_refused_rows
from portal.imports.tables.table import Table, TooManyRows
from portal.participants import groups
from portal.participants.models import Group

JOB = "group_import"
MOST_ROWS = 5000
_BATCH = 10  # Each group takes several statements, and gates wait for a batch to end.


class OpenedList(NamedTuple):
    table: Table
    columns: list[GroupColumn]
    quotas: dict[GroupColumn, Item]

    @property
    def has_names(self) -> bool:
        return any(column.target in NAMES for column in self.columns)


def open_upload(festival: Festival, upload: Upload, options: GroupOptions) -> OpenedList:
    """Reads an upload, with its columns as guessed, then as corrected before for these headers, then as chosen now."""
    reading: dict[str, Any] = options.model_dump(include={"encoding", "sheet", "separator", "skip_hidden"})
    try:
        with uploads.open_file(upload) as file:
            table = read_table(file, header_score, most_rows=MOST_ROWS, **reading)
    except TooManyRows:
        raise too_large("file", _("A list of groups can have at most 5,000 rows. Split the file.")) from None
    table.is_header_doubtful = table.header is None
    if table.header is None and (options.first_row == "header" or (not options.first_row and heads_its_names(table))):
        table.set_header(0)
    columns = guess_columns(table, festival)
    remembered = mappings.recall_as(GroupTarget, festival, columns) if table.header else {}
    columns = remapped(remapped(columns, remembered), options.mapping)
    return OpenedList(table, columns, quotas.by_column(festival, table, columns, options.quotas))


def check(festival: Festival, opened: OpenedList, options: GroupOptions) -> Plan:
    return make_plan(festival, read_groups(festival, opened.table, opened.columns, options, opened.quotas))


def start(festival: Festival, upload: Upload, options: GroupOptions, dry_run: bool = False) -> Job:
    opened = open_upload(festival, upload, options)
    if not opened.has_names:
        raise invalid("mapping", _("Choose which column holds the names of the groups."))
    if options.mapping and opened.table.header and not dry_run:
        mappings.remember_as(GroupTarget, festival, opened.columns)
    if options.quotas and opened.table.header and not dry_run:
        quotas.remember(festival, opened.columns, opened.quotas)
    mapping = {column.title: column.target for column in opened.columns}
    item_ids = dict.fromkeys(mapping) | {column.title: item.id for column, item in opened.quotas.items()}
    settled = options.model_copy(update={"mapping": mapping, "quotas": item_ids})
    uploads.keep(upload)
    payload = {"upload_id": upload.id, "options": settled.model_dump(mode="json"), "dry_run": dry_run}
    return enqueue(JOB, festival.id, payload, Lane.LONG, exclusive=True)


def run_group_import(run: Run) -> dict[str, Any]:
    """Imports a list of groups with their contacts, or only checks it in a dry run."""
    festival, options = reload(run.festival_id), GroupOptions.model_validate(run.payload["options"])
    opened = open_upload(festival, Upload.get(festival.id, run.payload["upload_id"]), options)
    plan = check(festival, opened, options)
    # A second attempt finds the first one's groups unchanged, so the counts are kept from the first.
    counts = dict(run.state.setdefault("counts", plan.counts()))
    if not run.payload["dry_run"]:
        for step, problem in _write(run, festival, plan.steps):
            plan.read.problems.append(RowProblem([step.wanted.row], None, problem.message))
            counts["updated" if step.group else "created"] -= 1
            counts["refused"] += 1
    if plan.read.problems:
        titles = [column.title for column in opened.columns]
        run.attach(store_refused_rows(opened.table, titles, plan.read.problems), _("refused-rows.csv"))
    table = opened.table
    return (
        counts | plan.findings() | {"dry_run": run.payload["dry_run"], "encoding": table.encoding, "sheet": table.sheet}
    )


def _write(run: Run, festival: Festival, steps: Sequence[Step]) -> list[tuple[Step, Problem]]:
    """Compares each batch again under the lock. Returns the steps that were refused only then."""
    done, late = 0, []
    for some in batches([step.wanted for step in steps], _BATCH):
        done += len(some)
        with run.batch(done, len(steps)):
            lock(Festival, [festival.id])
            for step in steps_for(festival, some):
                try:
                    _carry_out(festival, step)
                except Problem as problem:
                    late.append((step, problem))
    return late


def _carry_out(festival: Festival, step: Step) -> None:
    group = step.group
    if group:  # First, as a quota below what is handed out refuses the whole row.
        _set_quotas(festival, group, step)
    if group is None or step.columns:
        named = groups.GroupFields(kind=step.wanted.kind, name=step.wanted.name)
        fields = groups.GroupFields.model_validate(group) if group else named
        group = groups.save(festival, fields.model_copy(update=step.columns), group)
    if step.group is None:
        _set_quotas(festival, group, step)
    if step.contact is not None:
        contacts.save(festival, group, ContactFields.model_validate(step.contact))


def _set_quotas(festival: Festival, group: Group, step: Step) -> None:
    cells = [
        allocations.Cell(group_id=group.id, entitlement_item_id=item_id, quantity=new)
        for item_id, (_old, new) in step.quotas.items()
    ]
    if cells:
        allocations.set_cells(festival, cells)
