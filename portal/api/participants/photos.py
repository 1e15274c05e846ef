"""Participants' photos."""

from apiflask import EmptySchema, FileSchema
from apiflask.fields import UploadFile
from flask import Response
from pydantic import ConfigDict

from portal.accounts.permissions import Permission
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import NO_CONTENT, Shape, Started
from portal.core.fields import Fields
from portal.core.files import images
from portal.core.http.body_limits import takes_up_to
from portal.festivals.models import Festival
from portal.participants import photo_import, photos
from portal.participants.models import Participant
from portal.shifts import section_scope

blueprint = routes("Photos")


class UploadFields(Fields):
    model_config = ConfigDict(arbitrary_types_allowed=True)

    file: UploadFile


class PhotoOut(Shape):
    photo_url: str | None


def _present(person: Participant) -> PhotoOut:
    return PhotoOut(photo_url=photos.photo_url(person.festival_id, person.id, person.photo, api=True))


@blueprint.get("/participants/<int:id>/photo")
@requires(Permission.VIEW_SECTION_PEOPLE)
@blueprint.output(FileSchema(), content_type="image/jpeg")
def read_photo(festival: Festival, id: int) -> Response:
    section_scope.check_person(id)
    return photos.send_photo(Participant.get(festival.id, id))


@blueprint.post("/participants/<int:id>/photo")
@requires(Permission.EDIT_PEOPLE)
@takes_up_to(images.MAX_REQUEST_BYTES)
@blueprint.input(UploadFields, location="files", arg_name="fields")
@blueprint.output(PhotoOut)
def set_photo(festival: Festival, id: int, fields: UploadFields) -> PhotoOut:
    person = Participant.get(festival.id, id)
    photos.set_photo(person, fields.file.stream, fields.file.filename)
    return _present(person)


@blueprint.post("/participants/<int:id>/photo/crop")
@requires(Permission.EDIT_PEOPLE)
@blueprint.input(photos.Crop, arg_name="crop")
@blueprint.output(PhotoOut)
def crop_photo(festival: Festival, id: int, crop: photos.Crop) -> PhotoOut:
    person = Participant.get(festival.id, id)
    photos.crop_photo(person, crop)
    return _present(person)


@blueprint.delete("/participants/<int:id>/photo")
@requires(Permission.EDIT_PEOPLE)
@blueprint.output(EmptySchema, 204)
def delete_photo(festival: Festival, id: int) -> tuple[str, int]:
    photos.remove_photo(Participant.get(festival.id, id))
    return NO_CONTENT


@blueprint.post("/photo-imports")
@requires(Permission.MANAGE_PEOPLE)
@takes_up_to(photo_import.MAX_REQUEST_BYTES)
@blueprint.input(UploadFields, location="files", arg_name="fields")
@blueprint.output(Started, 202)
def import_photos(festival: Festival, fields: UploadFields) -> Started:
    """Import a ZIP of photos, named by email, external id or name"""
    return Started(job_id=photo_import.start(festival, fields.file.stream, fields.file.filename).id)
