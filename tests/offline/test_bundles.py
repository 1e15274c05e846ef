import json

import pytest
from sqlalchemy import func, select, update

from portal.core.db.database import db, is_sqlite
from portal.credentials.models import Credential
from portal.offline import changes
from portal.offline.models import Change
from portal.participants.models import Participant
from tests.support.offline import bundle
from tests.support.portraits import give_photo
from tests.support.shifts import assign, times, work


@pytest.fixture
def catering(fest):
    lunch = fest.item(per_day=True)
    fest.rule(lunch, quantity=2)
    return fest.dispenser(lunch)


def names(sent):
    return [person["name"] for person in sent["participants"]]


def test_bundle_is_compressed_and_holds_no_code_email_or_phone(fest, catering):
    ada = fest.person(email="ada@example.org", phone="+4790000000", fields={"diet": "no nuts"})
    response = fest.client.get(f"{fest.prefix}/checkpoints/{catering['id']}/offline-bundle")
    assert response.headers["Content-Encoding"] == "gzip"
    assert names(response.json()) == ["Ada Quill"]
    assert response.json()["valid_until"] == "2027-07-18T04:00:00Z"
    for secret in (ada["code"].lower(), "example.org", "4790000000", "no nuts"):
        assert secret not in response.text.lower()
    plain = fest.client.get(response.url, headers={"Accept-Encoding": "identity"})
    assert "Content-Encoding" not in plain.headers
    assert plain.json() == response.json()


def test_privacy_level_applies_and_a_change_of_it_replaces_the_bundle(fest, catering):
    fest.person("Jane Doe", affiliation="Bar")
    full = bundle(fest, catering)
    fest.patch("", settings={"pii_level": "masked"})
    masked = bundle(fest, catering, full)
    assert (masked["whole"], names(masked)) == (True, ["J. D***"])
    assert "jane" not in json.dumps(masked).lower()
    fest.patch("", settings={"pii_level": "none"})
    assert set(bundle(fest, catering, masked)["participants"][0]) == {"id", "credentials", "holdings"}


def test_changes_hold_whoever_changed_and_nobody_else(fest, owner, catering):
    ada, bo = fest.person(), fest.person("Bo Tarn")
    [lunch_id] = catering["entitlement_item_ids"]
    last = bundle(fest, catering)
    for change, expected in [
        (lambda: None, []),
        (lambda: owner.festival().person("Of another festival"), []),
        (lambda: fest.scan(catering, ada, nonce="one"), ["Ada Quill"]),
        (lambda: fest.post(f"scans/{fest.all('scans')[0]['id']}/undo"), ["Ada Quill"]),
        (lambda: fest.give(bo, {"id": lunch_id}), ["Bo Tarn"]),
        (lambda: fest.post(f"credentials/{bo['credentials'][0]['id']}/replace", reason="lost"), ["Bo Tarn"]),
        (lambda: fest.patch(f"participants/{ada['id']}", status="blocked"), ["Ada Quill"]),
        (lambda: fest.import_list("Name\nCy Vale\nDi Moor\n"), ["Cy Vale", "Di Moor"]),
    ]:
        change()
        last = bundle(fest, catering, last)
        assert (last["whole"], names(last)) == (False, expected)


def test_deleted_person_is_removed_and_their_badge_stays_known_as_revoked(fest, catering):
    ada = fest.person()
    before = bundle(fest, catering)
    fest.delete(f"participants/{ada['id']}")
    for sent in (bundle(fest, catering, before), bundle(fest, catering)):
        [removed] = sent["removed"]
        assert (sent["participants"], removed["id"], removed["credentials"][0]["status"]) == ([], ada["id"], "revoked")
        assert "Quill" not in json.dumps(sent)


def test_unknown_or_stale_cursor_gets_everyone(fest, catering, monkeypatch):
    fest.person()
    view, change_id, writer = bundle(fest, catering)["cursor"].split(".")
    elsewhere = bundle(fest, fest.dispenser())["cursor"]
    current = bundle(fest, catering)["cursor"]
    future = f"{current.split('.')[0]}.{int(change_id) + 10**6}.{writer}"
    for cursor in ("", "nonsense", "\x00", "9" * 5000, f"{view}.{change_id}.{writer}", elsewhere, future):
        sent = bundle(fest, catering, {"cursor": cursor})
        assert (sent["whole"], names(sent)) == (True, ["Ada Quill"])
    monkeypatch.setattr(changes, "REACH", 1)
    fest.person("Bo Tarn")
    assert bundle(fest, catering, {"cursor": current})["whole"]


def test_old_changes_are_forgotten(app, fest, catering, monkeypatch):
    def oldest():
        with app.app_context():
            return db.session.scalar(select(func.min(Change.id)))

    fest.import_list("Name\nCy Vale\nDi Moor\nEd Fen\n")
    before = oldest()
    monkeypatch.setattr(changes, "REACH", 2)
    last = bundle(fest, catering)
    fest.patch(f"participants/{fest.all('participants')[0]['id']}", role="Cook")
    with app.app_context():
        changes.forget_old()
    assert oldest() > before
    assert len(bundle(fest, catering, last)["participants"]) == 1


def test_change_that_commits_after_a_later_one_is_not_missed(app, fest, catering):
    ada, bo = fest.person(), fest.person("Bo Tarn")
    last = bundle(fest, catering)
    with app.app_context():
        engine, one_writer = db.engine, is_sqlite()
    with engine.begin() as slow:
        slow.execute(update(Credential).filter_by(participant_id=ada["id"]).values(status="lost"))
        if not one_writer:
            with engine.begin() as quick:
                quick.execute(update(Participant).filter_by(id=bo["id"]).values(role="Cook"))
        last = bundle(fest, catering, last)
        assert "Ada Quill" not in names(last)
    assert "Ada Quill" in names(bundle(fest, catering, last))


def test_shifts_are_sent_where_they_are_shown_and_follow_each_change(fest, catering):
    def titles(sent):
        return [[sent["shifts"][place]["title"] for place in each.get("shifts", [])] for each in sent["participants"]]

    ada, bo, gate = fest.person(), fest.person("Bo Tarn"), fest.gate(None, show_shifts=True)
    work(fest, ada, "Thu 10:00", 4, title="Over")
    shift = work(fest, ada, "Fri 10:00", 4)
    last = bundle(fest, gate)
    assert (titles(last), titles(bundle(fest, catering))) == ([["Bar"], []], [[], []])
    for change, expected in [
        (lambda: assign(fest, shift, bo), [["Bar"]]),
        (lambda: fest.patch(f"shifts/{shift['id']}", title="Tap", **times("Sat 10:00", 2)), [["Tap"], ["Tap"]]),
        (lambda: fest.delete(f"shifts/{shift['id']}"), [[], []]),
    ]:
        change()
        last = bundle(fest, gate, last)
        assert (last["whole"], titles(last)) == (False, expected)


@pytest.mark.sqlite_only
@pytest.mark.parametrize(
    ("level", "parts"),
    [("full", {"photo", "shifts", "block_line"}), ("masked", {"shifts", "block_line"}), ("none", set())],
)
def test_photos_shifts_and_a_blocks_line_follow_the_privacy_level(fest, level, parts):
    ada, gate = fest.person(), fest.gate(None, show_shifts=True)
    give_photo(fest.app, fest, ada)
    work(fest, ada, "Fri 10:00", 4)
    fest.post(f"participants/{ada['id']}/block", reason="A private matter", instruction="Call security")
    fest.patch("", settings={"pii_level": level})
    sent = bundle(fest, gate)
    assert {"photo", "shifts", "block_line"} & set(sent["participants"][0]) == parts
    assert "private matter" not in json.dumps(sent)


def test_entry_of_someone_merged_away_is_the_survivors(fest, site):
    ada, twin, gate = fest.person(), fest.person("Ada Quil"), fest.gate(site, reentry="once")
    fest.scan(gate, twin)
    fest.post(f"participants/{ada['id']}/merge", duplicate_id=twin["id"])
    [survivor] = bundle(fest, gate)["participants"]
    assert survivor["last_entry"]["place"] == "Stage door"
