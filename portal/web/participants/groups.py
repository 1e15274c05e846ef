"""Groups."""

from collections.abc import Iterable

from flask import render_template
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core.i18n import labels
from portal.festivals.models import Festival
from portal.participants import groups
from portal.participants.models import Group
from portal.web.kit.access import pages, requires
from portal.web.kit.editors import Editor

blueprint = pages("groups")


@blueprint.get("/groups")
@requires(Permission.VIEW_PEOPLE)
def index(festival: Festival) -> ResponseReturnValue:
    return render_template(
        "participants/groups/index.html",
        groups=Group.all_of(festival.id, Group.name_key),
        sizes=groups.sizes(festival.id),
    )


Editor(
    "groups",
    Group,
    groups.GroupFields,
    "participants/groups/edit.html",
    groups.save,
    groups.delete,
    Permission.MANAGE_PEOPLE,
).register(blueprint)


def group_options(groups: Iterable[Group]) -> list[tuple[int, str]]:
    return [(group.id, f"{group.name} ({labels.label(group.kind)})") for group in groups]
