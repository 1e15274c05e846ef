"""A print run, as a job."""

import io
from typing import Any

from pikepdf import Pdf
from pydantic import Field

from portal.badges.contents import badges_for
from portal.badges.rendering import render
from portal.badges.sheets import Sheet, impose
from portal.core import files
from portal.core.database import batches, db
from portal.core.fields import Fields, Id
from portal.core.outbox.models import Job, Lane
from portal.core.outbox.running import Run, handles
from portal.core.outbox.sending import enqueue
from portal.core.problems import conflict, invalid
from portal.core.translation import _
from portal.festivals.models import Festival
from portal.festivals.setup import reload
from portal.participants.models import Participant

JOB = "badges"
_CHUNK = 50  # WeasyPrint's memory grows with a document's pages.


class PrintFields(Fields):
    participant_ids: list[Id] | None = Field(None, description="In this order. Everyone, by name, if absent.")
    sheet: Sheet = Sheet.SINGLE


def start(festival: Festival, fields: PrintFields) -> Job:
    if fields.participant_ids is None:
        everyone = Participant.of(festival.id).with_only_columns(Participant.id)
        ids = list(db.session.scalars(everyone.order_by(Participant.sort_name, Participant.id)))
    else:
        ids = Participant.checked_ids(festival.id, fields.participant_ids, "participant_ids")
    if not ids:
        raise invalid("participant_ids", _("There is nobody to print a badge for."))
    lane = Lane.SHORT if len(ids) <= _CHUNK else Lane.LONG
    return enqueue(JOB, festival.id, {"participant_ids": ids, "sheet": fields.sheet}, lane)


@handles(JOB)
def run_print(run: Run) -> dict[str, Any]:
    festival, ids = reload(run.festival_id), run.payload["participant_ids"]
    merged, done = Pdf.new(), 0
    skipped: list[dict[str, Any]] = []
    parts = []  # Copied pages refer to their source until the merged file is saved.
    for chunk in batches(ids, _CHUNK):
        badges, without_code = badges_for(festival, chunk)
        skipped += [{"participant_id": person.id, "name": person.name} for person in without_code]
        if badges:
            parts.append(Pdf.open(io.BytesIO(render(festival, badges))))
            merged.pages.extend(parts[-1].pages)
        done += len(chunk)
        run.report(done, len(ids))
    if not parts:
        raise conflict("nothing_to_print", _("None of these people has an active credential."))
    name = files.new_name(files.TEMPORARY, ".pdf")
    with files.writing(name) as file:
        impose(merged, Sheet(run.payload["sheet"])).save(file)
    run.attach(name, _("badges.pdf"))
    return {"printed": len(merged.pages), "skipped": skipped}
