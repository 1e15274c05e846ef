"""Printing badges."""

from portal.accounts.permissions import Permission
from portal.api.access import requires, routes
from portal.api.shapes import Started
from portal.badges import printing
from portal.festivals.models import Festival

blueprint = routes("Badges")


@blueprint.post("/badges")
@requires(Permission.PRINT_BADGES)
@blueprint.input(printing.PrintFields, arg_name="fields")
@blueprint.output(Started, 202)
def print_badges(festival: Festival, fields: printing.PrintFields) -> Started:
    return Started(job_id=printing.start(festival, fields).id)
