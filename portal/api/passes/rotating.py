"""Giving someone a new link to their pass page."""

from portal.accounts.permissions import Permission
from portal.api.kit.access import requires, routes
from portal.api.passes.links import PassLinkOut
from portal.festivals.models import Festival
from portal.festivals.read_only import allowed_when_closed
from portal.participants.models import Participant
from portal.passes import pass_links

blueprint = routes("New pass link", tag="Desk")


@blueprint.post("/participants/<int:id>/pass-link/rotate")
@allowed_when_closed
@requires(Permission.MANAGE_CREDENTIALS)
@blueprint.output(PassLinkOut)
def rotate_pass_link(festival: Festival, id: int) -> PassLinkOut:
    person = Participant.get(festival.id, id)
    pass_links.end(person)
    return PassLinkOut(url=pass_links.url_of(person))
