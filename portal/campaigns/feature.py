"""What messages add to the application."""

from datetime import timedelta

from portal.accounts.jobs import JobAccess
from portal.accounts.permissions import Permission
from portal.campaigns import labels, lifecycle, messages, models, phones, receipts, sending, shift_notices, writing
from portal.core.mail.delivery import LastCheck
from portal.core.outbox.running import JobKind, Periodic
from portal.core.wiring import Listener, Tables
from portal.extra_fields.definitions import field_changed
from portal.messaging.resending import OnResend
from portal.passes.mailing import renew_links

DECLARATIONS = [
    Tables(models),
    JobKind(sending.JOB, writing.write_message, holds_only_ids=True),
    JobAccess(sending.JOB, Permission.MESSAGE_SECTION_PEOPLE),
    JobKind(phones.JOB, phones.deliver, allowed_when_closed=True, holds_only_ids=True),
    Periodic(sending.settle_all, every=timedelta(seconds=4)),
    Periodic(sending.pick_up_stranded, every=timedelta(minutes=1)),
    Periodic(phones.wake_if_stranded, every=timedelta(minutes=1)),
    Periodic(shift_notices.tell_those_due, every=timedelta(seconds=4)),
    Listener(field_changed, messages.follow_field),
    LastCheck(receipts.unwanted_mails),
    OnResend("my_messages.show", renew_links),
    *labels.DECLARATIONS,
    *lifecycle.DECLARATIONS,
]
