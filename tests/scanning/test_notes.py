"""What a scan said is stored as a code and values, and is worded for each reader."""

import pytest
from sqlalchemy import select, update
from sqlalchemy.exc import IntegrityError

from portal.core.db import work
from portal.core.db.database import db
from portal.offline.models import Conflict
from portal.scanning import messages
from portal.scanning.models import Scan
from tests.support import offline


def stored(app, model, **which):
    with app.app_context():
        return db.session.scalars(select(model).filter_by(**which)).one()


@pytest.fixture
def tent(fest):
    """A counter where Ada has had her one T-shirt, on Friday at noon."""
    shirt, ada = fest.item("Shirt", "one_time"), fest.person()
    fest.give(ada, shirt)
    counter = fest.dispenser(shirt, name="Tent")
    fest.scan(counter, ada)
    return counter, ada


@pytest.fixture
def without_parsing(monkeypatch):
    monkeypatch.setattr(messages, "reworded", lambda message: pytest.fail(f"{message!r} was parsed."))


def test_note_is_stored_beside_its_english(app, fest, tent, at):
    at("Sat 09:00")
    scan = stored(app, Scan, id=fest.scan(*tent)["scan_id"])
    note = {"code": "already_collected", "text": "Tent", "time": "12:00", "day": "2027-07-16"}
    assert (scan.note, scan.items[0]["note"]) == (note, note)
    assert scan.message == "Collected at Fri 16 Jul 12:00 at Tent"


def test_answer_has_a_message_and_no_note(fest, tent):
    answer = fest.scan(*tent)
    assert answer["message"] == "Collected at 12:00 at Tent"
    assert "note" not in {*answer, *answer["items"][0], *fest.get(f"scans/{answer['scan_id']}")}


def test_new_scan_is_read_in_another_language_without_parsing(fest, tent, organiser, at, without_parsing):
    at("Sat 09:00")
    scan_id = fest.scan(*tent, nonce="again")["scan_id"]
    organiser.client.headers["Accept-Language"] = fest.client.headers["Accept-Language"] = "de"
    assert organiser.get(f"{fest.pages}/scans/{scan_id}").words.count("Abgeholt: Fr., 16. Juli 12:00, Tent") == 2
    assert fest.scan(*tent, nonce="again")["message"] == "Abgeholt: Fr., 16. Juli 12:00, Tent"


def test_new_conflict_is_read_in_another_language_without_parsing(fest, tent, organiser, without_parsing):
    counter, ada = tent
    fest.patch(f"credentials/{ada['credentials'][0]['id']}", status="suspended", status_reason="Lent")
    offline.sync(fest, counter, offline.row(ada))
    organiser.client.headers["Accept-Language"] = "de"
    assert "Badge pausiert: Lent" in organiser.get(f"{fest.pages}/conflicts").words


def test_scan_from_before_notes_is_still_read_in_another_language(app, fest, tent, organiser):
    scan_id = fest.scan(*tent)["scan_id"]
    with app.app_context(), work.unit_of_work():
        db.session.execute(update(Scan).filter_by(id=scan_id).values(note=None))
    organiser.client.headers["Accept-Language"] = "de"
    assert "Abgeholt: 12:00, Tent" in organiser.get(f"{fest.pages}/scans").words


def test_note_cannot_be_rewritten(app, fest, tent):
    rewritten = update(Scan).filter_by(id=fest.scan(*tent)["scan_id"]).values(note={"code": "valid"})
    with app.app_context(), pytest.raises(IntegrityError, match="append-only"), work.unit_of_work():
        db.session.execute(rewritten)


def test_erasure_blanks_the_notes_that_quote_an_organiser(app, fest, tent, at):
    counter, ada = tent
    fest.patch(f"credentials/{ada['credentials'][0]['id']}", status="suspended", status_reason="Lent to Bo")
    scan_id = fest.scan(counter, ada)["scan_id"]
    offline.sync(fest, counter, offline.row(ada))
    assert stored(app, Conflict, festival_id=fest.id).note["text"] == stored(app, Scan, id=scan_id).note["text"]
    fest.post(f"participants/{ada['id']}/erase", confirm=True)
    assert (stored(app, Conflict, festival_id=fest.id).note, stored(app, Scan, id=scan_id).note) == (None, None)
