"""A job that was queued before an upgrade runs after it. Every name and payload here is as a release wrote it."""

import io
import json

import pytest
from redis import Redis
from rq import Queue, SimpleWorker
from sqlalchemy import select

from portal.core import wiring
from portal.core.db import work
from portal.core.db.database import db
from portal.core.files import storage
from portal.core.mail.models import Mail
from portal.core.outbox.models import Job
from portal.core.outbox.running import JobKind
from portal.core.security.keys import seal
from portal.imports.models import Upload
from portal.wallets.models import Watch
from tests.support.badges import image
from tests.support.bombs import zipped
from tests.support.cast import SAMPLES
from tests.support.registration import add_form
from tests.support.shifts import add_shift

pytestmark = pytest.mark.sqlite_only

OF_NO_FESTIVAL = {"phones", "password_reset", "form_waitlist", "shift_waitlist"}
KINDS = {}


def kind(make):
    """`make` is named after the kind. It returns the payload, and a part of the result."""
    KINDS[make.__name__.removesuffix("_job")] = make
    return make


def stored(fest, content):
    with fest.app.app_context():
        return storage.store("temporary", io.BytesIO(content))


def upload(fest, sample):
    record = Upload(festival_id=fest.id, file=stored(fest, (SAMPLES / sample).read_bytes()), file_name=sample)
    with fest.app.app_context(), work.unit_of_work():
        db.session.add(record)
    return record.id


@kind
def badges_job(fest, ada):
    which = {"participant_ids": [ada["id"]], "participant_type": None, "group_id": None, "only": "all", "sort": None}
    return which | {"template_id": None, "sheet": "single", "bleed": 0.0, "start_at": 1, "backs": True}, {"printed": 1}


@kind
def briefing_job(fest, ada):
    briefing = fest.post("briefings", name="Welcome", blocks=[{"type": "code"}], audience={"everyone": True})
    fest.post(f"briefings/{briefing['id']}/send")
    return {"briefing_id": briefing["id"]}, {"people": 1}


@kind
def cancellations_job(fest, ada):
    fest.post(f"participants/{ada['id']}/cancel")
    return {}, {"cancelled": 1}


@kind
def wallet_updates_job(fest, ada):
    with fest.app.app_context(), work.unit_of_work():
        db.session.add(Watch(festival_id=fest.id))
    return {}, {"told": 0}


@kind
def erasure_job(fest, ada):
    return {}, {"erased": 1}


@kind
def extra_fields_job(fest, ada):
    fest.patch(f"participants/{ada['id']}", fields={"Diet": "Vegan"})
    return {}, {"people": 1}


@kind
def evaluation_job(fest, ada):
    return {"participant_ids": [ada["id"]], "item_ids": None}, {"evaluated": 1}


@kind
def form_waitlist_job(fest, ada):
    return {"form_id": add_form(fest)["id"]}, {}


@kind
def import_job(fest, ada):
    options = {"participant_type": None, "mapping": {}, "types": {}, "encoding": None, "sheet": None}
    return {"upload_id": upload(fest, "only-names.txt"), "options": options, "dry_run": False}, {"refused": 0}


@kind
def message_job(fest, ada):
    message = fest.post("messages", subject="Storm", body="Go inside.", audience={"everyone": True})
    fest.post(f"messages/{message['id']}/send")
    return {"message_id": message["id"]}, {"recipients": 1}


@kind
def phones_job(fest, ada):
    return {}, {"sent": 0}


@kind
def mail_job(fest, ada):
    fest.post("passes/send", participant_ids=[ada["id"]])
    with fest.app.app_context():
        return {"mail_ids": [db.session.scalars(select(Mail.id).filter_by(festival_id=fest.id)).one()]}, {"sent": 0}


@kind
def mailing_job(fest, ada):
    return {"participant_ids": [ada["id"]], "origin": "http://localhost"}, {"mails": 1}


@kind
def migration_job(fest, ada):
    ids = [upload(fest, f"levels/{name}.csv") for name in ("accreditations", "levels", "lists")]
    options = {"highest_rank": "largest", "participant_type": None, "keep_missing": False, "source_festival": None}
    options |= {"date_order": None, "encoding": None}
    return {"upload_ids": ids, "options": options, "dry_run": False}, {"dry_run": False}


@kind
def paper_list_job(fest, ada):
    lunch = fest.item()
    fest.give(ada, lunch)
    return {"checkpoint_id": fest.dispenser(lunch)["id"], "day": "2027-07-16"}, {"people": 1}


@kind
def password_reset_job(fest, ada):
    letter = {"subject": "Reset", "text": "Once", "button": "Choose", "url": "http://localhost/", "sender": "Stagedoor"}
    letter |= {"reply_to": None, "colour": "#6437d9", "logo": None, "language": "en"}
    parts = {"for": [fest.owner.email, f"token of {fest.id}"], "letter": letter}
    with fest.app.app_context():
        return {name: seal(json.dumps(part)).decode() for name, part in parts.items()}, {}


@kind
def photos_job(fest, ada):
    return {"file": stored(fest, zipped({"Ada Quill.png": image()}))}, {"unmatched": [], "refused": []}


@kind
def shift_import_job(fest, ada):
    options = {"date_order": None, "add_people": True}
    return {"upload_id": upload(fest, "shift-plan.csv"), "options": options, "dry_run": False}, {"assignments": 3}


@kind
def group_import_job(fest, ada):
    options = {"mapping": {"Band": "performance"}, "kind": None, "kinds": {}}
    return {"upload_id": upload(fest, "acts.csv"), "options": options, "dry_run": False}, {"created": 3}


@kind
def shift_waitlist_job(fest, ada):
    return {"shift_id": add_shift(fest)["id"]}, {}


def run_as_queued(app, redis_url, queue_name, function, argument):
    client = Redis.from_url(f"{redis_url}?db=8")
    queue = Queue(queue_name, connection=client, serializer="json")
    queued = queue.enqueue_call(function, (argument,))
    with app.app_context():
        SimpleWorker([queue], connection=client, serializer="json").execute_job(
            queue.dequeue_any([queue], None, connection=client, serializer="json")[0], queue
        )
    assert queued.get_status() == "finished"


def test_every_kind_of_job_has_its_payload_here(app):
    assert set(KINDS) == {each.name for each in wiring.declared(JobKind)}


@pytest.mark.parametrize("name", KINDS)
def test_job_that_a_release_queued_is_done(name, app, fest, redis_url):
    payload, result = KINDS[name](fest, fest.person(email="ada@example.org"))
    author = {"door": "api", "user_id": None, "via": None, "via_id": None}
    job = Job(kind=name, festival_id=None if name in OF_NO_FESTIVAL else fest.id, payload=payload, author=author)
    with app.app_context(), work.unit_of_work():
        job.lane = "long"
        db.session.add(job)
    run_as_queued(app, redis_url, "stagedoor-long", "portal.jobs.runner.run_job", job.id)
    with app.app_context():
        done = db.session.get_one(Job, job.id)
        assert (done.status, done.error) == ("done", None)
        assert result.items() <= done.result.items()


def test_wake_up_that_a_release_queued_for_a_webhook_is_taken(app, redis_url):
    run_as_queued(app, redis_url, "stagedoor-short", "portal.webhooks.sender.start", 999_999_999)
