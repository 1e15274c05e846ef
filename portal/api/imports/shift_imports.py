"""Importing a shift plan."""

from apiflask.fields import UploadFile
from pydantic import ConfigDict

from portal.accounts.permissions import Permission
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import Started
from portal.core.http.body_limits import takes_up_to
from portal.festivals.models import Festival
from portal.imports import uploads
from portal.imports.shifts import importing
from portal.imports.shifts.reading import PlanOptions

blueprint = routes("Shift plans")


class ShiftImportFields(PlanOptions):
    model_config = ConfigDict(arbitrary_types_allowed=True)

    file: UploadFile
    dry_run: bool = False


@blueprint.post("/shift-imports")
@requires(Permission.MANAGE_SHIFTS)
@takes_up_to(uploads.MAX_REQUEST_BYTES)
@blueprint.input(ShiftImportFields, location="files", arg_name="fields")
@blueprint.output(Started, 202)
def import_shift_plan(festival: Festival, fields: ShiftImportFields) -> Started:
    """Import a shift plan.

    The result counts new `shifts`, `assignments` and `people`, and rows `unchanged` or `refused`, with `problems`.
    """
    options = PlanOptions(date_order=fields.date_order, add_people=fields.add_people)
    with uploads.receiving(festival, fields.file.stream, fields.file.filename) as upload:
        return Started(job_id=importing.start(festival, upload, options, fields.dry_run).id)
