"""Badge templates, their pictures, and printing."""

import io
from typing import Any

from apiflask import EmptySchema, FileSchema
from flask import Response, send_file
from pydantic import Field

from portal.accounts.permissions import Permission
from portal.api.kit.access import requires, routes
from portal.api.kit.collections import Collection
from portal.api.kit.shapes import NO_CONTENT, Stamped, Started, list_of, listed
from portal.api.participants.photos import UploadFields
from portal.badges import artwork, printing, single, templates
from portal.badges.layouts import Layout
from portal.badges.models import BadgeImage, BadgeTemplate
from portal.core.db.paging import Paging, paginate
from portal.core.files import images
from portal.core.http.body_limits import takes_up_to
from portal.engine.enums import ParticipantType
from portal.festivals.models import Festival
from portal.participants.models import Participant

blueprint = routes("Badges")


class BadgeTemplateOut(Stamped):
    name: str
    layout: Layout
    is_default: bool
    participant_types: list[ParticipantType]
    group_ids: list[int]


class BadgeImageOut(Stamped):
    name: str = Field(description="Of the file that was uploaded.")


Collection(BadgeTemplate, templates.TemplateFields, BadgeTemplateOut, templates.save).register(blueprint)


@blueprint.post("/badge-images")
@requires(Permission.MANAGE_SETUP)
@takes_up_to(images.MAX_REQUEST_BYTES)
@blueprint.input(UploadFields, location="files", arg_name="fields")
@blueprint.output(BadgeImageOut, 201)
def add_badge_image(festival: Festival, fields: UploadFields) -> BadgeImageOut:
    """Upload a logo or background artwork"""
    return BadgeImageOut.model_validate(artwork.add_image(festival, fields.file.stream, fields.file.filename))


@blueprint.get("/badge-images")
@requires(Permission.VIEW_FESTIVAL)
@blueprint.input(Paging, location="query", arg_name="query")
@blueprint.output(list_of(BadgeImageOut))
def list_badge_images(festival: Festival, query: Paging) -> dict[str, Any]:
    page = paginate(BadgeImage.of(festival.id), query, {"id": BadgeImage.id, "name": BadgeImage.name})
    return listed(page, map(BadgeImageOut.model_validate, page.rows))


@blueprint.delete("/badge-images/<int:id>")
@requires(Permission.MANAGE_SETUP)
@blueprint.output(EmptySchema, 204)
def delete_badge_image(festival: Festival, id: int) -> tuple[str, int]:
    """Delete a picture that no template uses"""
    artwork.delete_image(BadgeImage.get(festival.id, id))
    return NO_CONTENT


@blueprint.post("/badges")
@requires(Permission.PRINT_BADGES)
@blueprint.input(printing.PrintFields, arg_name="fields")
@blueprint.output(Started, 202)
def print_badges(festival: Festival, fields: printing.PrintFields) -> Started:
    return Started(job_id=printing.start(festival, fields).id)


@blueprint.post("/badges/<int:job_id>/cancel")
@requires(Permission.PRINT_BADGES)
@blueprint.output(EmptySchema, 204)
def cancel_print_run(festival: Festival, job_id: int) -> tuple[str, int]:
    printing.cancel(festival, job_id)
    return NO_CONTENT


@blueprint.post("/participants/<int:id>/badge")
@requires(Permission.PRINT_BADGES)
@blueprint.output(FileSchema(), content_type="application/pdf")
def print_one_badge(festival: Festival, id: int) -> Response:
    """Print one badge, without a job"""
    return send_file(io.BytesIO(single.print_one(festival, Participant.get(festival.id, id))), "application/pdf")
