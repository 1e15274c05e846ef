"""The mail log."""

from datetime import datetime
from typing import Any

from pydantic import Field

from portal.accounts.permissions import Permission
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import Shape, Stamped, list_of, listed
from portal.core.mail import pacing
from portal.core.mail.models import MailStatus
from portal.festivals.models import Festival
from portal.messaging import log, resending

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
    mailed: int = Field(description="People without an address, and blocked or cancelled ones, are left out.")


class ResentOut(Shape):
    resent: int
    left_out: int = Field(description="Those that cannot be sent, or that a later mail has taken the place of.")


class MailQueueOut(Shape):
    queued: int
    failed: int
    hindrance: str | None = Field(description="Why the queued mails are waiting, if the mail server holds them up.")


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
    """Sends a mail again, to its reader's present address. If it had gone to another, the answer is a new mail."""
    return MailOut.model_validate(resending.resend(festival, log.get_mail(festival, id)))


@blueprint.post("/mails/resend-failed")
@requires(Permission.SEND_MAIL)
@blueprint.output(ResentOut)
def resend_failed_mails(festival: Festival) -> ResentOut:
    return ResentOut.model_validate(resending.resend_failed(festival))


@blueprint.get("/mail-queue")
@requires(Permission.SEND_MAIL)
@blueprint.output(MailQueueOut)
def get_mail_queue(festival: Festival) -> MailQueueOut:
    counts = log.count_by_status(festival)
    queued, failed = counts[MailStatus.QUEUED], counts[MailStatus.FAILED]
    return MailQueueOut(queued=queued, failed=failed, hindrance=pacing.hindrance() if queued else None)
