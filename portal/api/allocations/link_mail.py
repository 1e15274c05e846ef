"""Mailing a tour manager's link."""

from portal.accounts.permissions import Permission
from portal.allocations import link_mail
from portal.allocations.models import AllocationLink
from portal.api.kit.access import requires, routes
from portal.api.messaging.mail import MailedOut
from portal.festivals.models import Festival

blueprint = routes("Link mail", tag="Mail")


@blueprint.post("/allocation-links/<int:id>/send")
@requires(Permission.MANAGE_ALLOCATIONS)
@blueprint.output(MailedOut)
def send_link(festival: Festival, id: int) -> MailedOut:
    link_mail.send_link(festival, AllocationLink.get(festival.id, id))
    return MailedOut(mailed=1)
