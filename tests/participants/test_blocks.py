"""Blocking people, and recognising them when they come back."""

import pytest

from portal.participants import blocks
from tests.support import offline
from tests.support.html_forms import form_on
from tests.support.people import act, exported, merge, page_of, reread
from tests.support.team import teammate

sqlite_only = pytest.mark.sqlite_only
KNOWN_BY = {"name": "Rex Müller", "email": "rex@example.org"}


@pytest.fixture
def rex(fest):
    rex = fest.person(**KNOWN_BY, phone="+47 400 00 001")
    act(fest, rex, "block", reason="Stole a radio", instruction="Call security", until="2027-07-17T10:00:00Z")
    return rex


def test_gate_shows_the_line_and_never_the_reason(fest, site, rex):
    gate = fest.gate(site)
    refusal, bundle = fest.scan(gate, rex), offline.bundle(fest, gate)
    assert (refusal["reason"], "Call security" in refusal["message"]) == ("participant_blocked", True)
    assert "Call security" in str(bundle)
    assert "Stole" not in str([refusal, bundle, fest.all("scans"), exported(fest, "participants")])


def test_block_ends_on_time_and_is_then_lifted(app, fest, site, rex, at):
    gate = fest.gate(site)
    at("Sat 11:59")
    assert fest.scan(gate, rex)["result"] == "denied"
    at("Sat 12:00")
    assert fest.scan(gate, rex)["result"] == "granted"
    assert fest.person(**KNOWN_BY)["status"] == "active"
    with app.app_context():
        blocks.lift_ended()
    assert (reread(fest, rex)["status"], reread(fest, rex)["block"]) == ("active", None)


@sqlite_only
@pytest.mark.parametrize(
    ("newcomer", "status", "is_flagged"),
    [
        ({"name": "MUELLER Rex", "email": "REX@example.org"}, "blocked", True),
        ({"name": "Rex Muller", "phone": "40000001"}, "blocked", True),
        ({"name": "Rex Müller"}, "active", True),
        ({"name": "Someone Else", "email": "rex@example.org"}, "active", True),
        ({"name": "Someone Else", "email": "else@example.org"}, "active", False),
    ],
)
def test_match_by_both_is_added_blocked_and_by_either_is_flagged(fest, rex, newcomer, status, is_flagged):
    added = fest.post("participants", 201, **newcomer)
    assert (added["status"], added["resembles_blocked_id"]) == (status, rex["id"] if is_flagged else None)


def test_block_outlasts_deletion_until_it_is_lifted(fest, owner, rex, organiser):
    fest.delete(f"participants/{rex['id']}")
    assert [(each["name"], each["deleted"]) for each in fest.all("blocks")] == [("Rex Müller", True)]
    assert owner.festival().person(**KNOWN_BY)["status"] == "active"
    again = fest.person(**KNOWN_BY)
    assert again["block"] == {
        "reason": "Stole a radio",
        "instruction": "Call security",
        "until": "2027-07-17T10:00:00Z",
    }
    page = organiser.get(page_of(fest, rex))
    assert "Rex Müller Deleted" in page.words
    for each in (rex, again):
        page = form_on(page, f"/{each['id']}/lift").send(organiser)
    assert "Nobody is blocked" in page.words
    assert fest.person(**KNOWN_BY)["status"] == "active"


@sqlite_only
def test_they_are_recognised_by_a_former_name_and_by_a_merged_entry(fest, rex):
    merge(fest, rex, fest.person("Max Power", email="max@example.org"))
    fest.patch(f"participants/{rex['id']}", name="Rex Miller")
    comebacks = [fest.person(**KNOWN_BY), fest.person("Max Power", email="max@example.org")]
    assert [each["status"] for each in comebacks] == ["blocked"] * 2


@sqlite_only
def test_changing_an_entry_into_theirs_or_making_them_a_stand_in_blocks_it(fest, rex):
    assert fest.patch(f"participants/{fest.person()['id']}", **KNOWN_BY)["status"] == "blocked"
    assert act(fest, fest.person("Cat"), "replace", **KNOWN_BY)["status"] == "blocked"


@sqlite_only
def test_flag_is_listed_until_an_organiser_clears_it(fest, rex, organiser):
    namesake = fest.person("Rex Müller")
    assert "They resemble someone" in organiser.get(f"{fest.pages}/people/blocks").words
    page = organiser.get(page_of(fest, namesake))
    assert "with someone who is blocked" in page.words
    form_on(page, "/block").send(organiser)
    assert fest.patch(f"participants/{namesake['id']}", email="new@example.org")["resembles_blocked_id"] is None
    assert fest.all("duplicates") == []
    assert reread(fest, rex)["status"] == "blocked"


@sqlite_only
def test_desk_staff_neither_see_nor_wipe_the_reason(app, fest, rex):
    desk = teammate(app, fest, "desk")
    form = desk.visitor.get(f"{page_of(fest, rex)}/block")
    page = form_on(form).send(desk.visitor, instruction="Call the desk")
    seen = [form.text, page.text, desk.visitor.get(f"{fest.pages}/people/blocks").text]
    assert "Stole" not in str([*seen, act(desk.fest, rex, "block", until=None), desk.fest.all("blocks")])
    assert reread(fest, rex)["block"] == {"reason": "Stole a radio", "instruction": "Call the desk", "until": None}


@sqlite_only
def test_status_still_blocks_and_unblocks(fest, rex):
    assert fest.patch(f"participants/{rex['id']}", role="Cook")["block"]["reason"] == "Stole a radio"
    assert fest.patch(f"participants/{rex['id']}", status="active")["block"] is None
    assert fest.patch(f"participants/{rex['id']}", status="blocked")["block"] == dict.fromkeys(
        ("reason", "instruction", "until")
    )


@sqlite_only
def test_block_for_everywhere_or_with_a_past_end_is_refused(fest):
    ada = fest.person()
    assert "this festival only" in act(fest, ada, "block", 422, everywhere=True)["errors"]["everywhere"][0]
    assert "until" in act(fest, ada, "block", 422, until="2027-07-01T00:00:00Z")["errors"]
    assert reread(fest, ada)["status"] == "active"


@sqlite_only
def test_page_reads_the_end_in_the_festivals_time(fest, organiser):
    ada = fest.person()
    assert "Blocks" not in organiser.get(f"{fest.pages}/people").words
    form_on(organiser.get(f"{page_of(fest, ada)}/block")).send(organiser, until="2027-07-17T12:00", reason="Rude")
    assert reread(fest, ada)["block"] == {"reason": "Rude", "instruction": None, "until": "2027-07-17T10:00:00Z"}
    assert "Blocks" in organiser.get(f"{fest.pages}/people").words
