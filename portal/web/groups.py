"""Groups."""

from flask import render_template
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.festivals.models import Festival
from portal.participants import groups
from portal.participants.models import Group
from portal.web.access import pages, requires
from portal.web.editors import Editor

blueprint = pages("groups", section="People")


@blueprint.get("/groups")
@requires(Permission.VIEW_PEOPLE)
def index(festival: Festival) -> ResponseReturnValue:
    return render_template(
        "groups/index.html", groups=Group.all_of(festival.id, Group.name_key), sizes=groups.sizes(festival.id)
    )


Editor(
    "groups", Group, groups.GroupFields, "groups/edit.html", groups.save, groups.delete, Permission.MANAGE_PEOPLE
).register(blueprint)
