"""Mailing tour managers' links."""

from pydantic import Field

from portal.accounts.permissions import Permission
from portal.allocations import link_mail, links
from portal.allocations.models import AllocationLink
from portal.api.kit.access import requires, routes
from portal.api.messaging.mail import MailedOut
from portal.core.fields import Id
from portal.festivals.models import Festival

blueprint = routes("Link mail", tag="Mail")

_MOST = 1000


class SendLinksFields(links.LinkTerms):
    group_ids: list[Id] | None = Field(
        None, max_length=_MOST, description="If absent, the first 1,000 groups whose contact has not had a link."
    )


@blueprint.post("/allocation-links/send")
@requires(Permission.MANAGE_ALLOCATIONS)
@blueprint.input(SendLinksFields, arg_name="fields")
@blueprint.output(MailedOut)
def send_links(festival: Festival, fields: SendLinksFields) -> MailedOut:
    """Make and mail many groups' links.

    A group that has no working link gets one on these terms.
    """
    group_ids = link_mail.still_to_send(festival)[:_MOST] if fields.group_ids is None else fields.group_ids
    terms = links.LinkTerms.model_validate(fields.model_dump())
    return MailedOut(mailed=link_mail.send_links(festival, group_ids, terms))


@blueprint.post("/allocation-links/<int:id>/send")
@requires(Permission.MANAGE_ALLOCATIONS)
@blueprint.output(MailedOut)
def send_link(festival: Festival, id: int) -> MailedOut:
    link_mail.send_link(festival, AllocationLink.get(festival.id, id))
    return MailedOut(mailed=1)
