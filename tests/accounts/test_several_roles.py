"""A team member holds several roles, and can be limited to some checkpoints."""

import pytest

from tests.support.offline import row
from tests.support.shifts import add_shift
from tests.support.team import join, teammate

pytestmark = pytest.mark.sqlite_only


def appoint(fest, member, expect=None, **fields):
    return fest.request("PUT", f"team/{member.id}", expect, json=fields)


def test_roles_add_up_and_role_is_the_widest(app, fest):
    member, ada = teammate(app, fest, "viewer"), fest.person()
    post = appoint(fest, member, roles=["viewer", "scanner", "supervisor"])
    assert (post["role"], post["roles"]) == ("supervisor", ["supervisor", "scanner", "viewer"])
    refused = member.fest.scan(fest.gate(fest.zone()), ada)
    member.fest.post(f"scans/{refused['scan_id']}/override", reason="With the band")
    member.fest.get("dashboard")
    member.fest.post("participants", 403, name="Bo Tarn")


def test_program_that_sends_back_what_it_read_changes_what_it_changed(app, fest):
    member = teammate(app, fest, "viewer")
    read = appoint(fest, member, roles=["desk", "viewer"])
    read = appoint(fest, member, **read | {"role": "viewer"})
    assert read["roles"] == ["viewer"]
    assert appoint(fest, member, **read | {"roles": ["scanner"]})["role"] == "scanner"


def test_no_role_or_a_contradiction_is_refused(app, fest, owner):
    member, elsewhere = teammate(app, fest, "viewer"), owner.festival().gate(None)
    for fields, wrong in [
        ({}, "role"),
        ({"roles": []}, "roles"),
        ({"role": "manager", "roles": ["desk"]}, "role"),
        ({"roles": ["desk", "section_lead"]}, "section_ids"),
        ({"role": "scanner", "checkpoint_ids": [elsewhere["id"]]}, "checkpoint_ids"),
    ]:
        assert list(appoint(fest, member, 422, **fields)["errors"]) == [wrong]


def test_lead_who_is_a_viewer_sees_every_shift_and_changes_only_their_own(app, fest):
    own, other, stranger = add_shift(fest), add_shift(fest, section_id=fest.group("Stage")["id"]), fest.person()
    member = teammate(app, fest, "viewer")
    appoint(fest, member, roles=["section_lead", "viewer"], section_ids=[own["section_id"]])
    assert len(member.fest.all("shifts")) == 2
    member.fest.patch(f"shifts/{own['id']}", title="Ours")
    member.fest.patch(f"shifts/{other['id']}", 404, title="Theirs")
    member.visitor.post(f"{fest.pages}/shifts/{other['id']}", expect=404, participant_id=stranger["id"])


def test_lead_who_is_desk_staff_edits_anyone_and_sees_only_their_own_shifts(app, fest):
    own, _other, stranger = add_shift(fest), add_shift(fest, section_id=fest.group("Stage")["id"]), fest.person()
    member = teammate(app, fest, "desk")
    appoint(fest, member, roles=["section_lead", "desk"], section_ids=[own["section_id"]])
    member.fest.patch(f"participants/{stranger['id']}", role="Cook")
    assert [each["name"] for each in member.fest.all("participants")] == ["Ada Quill"]
    assert [each["id"] for each in member.fest.all("shifts")] == [own["id"]]


def test_limited_scanner_reaches_no_other_checkpoint_by_any_way(app, fest):
    mine, other, ada = fest.gate(None, "Mine"), fest.gate(None, "Other"), fest.person()
    member, refused = teammate(app, fest, "scanner"), fest.scan(other, ada)
    appoint(fest, member, role="supervisor", checkpoint_ids=[mine["id"]])
    for checkpoint, status in ((mine, 200), (other, 403)):
        api, page = f"checkpoints/{checkpoint['id']}", f"{fest.pages}/scan/{checkpoint['id']}"
        member.fest.post(f"{api}/scan", status, identifier=ada["code"])
        member.fest.get(f"{api}/offline-bundle", status)
        member.fest.post(f"{api}/sync", status, scans=[row(ada)])
        for path in ("", "/search?q=quill", "/bundle", "/status"):
            member.visitor.get(page + path, status)
        member.visitor.post(page, expect=status, identifier=ada["code"])
    member.fest.post(f"scans/{refused['scan_id']}/override", 403, reason="Why not")
    words = member.visitor.get(f"{fest.pages}/checkpoints").words
    assert ("Mine" in words, "Other" in words) == (True, False)


def test_scanner_whose_only_checkpoint_is_deleted_gains_no_others(app, fest):
    mine, other, member = fest.gate(None, "Mine"), fest.gate(None, "Other"), teammate(app, fest, "scanner")
    appoint(fest, member, role="scanner", checkpoint_ids=[mine["id"]])
    fest.delete(f"checkpoints/{mine['id']}")
    member.fest.scan(other, "anyone", expect=403)
    assert "No checkpoint is yours" in member.visitor.get(f"{fest.pages}/checkpoints").words


def test_limited_desk_staff_still_hand_over_at_the_desk(app, fest):
    member, ada, shirt = teammate(app, fest, "desk"), fest.person(), fest.item("Shirt", "one_time")
    fest.give(ada, shirt)
    appoint(fest, member, role="desk", checkpoint_ids=[fest.gate(None)["id"]])
    assert member.fest.post(f"participants/{ada['id']}/hand-over", action="dispense")["headline"] == "Shirt"


def test_invitation_carries_the_roles_and_the_limit(app, fest):
    gate = fest.gate(None)
    offer = {"roles": ["scanner", "viewer"], "checkpoint_ids": [gate["id"]]}
    join(app, fest.post("team-invitations", email="several@example.org", send_mail=False, **offer))
    [post] = fest.all("team")
    assert {name: post[name] for name in offer} == offer


def test_roles_and_the_limit_are_set_on_the_page(app, fest, organiser):
    gate, member = fest.gate(None), teammate(app, fest, "desk")
    page = f"{fest.pages}/team/{member.id}"
    organiser.post(page, **{"roles[]": ["", "scanner", "viewer"], "checkpoint_ids[]": [gate["id"]]})
    assert "Scanning staff Viewer Scans only at Stage door" in organiser.get(f"{fest.pages}/team").words
    assert "Choose at least one role." in organiser.post(page, expect=422, **{"roles[]": ""}).words
