import pytest
from sqlalchemy import update

from portal.campaigns.models import Delivery, SendStatus
from portal.core.db import work
from portal.core.db.database import db
from portal.core.mail.models import Mail, MailStatus
from portal.core.outbox.models import Job, JobStatus
from portal.jobs.runner import run_job
from tests.support.allocations import Mailbox
from tests.support.messages import draft
from tests.support.twilio import Twilio


class Box(Mailbox):
    """Also keeps the bytes as they came."""

    def __init__(self):
        super().__init__()
        self.raw = []

    async def handle_DATA(self, server, session, envelope):
        self.raw.append(envelope.content)
        return await super().handle_DATA(server, session, envelope)

    def texts(self):
        return {
            to: each.get_body("plain").get_content() for to, each in zip(self.recipients, self.messages, strict=True)
        }


@pytest.fixture
def box(app, fest, monkeypatch):
    with Box().open() as server:
        monkeypatch.setattr(app.extensions["settings"], "smtp_url", server.url)
        yield server
    # One sender takes all that waits, so what a test leaves would reach the next one's server.
    with app.app_context(), work.unit_of_work():
        db.session.execute(update(Mail).filter_by(status=MailStatus.QUEUED).values(status=MailStatus.KEPT))


@pytest.fixture
def twilio(app, fest, monkeypatch):
    with Twilio().open() as server:
        monkeypatch.setattr(app.extensions["settings"], "sms_url", server.url)
        yield server
    with app.app_context(), work.unit_of_work():
        db.session.execute(update(Delivery).filter_by(mail_id=None).values(status=SendStatus.FAILED, retry_at=None))
        db.session.execute(update(Job).filter_by(kind="phones").values(status=JobStatus.DONE))


@pytest.fixture
def queue(app, fest):
    """Sends a message as far as the queues, where it waits. Returns its path."""

    def queued(audience="everyone", **fields):
        path = f"messages/{draft(fest, audience, **fields)['id']}"
        job_id = fest.post(f"{path}/send")["job_id"]
        with app.app_context():
            while db.session.get_one(Job, job_id, populate_existing=True).status is JobStatus.QUEUED:
                run_job(job_id)
        return path

    return queued


@pytest.fixture
def crew(fest):
    """Ada and Bo of the Bar, and Cy, who has no address."""
    bar = fest.group()
    ada = fest.person("Ada Quill", email="ada@example.org", phone="+47 400 00 011", group_ids=[bar["id"]])
    bo = fest.person("Bo Berg", email="bo@example.org", phone="400 00 012", group_ids=[bar["id"]])
    return bar, ada, bo, fest.person("Cy Holm")
