"""Importing a list of participants."""

import json
from typing import Any

from apiflask.fields import UploadFile
from pydantic import ConfigDict, field_validator

from portal.accounts.permissions import Permission
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import Started
from portal.core.http.body_limits import takes_up_to
from portal.core.i18n.translation import _
from portal.festivals.models import Festival
from portal.imports import uploads
from portal.imports.people import importing
from portal.imports.people.decisions import ImportOptions

blueprint = routes("Imports")


def json_object(text: Any) -> Any:
    """Reads a part of a multipart form that holds JSON."""
    try:
        return json.loads(text or "{}")
    except (ValueError, RecursionError):
        raise ValueError(_("Give a JSON object.")) from None


class ImportFields(ImportOptions):
    """`mapping`, `field_mapping`, `types`, `statuses` and `decisions` are JSON objects, sent as text."""

    model_config = ConfigDict(arbitrary_types_allowed=True)

    file: UploadFile
    dry_run: bool = False

    _from_json = field_validator("mapping", "field_mapping", "types", "statuses", "decisions", mode="before")(
        json_object
    )


@blueprint.post("/imports")
@requires(Permission.MANAGE_PEOPLE)
@takes_up_to(uploads.MAX_REQUEST_BYTES)
@blueprint.input(ImportFields, location="files", arg_name="fields")
@blueprint.output(Started, 202)
def import_participants(festival: Festival, fields: ImportFields) -> Started:
    options = ImportOptions(**{name: getattr(fields, name) for name in ImportOptions.model_fields})
    with uploads.receiving(festival, fields.file.stream, fields.file.filename) as upload:
        return Started(job_id=importing.start(festival, upload, options, fields.dry_run).id)
