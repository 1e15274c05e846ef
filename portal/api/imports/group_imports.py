"""Importing a list of groups."""

from apiflask.fields import UploadFile
from pydantic import ConfigDict, field_validator

from portal.accounts.permissions import Permission
from portal.api.imports.lists import json_object
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import Started
from portal.core.http.body_limits import takes_up_to
from portal.festivals.models import Festival
from portal.imports import uploads
from portal.imports.groups import importing
from portal.imports.groups.reading import GroupOptions

blueprint = routes("Group imports", tag="People")


class GroupImportFields(GroupOptions):
    """`mapping`, `kinds` and `quotas` are JSON objects, sent as text."""

    model_config = ConfigDict(arbitrary_types_allowed=True)

    file: UploadFile
    dry_run: bool = False

    _from_json = field_validator("mapping", "kinds", "quotas", mode="before")(json_object)


@blueprint.post("/group-imports")
@requires(Permission.MANAGE_ALLOCATIONS)
@takes_up_to(uploads.MAX_REQUEST_BYTES)
@blueprint.input(GroupImportFields, location="files", arg_name="fields")
@blueprint.output(Started, 202)
def import_groups(festival: Festival, fields: GroupImportFields) -> Started:
    """Import groups with their contacts and quotas.

    The result counts the rows `created`, `updated`, `unchanged` and `refused`, with `problems`. It also lists what was
    `skipped`, `remarks`, and open `questions`. The refused rows are at its `download_url`.
    """
    options = GroupOptions(**{name: getattr(fields, name) for name in GroupOptions.model_fields})
    with uploads.receiving(festival, fields.file.stream, fields.file.filename) as upload:
        return Started(job_id=importing.start(festival, upload, options, fields.dry_run).id)
