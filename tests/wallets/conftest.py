from contextlib import closing

import pytest
from sqlalchemy import delete

from portal.core.db import work
from portal.core.db.database import db
from portal.core.outbox.models import Job
from portal.jobs.runner import run_waiting_jobs
from portal.wallets import updating
from portal.wallets.models import Watch
from tests.support.pages import Visitor
from tests.support.wallets import GoogleWallet, IPhone, PushService, write_keys


@pytest.fixture
def apple(tmp_path, monkeypatch):
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "root.pem"))
    with closing(PushService(tmp_path)) as service:
        yield service


@pytest.fixture
def google():
    with closing(GoogleWallet()) as service:
        yield service


@pytest.fixture
def wallets(app, apple, google, tmp_path, monkeypatch):
    """Sets both up, and gives a function that does what the workers do every few seconds. It counts its jobs."""
    for name, value in write_keys(tmp_path, apple.url, google.url).items():
        monkeypatch.setattr(app.extensions["settings"], name, value)

    def follow():
        with app.app_context():
            before = db.session.query(Job).filter_by(kind=updating.JOB).count()
            updating.start_those_due()
            run_waiting_jobs()
            jobs = db.session.query(Job).filter_by(kind=updating.JOB).order_by(Job.id).all()[before:]
            assert [job.error for job in jobs if job.status != "done"] == []
            return len(jobs)

    yield follow
    with app.app_context(), work.unit_of_work():
        db.session.execute(delete(Watch))


@pytest.fixture
def ada(fest, site):
    person = fest.person(affiliation="Bar")
    return person | {"page": fest.get(f"participants/{person['id']}/pass-link")["url"]}


@pytest.fixture
def iphone(app, wallets, ada, apple, tmp_path):
    """Holds Ada's pass, and has nothing left to be told."""
    client = Visitor(app).client
    phone = IPhone(client, client.get(f"{ada['page']}/wallet/apple.pkpass"), tmp_path)
    wallets()
    assert phone.register() == 201
    assert not phone.update()
    return phone
