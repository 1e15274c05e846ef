"""Changing who is in a group, for many at once."""

from pydantic import Field

from portal.accounts.permissions import Permission
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import Started
from portal.core.db import work
from portal.core.fields import Fields, Id
from portal.festivals.models import Festival
from portal.participants import members
from portal.participants.models import Group, Participant

blueprint = routes("Group members", tag="Desk")


class MembersFields(Fields):
    add: list[Id] = Field(default_factory=list, description="Participants who join.")
    remove: list[Id] = Field(default_factory=list, description="Participants who leave.")


@blueprint.post("/groups/<int:id>/members")
@requires(Permission.MANAGE_PEOPLE)
@blueprint.input(MembersFields, arg_name="fields")
@blueprint.output(Started)
def change_members(festival: Festival, id: int, fields: MembersFields) -> Started:
    """Add many to a group, or take many out."""
    group = Group.get(festival.id, id)
    joining, leaving = (Participant.checked_ids(festival.id, getattr(fields, name), name) for name in ("add", "remove"))
    members.change(group, joining, leaving)
    return Started(job_id=work.settle())
