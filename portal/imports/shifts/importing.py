"""A shift plan's import from start to finish: checking the file at once, and writing it as a job."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from portal.core.db.database import batches
from portal.core.files.spreadsheets import unguard_cell
from portal.core.i18n.translation import _, is_for_the_api, worded
from portal.core.outbox.models import Job, Lane
from portal.core.outbox.running import Run
from portal.core.outbox.sending import enqueue
from portal.core.problems import Problem
from portal.engine.enums import GroupKind
from portal.festivals.models import Festival
from portal.festivals.setup import reload
from portal.imports import uploads
from portal.imports.models import Upload
from portal.imports.people import mappings
from portal.imports.shifts.checking import CheckedPlan, Step, check
from portal.imports.shifts.columns import PlanTarget
from portal.imports.shifts.known import Who, known_shifts, shift_key
from portal.imports.shifts.reading import Line, Place, PlanOptions, Refused, read_plan
from portal.imports.shifts.sheets import Sheet, likeliest, open_sheets, plans_among
from portal.imports.tables.refused_rows import PROBLEM_HEADER, store_rows
from portal.participants import groups, participants
from portal.participants.fields import ParticipantFields
from portal.shifts import assignments, locations, shifts
from portal.shifts.models import Location

JOB = "shift_import"
_BATCH = 15  # Each row takes several statements, and gates wait for a batch to end.


class OpenedPlan(NamedTuple):
    shown: Sheet  # The one whose columns the user corrects. The others follow it, by their headers.
    plans: list[Sheet]  # All that hold a plan.
    options: PlanOptions  # With the mapping that was remembered.

    def hidden_rows(self) -> list[str]:
        prefixes = [f"{sheet.table.sheet} " if len(self.plans) > 1 else "" for sheet in self.plans]
        return [
            f"{prefix}{row}" for prefix, sheet in zip(prefixes, self.plans, strict=True) for row in sheet.table.hidden
        ]


def open_upload(festival: Festival, upload: Upload, options: PlanOptions) -> OpenedPlan:
    """Reads an upload, with its columns as guessed, then as corrected before for these headers, then as chosen now."""
    with uploads.open_file(upload) as file:
        sheets = open_sheets(file, options)
    shown = likeliest(sheets)
    remembered = mappings.recall_as(PlanTarget, festival, shown.guessed)
    overruled = set(options.mapping.values()) - {PlanTarget.NAME, PlanTarget.IGNORE}
    mapping = {title: target for title, target in remembered.items() if target not in overruled} | options.mapping
    return OpenedPlan(shown, plans_among(sheets, mapping), options.model_copy(update={"mapping": mapping}))


def check_plan(festival: Festival, opened: OpenedPlan) -> CheckedPlan:
    return check(festival, read_plan(opened.plans, festival.calendar, opened.options), opened.options)


def start(festival: Festival, upload: Upload, options: PlanOptions, dry_run: bool = False) -> Job:
    opened = open_upload(festival, upload, options)
    read_plan(opened.plans, festival.calendar, options)
    if options.mapping and not dry_run:
        mappings.remember_as(PlanTarget, festival, opened.shown.columns)
    uploads.keep(upload)
    payload = {"upload_id": upload.id, "options": opened.options.model_dump(mode="json"), "dry_run": dry_run}
    return enqueue(JOB, festival.id, payload | {"for_the_api": is_for_the_api()}, Lane.LONG, exclusive=True)


def run_shift_import(run: Run) -> dict[str, Any]:
    """Imports a shift plan, or only checks it in a dry run."""
    festival, options = reload(run.festival_id), PlanOptions.model_validate(run.payload["options"])
    opened = open_upload(festival, Upload.get(festival.id, run.payload["upload_id"]), options)
    with worded(run.payload.get("for_the_api", True)):
        checked = check_plan(festival, opened)
    # A second attempt finds the first one's rows unchanged, so the counts are kept from the first.
    counts = dict(run.state.setdefault("counts", checked.summary()))
    if not run.payload["dry_run"]:
        late = _write(run, festival, checked.steps)
        checked.problems += late
        counts |= {"assignments": counts["assignments"] - len(late), "refused": counts["refused"] + len(late)}
    if checked.problems:
        run.attach(_store_refused_rows(opened.plans, checked.problems), _("refused-rows.csv"))
    sheets = [sheet.table.sheet for sheet in opened.plans if sheet.table.sheet]
    read_as = {"dry_run": run.payload["dry_run"], "encoding": opened.shown.table.encoding, "sheets": sheets}
    return counts | checked.findings() | read_as


def _store_refused_rows(sheets: Sequence[Sheet], problems: Sequence[Refused]) -> str:
    """Puts the rows of all sheets under one header."""
    why: dict[Place, list[str]] = {}
    for problem in problems:
        why.setdefault(problem.place, []).append(problem.message)
    titles = list(
        dict.fromkeys(each.title for sheet in sheets for each in sheet.columns if each.title != PROBLEM_HEADER)
    )
    rows = [[*titles, PROBLEM_HEADER]]
    for sheet in sheets:
        name = sheet.table.sheet if len(sheets) > 1 else None
        for row in sheet.table.rows:
            if messages := why.get(Place(name, row.number)):
                cells = {column.title: unguard_cell(row.cell(column.index)) for column in sheet.columns}
                where = f"{name}, row {row.number}:" if name else f"Row {row.number}:"
                rows.append([*(cells.get(title, "") for title in titles), " ".join([where, *messages])])
    return store_rows(rows)


def _write(run: Run, festival: Festival, steps: list[Step]) -> list[Refused]:
    """Returns the rows that someone else's change has made impossible since they were checked."""
    writer, done, late = _Writer(festival), 0, []
    for some in batches(steps, _BATCH):
        done += len(some)
        with run.batch(done, len(steps)):
            for step in some:
                try:
                    writer.write(*step)
                except Problem as problem:
                    late.append(Refused(step.line.place, None, problem.message))
    return late


class _Writer:
    def __init__(self, festival: Festival) -> None:
        self._festival = festival
        self._shift_ids = {key: shift.id for key, shift in known_shifts(festival).items()}
        self._group_ids = groups.ids_by_key(festival.id)
        self._location_ids = {each.name.casefold(): each.id for each in Location.all_of(festival.id)}

    def write(self, line: Line, who: Who | None) -> None:
        key = shift_key(line)
        if key not in self._shift_ids:
            self._shift_ids[key] = self._add_shift(line)
        if who:
            who.id = who.id or self._add_person(line, who)
            assignments.assign(self._festival, self._shift_ids[key], who.id)

    def _add_shift(self, line: Line) -> int:
        fields = shifts.ShiftFields(
            title=line.title,
            section_id=self._section_id(line),
            starts_at=line.span.start,
            ends_at=line.span.end,
            slots_total=line.places,
            location_id=self._location_id(line.location) if line.location else None,
        )
        return shifts.save(self._festival, fields).id

    def _add_person(self, line: Line, who: Who) -> int:
        in_section = {"affiliation": line.section, "group_ids": [self._section_id(line)]}
        return participants.save(self._festival, ParticipantFields.model_validate(who.worker._asdict() | in_section)).id

    def _section_id(self, line: Line) -> int:
        groups.find_or_create(self._festival, [(GroupKind.SECTION, line.section)], self._group_ids)
        return self._group_ids[groups.key_of(GroupKind.SECTION, line.section)]

    def _location_id(self, name: str) -> int:
        if name.casefold() not in self._location_ids:
            self._location_ids[name.casefold()] = locations.save(self._festival, locations.LocationFields(name=name)).id
        return self._location_ids[name.casefold()]
