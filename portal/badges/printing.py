"""A print run, as a job."""

import tempfile
from collections.abc import Sequence
from enum import StrEnum, auto
from pathlib import Path
from typing import Any, Literal

from pydantic import Field
from sqlalchemy import func, select, update

from portal.badges import print_log
from portal.badges.artwork import image_files
from portal.badges.checks import missing_glyphs
from portal.badges.contents import badges_for, why_left_out
from portal.badges.marks import Composed
from portal.badges.print_log import Print
from portal.badges.rendering import Canvas, Drawn
from portal.badges.sheets import Sheet, grid_for, impose
from portal.badges.templates import Chooser
from portal.core.db.database import batches, db
from portal.core.fields import Id
from portal.core.files import storage
from portal.core.i18n.translation import _
from portal.core.outbox.models import Job, JobStatus, Lane
from portal.core.outbox.running import Run
from portal.core.outbox.sending import enqueue
from portal.core.problems import conflict, invalid, not_found
from portal.engine.enums import ParticipantType
from portal.festivals.models import Festival
from portal.festivals.setup import reload
from portal.participants import crowd_types
from portal.participants.fields import ChoosesType
from portal.participants.models import Group, GroupMember, Participant

JOB = "badges"
CHUNK = 125
_SHORT_RUN = 50
_MOST_NAMED = 20


class Only(StrEnum):
    ALL = auto()
    UNPRINTED = auto()
    CHANGED = auto()


class PrintFields(ChoosesType):
    participant_ids: list[Id] | None = Field(None, description="In this order. Everyone, by name, if absent.")
    participant_type: ParticipantType | None = None
    crowd_type_id: Id | None = None
    group_id: Id | None = None
    only: Only = Field(
        Only.ALL,
        description="Counted for each template. `changed` takes those not yet printed, and those changed since.",
    )
    sort: Literal["name", "last_name", "group"] | None = None
    template_id: Id | None = Field(None, description="Each person's own, if absent.")
    sheet: Sheet = Sheet.SINGLE
    bleed: float = Field(0, ge=0, le=5, description="Millimetres by which colour runs on past the cut.")
    start_at: int = Field(1, ge=1, le=1000, description="The first free place on the first sheet, in reading order.")
    backs: bool = Field(True, description="False prints the fronts only.")


def start(festival: Festival, fields: PrintFields) -> Job:
    if chosen := Chooser(festival, fields.template_id).fixed:
        grid_for(fields.sheet, chosen.layout.width, chosen.layout.height, fields.bleed)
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
    prints: list[Print] = []
    result: dict[str, Any] = {"skipped": [], "missing_glyphs": []}
    for number, chunk in enumerate(batches(ids, CHUNK)):
        badges, left_out = badges_for(festival, chunk)
        due = _still_to_print([chooser.compose(each, images) for each in badges], fields.only)
        wanted = [composed for composed, _each in due]
        prints += [each for _composed, each in due]
        result["skipped"] += map(_skipped, left_out)
        result["missing_glyphs"] += missing_glyphs(wanted)
        drawn += canvas.draw(wanted if fields.backs else [each._replace(back=[]) for each in wanted])
        run.report(number * CHUNK + len(chunk), len(ids))
    if not drawn:
        raise conflict("nothing_to_print", _why_nothing(result["skipped"], len(ids)))
    impose(canvas, drawn, fields.sheet, fields.start_at)
    name = storage.new_name(storage.TEMPORARY, ".pdf")
    with storage.writing(name) as file:
        canvas.save(file)
    # These commit with the job's end, so a run that fails or is cancelled marks nobody.
    run.attach(name, _("badges.pdf"))
    print_log.remember(prints)
    duplex = any(each.back is not None for each in drawn)
    return result | {"printed": len(drawn), "pages": len(canvas.pdf.pages), "duplex": duplex}


def _people(festival: Festival, fields: PrintFields) -> list[int]:
    query = Participant.of(festival.id).with_only_columns(Participant.id)
    if fields.participant_type:
        query = query.where(Participant.participant_type == fields.participant_type)
    if fields.crowd_type_id:
        query = query.where(crowd_types.has_crowd_type(crowd_types.referenced(festival, fields.crowd_type_id).id))
    if fields.group_id:
        group = Group.referenced(festival.id, fields.group_id, "group_id")
        query = query.where(Participant.id.in_(select(GroupMember.participant_id).filter_by(group_id=group.id)))
    if fields.sort == "group":
        own_groups = select(func.min(Group.name_key)).join(GroupMember).filter_by(participant_id=Participant.id)
        query = query.order_by(own_groups.scalar_subquery().nulls_last())
    query = query.order_by(
        Participant.sort_surname if fields.sort == "last_name" else Participant.sort_name, Participant.id
    )
    if fields.participant_ids is None:
        return list(db.session.scalars(query))
    given = Participant.checked_ids(festival.id, fields.participant_ids, "participant_ids")
    if not (fields.sort or fields.participant_type or fields.crowd_type_id or fields.group_id):
        return given
    chosen = set(given)
    matching = dict.fromkeys(each for each in db.session.scalars(query) if each in chosen)
    return list(matching) if fields.sort else [each for each in given if each in matching]


def _still_to_print(badges: list[tuple[Composed, Print]], only: Only) -> list[tuple[Composed, Print]]:
    if only is Only.ALL:
        return badges
    before = print_log.earlier_fingerprints([each for _composed, each in badges])
    return [
        (composed, each)
        for (composed, each), said in zip(badges, before, strict=True)
        if said is None or (only is Only.CHANGED and said != each.fingerprint)
    ]


def _skipped(person: Participant) -> dict[str, Any]:
    reason = why_left_out(person)
    return {"participant_id": person.id, "name": person.name} | ({"reason": reason} if reason else {})


def _why_nothing(skipped: list[dict[str, Any]], people: int) -> str:
    if len(skipped) < people:
        return _("These badges are all up to date.")
    if names := [each["name"] for each in skipped if "reason" in each]:
        return _("Nobody is left to print. Blocked or cancelled: %(names)s.", names=", ".join(names[:_MOST_NAMED]))
    return _("None of these people has an active credential.")
