"""A shift plan's import from start to finish: checking the file at once, and writing it as a job."""

from typing import Any

from portal.core.db.database import batches
from portal.core.outbox.models import Job, Lane
from portal.core.outbox.running import Run
from portal.core.outbox.sending import enqueue
from portal.core.problems import Problem
from portal.engine.enums import GroupKind
from portal.festivals.models import Festival
from portal.festivals.setup import reload
from portal.imports import uploads
from portal.imports.models import Upload
from portal.imports.people.importing import MAX_PROBLEMS_SHOWN
from portal.imports.shifts.checking import CheckedPlan, check
from portal.imports.shifts.known import KnownPeople, known_shifts, person_key, shift_key
from portal.imports.shifts.reading import Line, PlanOptions, Reading, Refused, read_plan
from portal.participants import groups, participants
from portal.participants.fields import ParticipantFields
from portal.shifts import assignments, locations, shifts
from portal.shifts.models import Location

JOB = "shift_import"
_BATCH = 15  # Each row takes several statements, and gates wait for a batch to end.


def read_upload(festival: Festival, upload: Upload, options: PlanOptions) -> Reading:
    with uploads.open_file(upload) as file:
        return read_plan(file, festival.calendar, options.date_order)


def check_upload(festival: Festival, upload: Upload, options: PlanOptions) -> CheckedPlan:
    return check(festival, read_upload(festival, upload, options), options.add_people)


def start(festival: Festival, upload: Upload, options: PlanOptions, dry_run: bool = False) -> Job:
    read_upload(festival, upload, options)
    uploads.keep(upload)
    payload = {"upload_id": upload.id, "options": options.model_dump(mode="json"), "dry_run": dry_run}
    return enqueue(JOB, festival.id, payload, Lane.LONG, exclusive=True)


def run_shift_import(run: Run) -> dict[str, Any]:
    """Imports a shift plan, or only checks it in a dry run."""
    festival, options = reload(run.festival_id), PlanOptions.model_validate(run.payload["options"])
    checked = check_upload(festival, Upload.get(festival.id, run.payload["upload_id"]), options)
    # A second attempt finds the first one's rows unchanged, so the counts are kept from the first.
    counts = dict(run.state.setdefault("counts", checked.summary()))
    if not run.payload["dry_run"]:
        late = _write(run, festival, checked.lines)
        checked.problems += late
        counts |= {"assignments": counts["assignments"] - len(late), "refused": counts["refused"] + len(late)}
    problems = [problem.as_json() for problem in checked.problems[:MAX_PROBLEMS_SHOWN]]
    return counts | {"problems": problems, "dry_run": run.payload["dry_run"]}


def _write(run: Run, festival: Festival, lines: list[Line]) -> list[Refused]:
    """Returns the rows that someone else's change has made impossible since they were checked."""
    writer, done, late = _Writer(festival), 0, []
    for some in batches(lines, _BATCH):
        done += len(some)
        with run.batch(done, len(lines)):
            for line in some:
                try:
                    writer.write(line)
                except (Problem, Refused) as problem:
                    late.append(Refused(line.number, None, problem.message))
    return late


class _Writer:
    def __init__(self, festival: Festival) -> None:
        self._festival, self._people = festival, KnownPeople(festival)
        self._shift_ids = {key: shift.id for key, shift in known_shifts(festival).items()}
        self._group_ids = groups.ids_by_key(festival.id)
        self._location_ids = {each.name.casefold(): each.id for each in Location.all_of(festival.id)}

    def write(self, line: Line) -> None:
        key = shift_key(line)
        if key not in self._shift_ids:
            self._shift_ids[key] = self._add_shift(line)
        if line.name or line.email:
            assignments.assign(self._festival, self._shift_ids[key], self._people.find(line) or self._add_person(line))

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

    def _add_person(self, line: Line) -> int:
        fields = ParticipantFields(
            name=line.name, email=line.email, affiliation=line.section, group_ids=[self._section_id(line)]
        )
        participant_id = participants.save(self._festival, fields).id
        self._people.add(participant_id, person_key(line))
        return participant_id

    def _section_id(self, line: Line) -> int:
        groups.find_or_create(self._festival, [(GroupKind.SECTION, line.section)], self._group_ids)
        return self._group_ids[groups.key_of(GroupKind.SECTION, line.section)]

    def _location_id(self, name: str) -> int:
        if name.casefold() not in self._location_ids:
            self._location_ids[name.casefold()] = locations.save(self._festival, locations.LocationFields(name=name)).id
        return self._location_ids[name.casefold()]
