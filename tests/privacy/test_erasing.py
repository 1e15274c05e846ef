"""Exporting and erasing people."""

import io
import json
import zipfile

import pytest
from sqlalchemy import func, select, text
from sqlalchemy.exc import IntegrityError

from portal.accounts.models import User
from portal.core import clock, wiring
from portal.core.db.database import Model, db
from portal.jobs.runner import run_waiting_jobs
from portal.participants.models import Participant
from portal.participants.personal import PersonalRows
from portal.privacy import erasing
from tests.imports.test_levels import migrate
from tests.support import offline
from tests.support.pages import Visitor
from tests.support.personal import Trail, counts, files_of
from tests.support.registration import add_form, decide, letters_to, respond, responses
from tests.support.team import teammate
from tests.support.webhooks import Receiver

# They hold only an id, or are erased by the audit log's own functions.
WITHOUT_A_PART = {"participant_changes", "audit_changes"}


@pytest.fixture
def trail(app, fest, monkeypatch):
    monkeypatch.setattr(app.extensions["settings"], "webhook_allow_private", True)
    with Receiver() as receiver:
        hook = fest.post("webhooks", url=receiver.url)
        yield Trail(fest)
        fest.delete(f"webhooks/{hook['id']}")


def erase(fest, person, expect=None):
    return fest.post(f"participants/{person['id']}/erase", expect, confirm=True)


def erase_everyone(fest):
    return fest.finish(fest.post("erase", confirm="Testival"))["result"]


def tidy(app):
    with app.app_context():
        erasing.start_those_due()
        run_waiting_jobs()


def names_in(app, fest):
    with app.app_context():
        return db.session.scalars(select(Participant.name).filter_by(festival_id=fest.id).order_by("id")).all()


def test_every_table_that_refers_to_participants_has_a_part(app):
    referring = {
        table.name
        for table in Model.metadata.tables.values()
        if "participant_id" in table.c or any(key.references(Participant.table()) for key in table.foreign_keys)
    }
    assert referring - WITHOUT_A_PART - {part.table.name for part in wiring.declared(PersonalRows)} == set()


@pytest.mark.own_file
@pytest.mark.parametrize("who", ["one person", "everyone"])
def test_erasure_leaves_no_trace_and_changes_no_count(app, fest, organiser, trail, who):
    assert {place.partition(".")[0] for place in trail.places()} >= {
        *("participants", "credentials", "entitlements", "entitlement_transactions", "scans", "scan_undos"),
        *("scan_conflicts", "form_responses", "form_invitations", "questionnaire_submissions", "mails", "users"),
        *("webhook_deliveries", "first_answers", "jobs", "uploads", "group_contacts", "allocation_link_changes"),
        *("shift_absences", "shift_swaps", "self_check_in_overrides"),
    }
    bundle, before = offline.bundle(fest, trail.gate), counts(fest, clock.now())
    if who == "everyone":
        fest.post("close", confirm="Testival")
        assert erase_everyone(fest) == {"erased": 3}
    else:
        erase(fest, {"id": trail.id})
    assert trail.places() == set()
    assert [path for path in files_of(app) - trail.earlier_files if "files" in path.parts] == []
    for name, after in counts(fest, clock.now()).items():
        assert after == before[name], name
    changed = offline.bundle(fest, trail.gate, bundle)["participants"]
    assert [each["credentials"] for each in changed if each["id"] == trail.id] == [[]]
    Visitor(app).get(trail.pass_url, 404)
    assert "Erased person" in organiser.get(f"{fest.pages}/people/{trail.id}").words
    for form in fest.all("forms"):
        assert [each["name"] for each in responses(fest, form)] == ["Erased person"]
    if who == "one person":
        assert fest.request("POST", "credentials", 410, **trail.repeat)["code"] == "erased"
        assert fest.scan(trail.gate, trail.code)["reason"] == "unknown_credential"
        assert fest.scan(trail.gate, trail.bo)["participant"]["name"] == "Bo Stays"
        assert "Bo's note" in [each["notes"] for each in fest.held(trail.bo)]


def test_export_has_all_of_theirs_and_nothing_secret(fest, organiser, trail):
    archive = zipfile.ZipFile(io.BytesIO(organiser.client.get(f"{fest.pages}/people/{trail.id}/data.zip").content))
    written = archive.read("data.json").decode()
    records = json.loads(written)["records"]
    assert records == fest.get(f"participants/{trail.id}/data")["records"]
    assert records["participants"][0]["photo"] in archive.namelist()
    for what in ("no", "why", "so", "lent", "radio", "slip", "rude", "fever", "please", "trusted"):
        assert trail.text(what) in written
    assert records["scans"][0]["checkpoint"] == "Stage door"
    assert records["account_links"][0]["email"] == trail.email
    for foreign in (trail.code, trail.pass_url.rpartition("/")[2], "Bo Stays", "Bo's note", "argon2"):
        assert foreign not in written


@pytest.mark.sqlite_only
@pytest.mark.parametrize("everyone", [False, True])
def test_search_index_forgets_the_letters_of_a_name(app, fest, everyone):
    def indexed():
        with app.app_context():
            blocks = db.session.scalars(text("SELECT block FROM participant_trigrams_data"))
            return any(b"~^|" in block for block in blocks)

    person = fest.person("Ada ~^|")
    assert indexed()
    erase_everyone(fest) if everyone else erase(fest, person)
    assert not indexed()


def test_someone_with_the_same_name_or_address_is_left_alone(app, fest, owner):
    ada, twin = fest.person(email="home@example.org"), fest.person(email="other@example.org")
    sister, next_year = fest.person("Cy Quill", email="home@example.org"), owner.festival()
    next_year.person(email="home@example.org")
    fest.post("passes/send", participant_ids=[ada["id"], twin["id"], sister["id"]])
    erase(fest, ada)
    assert names_in(app, fest) == [f"Erased person {ada['id']}", "Ada Quill", "Cy Quill"]
    assert names_in(app, next_year) == ["Ada Quill"]
    assert [len(letters_to(app, fest, f"{each}@example.org")) for each in ("home", "other")] == [1, 1]


def test_account_that_something_else_uses_stays(app, fest, owner):
    next_year, address = owner.festival(), f"ada{fest.id}@example.org"
    people = [each.person(email=address) for each in (fest, next_year)]
    for each, person in zip((fest, next_year), people, strict=True):
        [invitation] = each.post("account-invitations", participant_ids=[person["id"]])["data"]
        Visitor(app).post(invitation["url"], password="a long enough password")

    def accounts(email):
        with app.app_context():
            return db.session.scalar(select(func.count()).where(User.email == email))

    erase(fest, people[0])
    erase(fest, fest.person("The owner", email=owner.email))
    assert (accounts(address), accounts(owner.email)) == (1, 1)
    next_year.delete(f"participants/{people[1]['id']}")
    erase(next_year, people[1])
    assert accounts(address) == 0


def test_deleted_person_is_listed_until_erased(app, fest, organiser):
    ada = fest.person()
    fest.delete(f"participants/{ada['id']}")
    assert [each["name"] for each in fest.all("deleted-participants", q="quill")] == ["Ada Quill"]
    assert "Ada Quill" in organiser.get(f"{fest.pages}/privacy").words
    page = organiser.post(f"{fest.pages}/people/{ada['id']}/erase", confirm="true")
    assert "Ada Quill" not in page.words
    assert names_in(app, fest) == [f"Erased person {ada['id']}"]


def test_erasing_needs_confirmation_permission_and_no_import_under_way(app, fest, outsider):
    ada = fest.person()
    url = f"{fest.prefix}/participants/{ada['id']}/erase"
    fest.post(url, 422)
    fest.post(url, 422, confirm=False)
    fest.post("erase", 422, confirm="Another")
    outsider.post(url, 404, confirm=True)
    erase(teammate(app, fest, "desk").fest, ada, 403)
    started = fest.upload("Name\nBo\n")
    assert erase(fest, ada, 409)["code"] == "work_in_progress"
    fest.finish(started)
    assert names_in(app, fest) == ["Ada Quill", "Bo"]
    erase(fest, ada)
    erase(fest, ada)
    assert fest.patch(f"participants/{ada['id']}", 409, name="Back again")["code"] == "participant_erased"


def test_erasing_everyone_reaches_applicants_and_migrated_people_and_can_be_repeated(app, fest):
    migrate(fest)
    form = add_form(fest)
    decide(fest, form, respond(fest, form, "Ada"), "rejected")
    assert erase_everyone(fest) == erase_everyone(fest)
    assert [(each["name"], each["status"]) for each in responses(fest, form)] == [("Erased person", "rejected")]
    assert fest.all("mails") == []
    with app.app_context():
        kinds = text("SELECT DISTINCT kind FROM migrated_records WHERE festival_id = :id")
        assert set(db.session.scalars(kinds, {"id": fest.id})) == {"levels", "lists"}


def test_everyone_is_erased_once_the_days_have_passed_also_in_a_deleted_festival(app, fest, owner, organiser, at):
    deleted, kept = owner.festival(), owner.festival()
    for each in (fest, deleted, kept):
        each.person()
    assert "2027" in organiser.post(f"{fest.pages}/privacy", erase_after_days=30).words
    assert deleted.patch("retention", erase_after_days=30)["erase_at"].startswith("2027-08-18T04:00")
    deleted.delete("")
    at("2027-08-18 05:59")
    tidy(app)
    assert names_in(app, fest) == ["Ada Quill"]
    at("2027-08-18 06:00")
    tidy(app)
    assert [names_in(app, each) == ["Ada Quill"] for each in (fest, deleted, kept)] == [False, False, True]
    fest.person("Added later")
    tidy(app)
    assert "Added later" in names_in(app, fest)


def test_slip_of_a_date_erases_nobody(fest, at):
    fest.patch("retention", erase_after_days=30)
    assert "end_date" in fest.patch("", 422, start_date="2026-07-15", end_date="2026-07-18")["errors"]
    at("2027-07-25 12:00")
    for days in (3, 0, 4000):
        fest.patch("retention", 422, erase_after_days=days)
    assert fest.patch("retention", erase_after_days=None)["erase_at"] is None


def test_deleted_festival_can_be_erased_by_hand(app, fest, owner, outsider, organiser):
    fest.person()
    fest.delete("")
    outsider.post(f"deleted-festivals/{fest.id}/erase", 404, confirm="Testival")
    assert "Being erased" in organiser.post(f"/festivals/deleted/{fest.id}/erase", confirm="Testival").words
    owner.post(f"deleted-festivals/{fest.id}/erase", confirm="Testival")
    tidy(app)
    assert owner.all("deleted-festivals")[0]["people_erased_at"]
    assert names_in(app, fest) != ["Ada Quill"]


@pytest.mark.parametrize(
    ("table", "note"), [("scans", "message"), ("scan_undos", "reason"), ("entitlement_transactions", "notes")]
)
def test_logs_refuse_every_change_but_blanking_a_note(app, fest, table, note):
    lunch, ada = fest.item(), fest.person()
    fest.give(ada, lunch)
    fest.post(f"scans/{fest.scan(fest.dispenser(lunch), ada)['scan_id']}/undo", reason="A slip")
    for column in Model.metadata.tables[table].c:
        value = "'forged'" if column.name == note else f'"{column.name}"'
        with app.app_context(), pytest.raises(IntegrityError, match="append-only"):
            db.session.execute(text(f'UPDATE {table} SET "{column.name}" = {value}'))
