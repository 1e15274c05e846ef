"""Reading and mailing the links to pass pages."""

from pydantic import Field

from portal.accounts.permissions import Permission
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import Shape
from portal.api.messaging.mail import MailedOut
from portal.core.fields import Fields, Id
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.passes import mailing, pass_links

blueprint = routes("Pass links", tag="Mail")


class RecipientsFields(Fields):
    participant_ids: list[Id] = Field(min_length=1)


class PassLinkOut(Shape):
    url: str


@blueprint.post("/passes/send")
@requires(Permission.SEND_MAIL)
@blueprint.input(RecipientsFields, arg_name="fields")
@blueprint.output(MailedOut)
def send_passes(festival: Festival, fields: RecipientsFields) -> MailedOut:
    ids = Participant.checked_ids(festival.id, fields.participant_ids, "participant_ids")
    return MailedOut(mailed=mailing.send_passes(festival, ids))


@blueprint.get("/participants/<int:id>/pass-link")
@requires(Permission.MANAGE_CREDENTIALS)
@blueprint.output(PassLinkOut)
def read_pass_link(festival: Festival, id: int) -> PassLinkOut:
    return PassLinkOut(url=pass_links.url_of(Participant.get(festival.id, id)))
