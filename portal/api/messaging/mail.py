"""The mail log."""

from datetime import datetime
from typing import Any

from pydantic import Field

from portal.accounts.permissions import Permission
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import Shape, Stamped, list_of, listed
from portal.core.mail import queueing
from portal.core.mail.models import MailStatus
from portal.festivals.models import Festival
from portal.messaging import log

blueprint = routes("Mail")


class MailOut(Stamped):
    participant_id: int | None
    recipient: str
    subject: str
    status: MailStatus
    attempts: int
    error: str | None
    sent_at: datetime | None


class MailedOut(Shape):
    mailed: int = Field(description="People without an address, and blocked ones, are left out.")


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
