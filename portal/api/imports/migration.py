"""Migration from a level-based system."""

import typing

from apiflask.fields import UploadFile
from pydantic import ConfigDict, Field, field_validator

from portal.accounts.permissions import Permission
from portal.api.imports.lists import json_object
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import Started
from portal.core.http.body_limits import takes_up_to
from portal.festivals.models import Festival
from portal.imports import uploads
from portal.imports.levels import migrating
from portal.imports.levels.options import MigrationOptions

blueprint = routes("Migration")


class MigrationFields(MigrationOptions):
    """`tables`, `mapping` and `statuses` are JSON objects, sent as text."""

    model_config = ConfigDict(arbitrary_types_allowed=True)

    # APIFlask knows a list of files only by this spelling.
    file: typing.List[UploadFile] = Field(description="A workbook, or up to ten CSV files.")  # noqa: UP006
    dry_run: bool = False

    _from_json = field_validator("tables", "mapping", "statuses", mode="before")(json_object)


@blueprint.post("/migrations")
@requires(Permission.MANAGE_INTEGRATIONS)
@takes_up_to(uploads.MAX_REQUEST_BYTES)
@blueprint.input(MigrationFields, location="files", arg_name="fields")
@blueprint.output(Started, 202)
def migrate_levels(festival: Festival, fields: MigrationFields) -> Started:
    """Migrate levels, accreditations and lists.

    Files with a mistake are refused at once, unless `skip_refused`. The job's result has `changes`, a
    `comparison` of counts, and what became of the rows of each of the `files`.
    """
    sources = migrating.sources_from((file.filename, file.stream) for file in fields.file)
    options = MigrationOptions(**{name: getattr(fields, name) for name in MigrationOptions.model_fields})
    return Started(job_id=migrating.start(festival, sources, options, fields.dry_run).id)
