"""What the base adds to the application."""

from datetime import timedelta

from sqlalchemy.orm import Session

from portal.core import events
from portal.core.audit import capture, journal
from portal.core.audit import models as audit_models
from portal.core.db.database import DatabaseHook, Model
from portal.core.files import storage
from portal.core.http import idempotency, sent_forms
from portal.core.mail import delivery
from portal.core.mail import models as mail_models
from portal.core.outbox import models as outbox_models
from portal.core.outbox.running import JobKind, Periodic
from portal.core.wiring import Tables

DECLARATIONS = [
    Tables(audit_models),
    Tables(idempotency),
    Tables(sent_forms),
    Tables(mail_models),
    Tables(outbox_models),
    JobKind(delivery.JOB, delivery.deliver, allowed_when_closed=True, holds_only_ids=True),
    Periodic(delivery.wake_if_stranded, every=timedelta(minutes=1)),
    Periodic(delivery.remove_old_account_mail, every=timedelta(hours=1)),
    Periodic(storage.remove_expired, every=timedelta(hours=1)),
    Periodic(idempotency.remove_old_answers, every=timedelta(hours=1)),
    Periodic(sent_forms.remove_old_forms, every=timedelta(hours=1)),
    DatabaseHook(Session, "before_commit", events.announce_emitted),
    DatabaseHook(Session, "after_soft_rollback", events.forget_undone),
    DatabaseHook(Model, "after_insert", capture.note_insert),
    DatabaseHook(Model, "before_update", capture.note_update),
    DatabaseHook(Model, "before_delete", capture.note_delete),
    DatabaseHook(Session, "do_orm_execute", capture.note_statement),
    DatabaseHook(Session, "before_commit", journal.write_with_the_commit),
    DatabaseHook(Session, "after_soft_rollback", journal.forget_undone),
]
