"""A print run, as a job, and remembering whose badge has been printed and what it said."""

import tempfile
from collections.abc import Iterable, Mapping, Sequence
from enum import StrEnum, auto
from pathlib import Path
from typing import Any, Literal

from pydantic import Field
from sqlalchemy import func, select, update

from portal.badges.checks import missing_glyphs
from portal.badges.contents import badges_for
from portal.badges.marks import Composed, compose
from portal.badges.models import PrintedBadge
from portal.badges.rendering import Canvas, Drawn
from portal.badges.sheets import Sheet, grid_for, impose
from portal.badges.templates import Chooser, image_files
from portal.core import clock
from portal.core.db.database import batches, db, upsert
from portal.core.fields import Fields, Id
from portal.core.files import storage
from portal.core.i18n.translation import _
from portal.core.outbox.models import Job, JobStatus, Lane
from portal.core.outbox.running import Run
from portal.core.outbox.sending import enqueue
from portal.core.problems import conflict, invalid, not_found
from portal.engine.enums import ParticipantType
from portal.festivals.models import Festival
from portal.festivals.setup import reload
from portal.participants.models import Group, GroupMember, Participant

JOB = "badges"
CHUNK = 125
_SHORT_RUN = 50


class Only(StrEnum):
    ALL = auto()
    UNPRINTED = auto()
    CHANGED = auto()


class PrintFields(Fields):
    participant_ids: list[Id] | None = Field(None, description="In this order. Everyone, by name, if absent.")
    participant_type: ParticipantType | None = None
    group_id: Id | None = None
    only: Only = Field(Only.ALL, description="`changed` takes those not yet printed, and those changed since.")
    sort: Literal["name", "group"] | None = None
    template_id: Id | None = Field(None, description="Each person's own, if absent.")
    sheet: Sheet = Sheet.SINGLE
    bleed: float = Field(0, ge=0, le=5, description="Millimetres by which colour runs on past the cut.")
    start_at: int = Field(1, ge=1, le=1000, description="The first free place on the first sheet, in reading order.")
    backs: bool = Field(True, description="False prints the fronts only.")


def start(festival: Festival, fields: PrintFields) -> Job:
    if fields.template_id:
        layout = Chooser(festival, fields.template_id).default
        grid_for(fields.sheet, layout.width, layout.height, fields.bleed)
    if not (ids := _people(festival, fields)):
        raise invalid("participant_ids", _("There is nobody to print a badge for."))
    payload = fields.model_dump(mode="json") | {"participant_ids": ids}
    return enqueue(JOB, festival.id, payload, Lane.SHORT if len(ids) <= _SHORT_RUN else Lane.LONG)


def cancel(festival: Festival, job_id: int) -> None:
    """Cancels a print run. The worker notices at its next report of progress, and then writes no more."""
    own = (Job.id == job_id, Job.festival_id == festival.id, Job.kind == JOB)
    if db.session.scalar(select(Job.id).where(*own)) is None:
        raise not_found()
    unfinished = update(Job).where(*own, Job.status.in_([JobStatus.QUEUED, JobStatus.RUNNING]))
    ended = {"status": JobStatus.FAILED, "error": _("Cancelled."), "result": {"cancelled": True}}
    if not db.session.connection().execute(unfinished.values(ended)).rowcount:
        raise conflict("already_finished", _("This print run has already ended."))


def history(festival: Festival, limit: int = 20) -> Sequence[Job]:
    runs = select(Job).filter_by(festival_id=festival.id, kind=JOB).order_by(Job.id.desc())
    return db.session.scalars(runs.limit(limit)).all()


def run_print(run: Run) -> dict[str, Any]:
    """Makes the PDF of a print run."""
    with tempfile.TemporaryDirectory(prefix="stagedoor-badges-") as spool:
        return _print(run, Path(spool))


def _print(run: Run, spool: Path) -> dict[str, Any]:
    festival, fields = reload(run.festival_id), PrintFields.model_validate(run.payload)
    ids = fields.participant_ids or []
    chooser, images, canvas = Chooser(festival, fields.template_id), image_files(festival), Canvas(fields.bleed, spool)
    drawn: list[Drawn] = []
    fingerprints: dict[int, str] = {}
    result: dict[str, Any] = {"skipped": [], "missing_glyphs": []}
    for number, chunk in enumerate(batches(ids, CHUNK)):
        badges, without_code = badges_for(festival, chunk)
        wanted = _still_to_print([compose(chooser.layout_for(each), each, images) for each in badges], fields.only)
        fingerprints |= {each.badge.participant_id: each.fingerprint for each in wanted}
        result["skipped"] += [{"participant_id": person.id, "name": person.name} for person in without_code]
        result["missing_glyphs"] += missing_glyphs(wanted)
        drawn += canvas.draw(wanted if fields.backs else [each._replace(back=[]) for each in wanted])
        run.report(number * CHUNK + len(chunk), len(ids))
    if not drawn:
        nobody, current = _("None of these people has an active credential."), _("These badges are all up to date.")
        raise conflict("nothing_to_print", nobody if len(result["skipped"]) == len(ids) else current)
    impose(canvas, drawn, fields.sheet, fields.start_at)
    name = storage.new_name(storage.TEMPORARY, ".pdf")
    with storage.writing(name) as file:
        canvas.save(file)
    # These commit with the job's end, so a run that fails or is cancelled marks nobody.
    run.attach(name, _("badges.pdf"))
    mark_printed(fingerprints)
    duplex = any(each.back is not None for each in drawn)
    return result | {"printed": len(drawn), "pages": len(canvas.pdf.pages), "duplex": duplex}


def _people(festival: Festival, fields: PrintFields) -> list[int]:
    query = Participant.of(festival.id).with_only_columns(Participant.id)
    if fields.participant_type:
        query = query.where(Participant.participant_type == fields.participant_type)
    if fields.group_id:
        group = Group.referenced(festival.id, fields.group_id, "group_id")
        query = query.where(Participant.id.in_(select(GroupMember.participant_id).filter_by(group_id=group.id)))
    if fields.sort == "group":
        own_groups = select(func.min(Group.name_key)).join(GroupMember).filter_by(participant_id=Participant.id)
        query = query.order_by(own_groups.scalar_subquery().nulls_last())
    query = query.order_by(Participant.sort_name, Participant.id)
    if fields.participant_ids is None:
        return list(db.session.scalars(query))
    given = Participant.checked_ids(festival.id, fields.participant_ids, "participant_ids")
    if not (fields.sort or fields.participant_type or fields.group_id):
        return given
    chosen = set(given)
    matching = dict.fromkeys(each for each in db.session.scalars(query) if each in chosen)
    return list(matching) if fields.sort else [each for each in given if each in matching]


def _still_to_print(badges: list[Composed], only: Only) -> list[Composed]:
    if only is Only.ALL:
        return badges
    before = printed_fingerprints([each.badge.participant_id for each in badges])
    if only is Only.UNPRINTED:
        return [each for each in badges if each.badge.participant_id not in before]
    return [each for each in badges if before.get(each.badge.participant_id) != each.fingerprint]


def mark_printed(fingerprints: Mapping[int, str]) -> None:
    """Remembers what each badge said, by participant id."""
    now, insert = clock.now(), upsert(PrintedBadge.table())
    rows = [
        {"participant_id": id, "fingerprint": value, "printed_at": now} for id, value in sorted(fingerprints.items())
    ]
    newer = {"fingerprint": insert.excluded.fingerprint, "printed_at": insert.excluded.printed_at}
    db.session.connection().execute(insert.on_conflict_do_update(index_elements=["participant_id"], set_=newer), rows)


def printed_fingerprints(participant_ids: Iterable[int]) -> dict[int, str]:
    columns = select(PrintedBadge.participant_id, PrintedBadge.fingerprint)
    return dict(db.session.execute(columns.where(PrintedBadge.participant_id.in_(participant_ids))).all())


def count_printed(festival: Festival) -> int:
    people = Participant.of(festival.id).join(PrintedBadge).with_only_columns(func.count(Participant.id))
    return db.session.scalar(people) or 0
