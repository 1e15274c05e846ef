"""Importing a shift plan."""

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
from portal.imports.shifts import importing
from portal.imports.shifts.reading import PlanOptions

blueprint = routes("Shift plans")


class ShiftImportFields(PlanOptions):
    """`mapping` is a JSON object, sent as text."""

    model_config = ConfigDict(arbitrary_types_allowed=True)

    file: UploadFile
    dry_run: bool = False

    @field_validator("mapping", mode="before")
    @classmethod
    def _from_json(cls, text: Any) -> Any:
        try:
            return json.loads(text or "{}")
        except (ValueError, RecursionError):
            raise ValueError(_("Give a JSON object.")) from None


@blueprint.post("/shift-imports")
@requires(Permission.MANAGE_SHIFTS)
@takes_up_to(uploads.MAX_REQUEST_BYTES)
@blueprint.input(ShiftImportFields, location="files", arg_name="fields")
@blueprint.output(Started, 202)
def import_shift_plan(festival: Festival, fields: ShiftImportFields) -> Started:
    """Import a shift plan.

    The result counts new `shifts`, `assignments` and `people`, and rows `unchanged` or `refused`, with `problems`.
    It also lists what was `skipped`, `remarks`, and open `questions`. The refused rows are at its `download_url`.
    """
    options = PlanOptions(**{name: getattr(fields, name) for name in PlanOptions.model_fields})
    with uploads.receiving(festival, fields.file.stream, fields.file.filename) as upload:
        return Started(job_id=importing.start(festival, upload, options, fields.dry_run).id)
