"""A scan that has to wait for a change to its person is decided from what that change left."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import text

from portal.core.db import work
from portal.core.db.database import db
from portal.festivals.models import Festival
from portal.participants import cancelling, merging
from portal.participants.models import Participant
from portal.privacy import erasing
from tests.support.waiting import wait_until

_WAITING = text("SELECT count(*) FROM pg_locks WHERE NOT granted")


@pytest.fixture
def scan_during(app, fest, database_url):
    if database_url is None:
        pytest.skip("On SQLite a scan takes the one lock before it reads anything.")

    def scan(change, checkpoint, person, **fields):
        with ThreadPoolExecutor(1) as gate:
            with app.test_request_context(), work.unit_of_work():
                change(db.session.get_one(Festival, fest.id), Participant.get(fest.id, person["id"]))
                answer = gate.submit(fest.scan, checkpoint, person, **fields)
                wait_until(lambda: db.session.scalar(_WAITING))
            return answer.result()

    return scan


@pytest.fixture
def stall(fest):
    shirt = fest.item("Shirt", "one_time")
    fest.rule(shirt)
    return fest.dispenser(shirt)


@pytest.mark.parametrize("status", ["active", "suspended"])
def test_scan_during_an_erasure_keeps_no_note(fest, stall, scan_during, status):
    ada = fest.person()
    fest.patch(f"credentials/{ada['credentials'][0]['id']}", status=status, status_reason="Zwicky was rude")

    def erase(festival, person):
        erasing.erase_person(festival, person, erasing.EraseFields(confirm=True))

    assert scan_during(erase, stall, ada, notes="For Zwicky")["reason"] == "unknown_credential"
    assert "Zwicky" not in str([fest.all("scans"), fest.get(f"participants/{ada['id']}/data")])


def test_scan_during_a_merge_is_the_survivors(fest, stall, scan_during):
    ada, twin = fest.person(), fest.person()
    answer = scan_during(lambda festival, person: merging.merge(festival, ada["id"], person.id), stall, twin)
    assert (answer["result"], answer["participant"]["id"]) == ("granted", ada["id"])
    assert fest.scan(stall, ada)["reason"] == "already_collected"


def test_scan_during_a_cancellation_is_refused_with_its_reason(fest, stall, scan_during):
    answer = scan_during(
        lambda festival, person: cancelling.cancel_many(festival, {person.id: "Ill"}), stall, fest.person()
    )
    assert (answer["reason"], "Ill" in answer["message"]) == ("credential_revoked", True)
