"""The festival's own crowd types, and those that most festivals have, ready to be added."""

from flask import render_template
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.festivals.models import Festival
from portal.imports.people import usual_crowd_types
from portal.participants import crowd_types, groups
from portal.web.kit.access import pages, requires

blueprint = pages("crowd_types")


@blueprint.get("/crowd-types")
@requires(Permission.VIEW_PEOPLE)
def index(festival: Festival) -> ResponseReturnValue:
    own, ready = crowd_types.of_festival(festival), usual_crowd_types.missing(festival)
    return render_template("participants/crowd_types/index.html", own=own, ready=ready, sizes=groups.sizes(festival.id))
