"""Briefings: writing and sending them, and who has opened them."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from apiflask import FileSchema
from flask import Response
from pydantic import Field

from portal.accounts.permissions import Permission
from portal.api.information.files import SharedFileOut, add_file_routes
from portal.api.kit.access import requires, routes
from portal.api.kit.collections import Collection
from portal.api.kit.shapes import Stamped, Started, list_of, listed
from portal.briefings import briefings, receipts, rendering, sending
from portal.briefings.briefings import BriefingFields
from portal.briefings.models import Briefing, BriefingStatus
from portal.briefings.receipts import BriefingCounts, BriefingReceiptQuery, BriefingReceiptStatus
from portal.core import clock
from portal.festivals.models import Festival
from portal.information import files
from portal.participants.models import Participant

blueprint = routes("Briefings")


class BriefingOut(BriefingFields, Stamped):
    status: BriefingStatus
    started_at: datetime | None
    counts: BriefingCounts
    files: list[SharedFileOut]


class BriefingReceiptOut(Stamped):
    participant_id: int
    status: BriefingReceiptStatus
    sent_at: datetime | None
    opened_at: datetime | None = Field(description="When its page or its PDF was first opened.")
    downloaded_at: datetime | None = Field(description="When its PDF was first downloaded.")
    error: str | None


def _present(festival: Festival, rows: Sequence[Briefing]) -> list[dict[str, Any]]:
    counts, attached = receipts.counts_of([row.id for row in rows]), files.of_each(rows)
    return [
        {column.key: getattr(row, column.key) for column in Briefing.table().c}
        | {
            "status": briefings.status_of(festival, row, clock.now()),
            "counts": counts[row.id],
            "files": list(map(SharedFileOut.model_validate, attached[row.id])),
        }
        for row in rows
    ]


def _without_audience(briefing: Briefing) -> BriefingFields:
    """An audience is replaced whole. Merged like other objects, "everyone" would outlast a change to one group."""
    return BriefingFields.model_validate(briefing).model_copy(update={"audience": None})


def _save(festival: Festival, fields: BriefingFields, existing: Briefing | None) -> Briefing:
    if existing and fields.audience is None:
        fields = fields.model_copy(update={"audience": BriefingFields.model_validate(existing).audience})
    return briefings.save(festival, fields, existing)


Collection(
    Briefing,
    BriefingFields,
    BriefingOut,
    _save,
    to_read=Permission.SEND_MAIL,
    to_write=Permission.SEND_MAIL,
    present=_present,
    fields_of=_without_audience,
).register(blueprint)
add_file_routes(blueprint, Briefing, Permission.SEND_MAIL)


@blueprint.post("/briefings/<int:id>/send")
@requires(Permission.SEND_MAIL)
@blueprint.output(Started)
def send_briefing(festival: Festival, id: int) -> Started:
    """Start a briefing, or let a paused one go on

    While its window is open, it goes once to everyone who is in its audience or joins it.
    """
    return Started(job_id=sending.start(festival, Briefing.get_locked(festival.id, id)))


@blueprint.post("/briefings/<int:id>/pause")
@requires(Permission.SEND_MAIL)
@blueprint.output(BriefingOut)
def pause_briefing(festival: Festival, id: int) -> BriefingOut:
    sending.pause(briefing := Briefing.get_locked(festival.id, id))
    return BriefingOut.model_validate(_present(festival, [briefing])[0])


@blueprint.get("/briefings/<int:id>/receipts")
@requires(Permission.SEND_MAIL)
@blueprint.input(BriefingReceiptQuery, location="query", arg_name="query")
@blueprint.output(list_of(BriefingReceiptOut))
def list_briefing_receipts(festival: Festival, id: int, query: BriefingReceiptQuery) -> dict[str, Any]:
    page = receipts.find(Briefing.get(festival.id, id), query)
    return listed(page, page.rows)


@blueprint.get("/briefings/<int:id>/participants/<int:participant_id>/preview.pdf")
@requires(Permission.SEND_MAIL)
@blueprint.output(FileSchema(), content_type="application/pdf")
def preview_briefing(festival: Festival, id: int, participant_id: int) -> Response:
    """Someone's briefing as a PDF, with a sample in place of their code. It does not count as downloaded"""
    briefing, person = Briefing.get(festival.id, id), Participant.get(festival.id, participant_id)
    return rendering.send_pdf(festival, briefing, person, rendering.previewed(festival, briefing, person))
