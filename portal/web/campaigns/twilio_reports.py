"""Where Twilio reports what has become of an SMS or a WhatsApp message."""

from flask import request
from flask.typing import ResponseReturnValue
from sqlalchemy import select

from portal.accounts.guard import public
from portal.campaigns import phones
from portal.campaigns.models import Delivery, Message
from portal.core.db.database import db
from portal.core.fields import tidy_line
from portal.core.http.urls import base_url, url_at
from portal.core.problems import forbidden
from portal.festivals.read_only import allowed_when_closed
from portal.messaging import twilio
from portal.web.kit.access import pages, without_csrf_token

blueprint = without_csrf_token(pages("twilio", under_festival=False))


@blueprint.post("/twilio/status/<int:id>")
@allowed_when_closed
@public
def status(id: int) -> ResponseReturnValue:
    """Twilio signs the address that it was given, which a proxy may have changed on the way here."""
    origin = db.session.scalar(select(Message.origin).join(Delivery).where(Delivery.id == id))
    given = url_at(origin or base_url(), "twilio.status", id=id)
    if not twilio.is_signed(given, request.form.items(multi=True), request.headers.get("X-Twilio-Signature", "")):
        raise forbidden()
    said = (tidy_line(request.form.get(name, "")) for name in ("MessageSid", "MessageStatus", "ErrorCode"))
    phones.take_report(id, *said)
    return "", 204
