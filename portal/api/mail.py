"""Passes and links by mail, and the mail log."""

from datetime import datetime
from typing import Any

from pydantic import Field

from portal.accounts.permissions import Permission
from portal.allocations import link_mail
from portal.allocations.models import Link
from portal.api.access import requires, routes
from portal.api.shapes import Shape, Stamped, list_of, listed
from portal.core.fields import Fields, Id
from portal.core.mail import queueing
from portal.core.mail.models import MailStatus
from portal.festivals.models import Festival
from portal.messaging import log
from portal.participants.models import Participant
from portal.passes import mailing, pass_links

blueprint = routes("Mail")


class MailOut(Stamped):
    participant_id: int | None
    recipient: str
    subject: str
    status: MailStatus
    attempts: int
    error: str | None
    sent_at: datetime | None


class RecipientsFields(Fields):
    participant_ids: list[Id] = Field(min_length=1)


class MailedOut(Shape):
    mailed: int = Field(description="People without an address, and blocked ones, are left out.")


class PassLinkOut(Shape):
    url: str


@blueprint.get("/mails")
@requires(Permission.SEND_MAIL)
@blueprint.input(log.MailQuery, location="query", arg_name="query")
@blueprint.output(list_of(MailOut))
def list_mails(festival: Festival, query: log.MailQuery) -> dict[str, Any]:
    page = log.find_mails(festival, query)
    return listed(page, page.rows)


@blueprint.post("/mails/<int:id>/resend")
@requires(Permission.SEND_MAIL)
@blueprint.output(MailOut)
def resend_mail(festival: Festival, id: int) -> MailOut:
    mail = log.get_mail(festival, id)
    queueing.resend(mail)
    return MailOut.model_validate(mail)


@blueprint.post("/passes/send")
@requires(Permission.SEND_MAIL)
@blueprint.input(RecipientsFields, arg_name="fields")
@blueprint.output(MailedOut)
def send_passes(festival: Festival, fields: RecipientsFields) -> MailedOut:
    ids = Participant.checked_ids(festival.id, fields.participant_ids, "participant_ids")
    return MailedOut(mailed=mailing.send_passes(festival, ids))


@blueprint.post("/allocation-links/<int:id>/send")
@requires(Permission.MANAGE_ALLOCATIONS)
@blueprint.output(MailedOut)
def send_link(festival: Festival, id: int) -> MailedOut:
    link_mail.send_link(festival, Link.get(festival.id, id))
    return MailedOut(mailed=1)


@blueprint.get("/participants/<int:id>/pass-link")
@requires(Permission.MANAGE_CREDENTIALS)
@blueprint.output(PassLinkOut)
def read_pass_link(festival: Festival, id: int) -> PassLinkOut:
    return PassLinkOut(url=pass_links.url_of(Participant.get(festival.id, id)))
