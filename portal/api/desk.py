"""What is done for people at a desk: hand-overs, a new pass link, and groups for many at once."""

from pydantic import Field

from portal.accounts.permissions import Permission, current_actor
from portal.api.access import requires, routes
from portal.api.mail import PassLinkOut
from portal.api.shapes import Started
from portal.core import clock, work
from portal.core.fields import Fields, Id
from portal.festivals.models import Festival
from portal.festivals.read_only import allowed_when_closed
from portal.participants import members
from portal.participants.models import Group, Participant
from portal.passes import pass_links
from portal.scanning import desk
from portal.scanning.answers import ScanAnswer
from portal.scanning.requests import ScanFields

blueprint = routes("Desk")


class HandOverFields(ScanFields):
    identifier: str = Field("", description="Not used: the person is in the address.")


class MembersFields(Fields):
    add: list[Id] = Field(default_factory=list, description="Participants who join.")
    remove: list[Id] = Field(default_factory=list, description="Participants who leave.")


@blueprint.post("/participants/<int:id>/hand-over")
@requires(Permission.MANAGE_CREDENTIALS)
@blueprint.input(HandOverFields, arg_name="fields")
@blueprint.output(ScanAnswer)
def hand_over(festival: Festival, id: int, fields: HandOverFields) -> ScanAnswer:
    """Hand over or take back items at the accreditation desk.

    It is decided and logged like a scan.
    """
    return desk.hand_over(festival, Participant.get(festival.id, id), fields, current_actor().user_id, clock.now())


@blueprint.post("/participants/<int:id>/pass-link/rotate")
@allowed_when_closed
@requires(Permission.MANAGE_CREDENTIALS)
@blueprint.output(PassLinkOut)
def rotate_pass_link(festival: Festival, id: int) -> PassLinkOut:
    person = Participant.get(festival.id, id)
    pass_links.end(person)
    return PassLinkOut(url=pass_links.url_of(person))


@blueprint.post("/groups/<int:id>/members")
@requires(Permission.MANAGE_PEOPLE)
@blueprint.input(MembersFields, arg_name="fields")
@blueprint.output(Started)
def change_members(festival: Festival, id: int, fields: MembersFields) -> Started:
    """Add many to a group, or take many out."""
    group = Group.get(festival.id, id)
    joining, leaving = (Participant.checked_ids(festival.id, getattr(fields, name), name) for name in ("add", "remove"))
    members.remove(group, leaving)
    members.add(festival.id, [(participant_id, group.id) for participant_id in joining])
    return Started(job_id=work.settle())
