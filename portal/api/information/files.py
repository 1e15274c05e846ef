"""The routes that add, download and remove the files of a record."""

from collections.abc import Callable
from typing import Any

from apiflask import APIBlueprint, EmptySchema, FileSchema
from flask import Response

from portal.accounts.guard import View
from portal.accounts.permissions import Permission
from portal.api.kit.access import requires
from portal.api.kit.shapes import NO_CONTENT, Shape
from portal.api.participants.photos import UploadFields
from portal.core.http.body_limits import takes_up_to
from portal.documents import documents, uploads
from portal.festivals.models import Festival
from portal.information import files
from portal.information.models import WithFiles


class SharedFileOut(Shape):
    id: int
    name: str
    media_type: str
    size: int


def add_file_routes(
    blueprint: APIBlueprint,
    model: type[WithFiles],
    to_read: Permission,
    changed: Callable[[Any], None] = lambda record: None,
) -> None:
    path, owner = f"/{model.api_path}/<int:id>/files", model.__tablename__.removesuffix("s")

    def described(verb: str) -> Callable[[View], View]:
        summary = f"{verb} {owner.replace('_', ' ')} file"
        return blueprint.doc(summary=summary, operation_id=f"{verb.lower()}_{owner}_file")

    @blueprint.post(path)
    @requires(Permission.SEND_MAIL)
    @takes_up_to(uploads.MAX_REQUEST_BYTES)
    @blueprint.input(UploadFields, location="files", arg_name="fields")
    @blueprint.output(SharedFileOut, 201)
    @described("Add")
    def add_file(festival: Festival, id: int, fields: UploadFields) -> SharedFileOut:
        model.get(festival.id, id)
        upload = uploads.check(fields.file.stream, fields.file.filename)
        record = model.get_locked(festival.id, id)
        [document] = files.add(festival, record, [upload])
        changed(record)
        return SharedFileOut.model_validate(document)

    @blueprint.get(f"{path}/<int:file_id>")
    @requires(to_read)
    @blueprint.output(FileSchema(), content_type="application/octet-stream")
    @described("Download")
    def read_file(festival: Festival, id: int, file_id: int) -> Response:
        return documents.send(files.get(model.get(festival.id, id), file_id))

    @blueprint.delete(f"{path}/<int:file_id>")
    @requires(Permission.SEND_MAIL)
    @blueprint.output(EmptySchema, 204)
    @described("Remove")
    def delete_file(festival: Festival, id: int, file_id: int) -> tuple[str, int]:
        record = model.get_locked(festival.id, id)
        files.remove(record, [files.get(record, file_id).id])
        changed(record)
        return NO_CONTENT
