"""Filtering, paging and exporting the log, and who may."""

import csv
import io
import re

import pytest

from portal.audit_log import finding
from portal.core.audit import journal
from tests.support.audit import changes, summaries
from tests.support.team import teammate


def test_filters_narrow_the_log(app, fest, at):
    ada = fest.person()
    at("Sat 12:00")
    manager = teammate(app, fest, "manager")
    manager.fest.zone("Stage")
    assert summaries(fest, user_id=manager.user_id) == ["Added · Zone · Stage"]
    assert summaries(fest, since="2027-07-17T00:00:00Z") == ["Added · Zone · Stage"]
    assert "zones" not in {each["kind"] for each in changes(fest, until="2027-07-17T00:00:00Z")}
    assert {each["participant_id"] for each in changes(fest, q="quill")} == {ada["id"]}
    assert changes(fest, door="page") == changes(fest, q="nobody") == changes(fest, kind="nothing") == []


def test_pages_follow_a_cursor_without_gaps_or_repeats(fest, monkeypatch):
    monkeypatch.setattr(journal, "MOST_CHANGES", 4)
    fest.import_list("Name\n" + "".join(f"Person {letter}\n" for letter in "ABCDEFG"))
    page, seen = fest.get("audit-log", per_page=3), []
    while seen.extend(page["data"]) or page["links"]["next"]:
        page = fest.get(page["links"]["next"])
    assert seen == fest.all("audit-log")
    assert len(seen) == 15


@pytest.mark.parametrize("bad", [{"door": "window"}, {"before_id": 2**40}, {"user_id": 10**30}, {"q": "a"}])
def test_bad_filter_is_named(fest, organiser, monkeypatch, bad):
    monkeypatch.setattr(finding, "MOST_PEOPLE", 0)
    fest.person()
    refusal = fest.get("audit-log", 422, **bad)
    assert list(refusal["errors"]) == list(bad)
    assert "No changes" in organiser.get(f"{fest.pages}/audit", **bad).words


def test_page_shows_an_import_as_a_few_rows_and_text_as_text(fest, organiser):
    fest.import_list("Name\n<b>Ann</b>\nBo\nCy\nDi\nEd\n")
    page = organiser.get(f"{fest.pages}/audit", kind="participants")
    assert ("&lt;b&gt;Ann" in page.text, "Show all 5" in page.words, " Ed " in page.words) == (True, True, False)
    assert " Ed " in organiser.get(re.search(r'href="([^"]*entry_id=\d+)"', page.text)[1]).words
    ed = fest.named("Ed")
    history = organiser.get(f"{fest.pages}/audit/people/{ed['id']}").words
    assert [
        text
        for text in ("16 Jul 2027, 12:00", fest.owner.email, "Import", "Type Crew", "QR code")
        if text not in history
    ] == []


def test_export_reads_as_words_and_is_logged_itself(fest, organiser):
    ada = fest.person("=Ada")
    fest.patch(f"participants/{ada['id']}", status="blocked")
    exported = organiser.get(f"{fest.pages}/audit.csv", action="changed")
    [row] = csv.DictReader(io.StringIO(exported.content.decode("utf-8-sig")))
    assert [row[key] for key in ("How", "Token", "Action", "Kind", "Person", "Before", "After")] == [
        *("API", "Token “tests”", "Changed", "Person", "'=Ada", "Status: Active", "Status: Blocked")
    ]
    assert changes(fest)[-1]["details"] == {"export": "audit_log", "format": "csv", "action": "changed"}
    assert fest.owner.get("audit-log.xlsx").content.startswith(b"PK")
    fest.get("audit-log.pdf", 404)


def test_organisations_own_log_is_for_owners_and_admins(app, fest, owner, organiser, outsider):
    manager, viewer = teammate(app, fest, "manager"), teammate(app, fest, "viewer")
    token = owner.post("tokens", name="Script", scope="read")
    owner.delete(f"tokens/{token['id']}")
    told = summaries(owner)
    assert f"Added · Role in a festival · {manager.email} · Testival · Role: Manager" in told
    assert told[-1] == "Revoked · API token · Script"
    assert "Script" in organiser.get("/audit").words
    assert "Script" not in str(changes(manager.fest)) + str(changes(outsider))
    manager.fest.get("/api/v1/audit-log", 403)
    manager.visitor.get("/audit", 403)
    viewer.fest.get("audit-log", 403)


def test_another_festivals_person_or_entry_shows_nothing(fest, outsider):
    theirs = outsider.festival()
    ada = theirs.person()
    entry_id = changes(theirs)[-1]["entry_id"]
    assert changes(fest, participant_id=ada["id"]) == changes(fest, entry_id=entry_id) == []


def test_keys_and_ids_are_told_in_words(fest, organiser):
    fest.post("participant-views", name="By firm", columns=["person.affiliation"], sort="-person.affiliation")
    fest.post("forms", name="Press", visibility="private")
    fest.post("messages", subject="Hello", body="Hi", audience={"participant_ids": [fest.person()["id"]]})
    fest.post("briefings", name="Welcome", audience={"participant_ids": [fest.person("Bo Tarn")["id"]]})
    words = organiser.get(f"{fest.pages}/audit").words
    for told in ("Columns Affiliation", "Order Affiliation ↓", "By invitation", "Channels Email", "To 1 person"):
        assert told in words
