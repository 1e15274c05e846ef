"""What a tour manager's link can and cannot do."""

import io
import re

import pytest
from PIL import Image

from tests.support.allocations import Band, pass_link_in
from tests.support.cast import SAMPLES
from tests.support.pages import Visitor


@pytest.fixture
def band(fest):
    return Band(fest, passes=3)


def test_list_that_is_too_long_or_unreadable_adds_nobody(fest, band):
    manager = band.manager(max_people=5)
    refused = manager.add("Ann\nBo\nCy\nDi", band.passes, expect=409)
    assert "That is 4 names. All areas has 3 left" in refused.words
    assert "Ann\nBo" in refused.text
    assert "room for 5 more" in manager.add("Ann\nBo\nCy\nDi\nEd\nFay", expect=409).words
    assert "Line 3" in manager.post("", names="Name,Email\nAnn,ann@example.org\nBo,bo@@").words
    assert "PDF" in manager.post("", 422, files={"file": ("list.pdf", b"%PDF-1.7")}).words
    manager.add("", expect=422)
    assert fest.all("participants") == []


def test_typed_list_can_have_an_address_on_only_some_lines(fest, band):
    band.manager().add("Ash, Ann\nBo Birch, bo@example.org\nCy <cy@example.org>\nDi\tdi@example.org\nEd\nFay\nGus")
    added = {each["name"]: each["email"] for each in fest.all("participants")}
    addressed = {"Bo Birch": "bo@example.org", "Cy": "cy@example.org", "Di": "di@example.org"}
    assert added == addressed | dict.fromkeys(["Ash, Ann", "Ed", "Fay", "Gus"])


def test_list_cannot_choose_types_groups_or_codes(fest, band):
    manager = band.manager()
    manager.add("Name,Type,Section,Barcode\n<b>Ann</b>,crew,Security,12345")
    ann = fest.named("<b>Ann</b>")
    assert (ann["participant_type"], ann["group_ids"]) == ("travel_party", [band.group["id"]])
    assert [len(each["identifier"]) for each in ann["credentials"]] == [32]
    assert "<b>Ann" not in manager.get().text
    assert (
        "people added" in manager.confirm(manager.post("", files={"file": (SAMPLES / "crew.csv").read_bytes()})).words
    )


def test_link_reaches_no_other_group_and_no_listed_persons_code(fest, band):
    other = Band(fest, "Velvet Antler")
    ada = fest.person("Ada Quill", email="ada@example.org", group_ids=[other.group["id"]])
    member = fest.person("Bo Member", email="bo@example.org", group_ids=[band.group["id"]])
    manager = band.manager()
    assert "Ada" not in manager.get().words
    for path in ("", "/photo"):
        manager.get(f"/people/{ada['id']}{path}", 404)
    for path in ("", "/send", "/remove"):
        manager.post(f"/people/{ada['id']}{path}", 404, name="Mine")
    manager.set(ada, band.passes, 1, 404)
    manager.set(member, other.passes, 1, 404)

    page = manager.get(f"/people/{member['id']}").text
    assert (pass_link_in(page), "bo@example.org" in page) == (None, False)
    manager.post(f"/people/{member['id']}", 403, name="Bo", email="thief@example.org")
    manager.post(f"/people/{member['id']}/send", email="thief@example.org")
    assert [mail["recipient"] for mail in fest.all("mails")] == ["bo@example.org"]

    assert "1 person added" in manager.add("Ada Quill, ada@example.org").words
    [twin] = [each for each in fest.all("participants", q="Ada") if each["id"] != ada["id"]]
    shown = pass_link_in(manager.get(f"/people/{twin['id']}").text)
    assert shown == fest.get(f"participants/{twin['id']}/pass-link")["url"]
    assert shown != fest.get(f"participants/{ada['id']}/pass-link")["url"]
    assert fest.get(f"participants/{ada['id']}")["group_ids"] == [other.group["id"]]


def test_removed_volunteer_stays_a_volunteer_and_a_newcomer_goes(fest, band):
    bar = fest.group("Bar")
    fest.rule(fest.item("Lunch"), bar)
    volunteer = fest.person("Vera", group_ids=[bar["id"], band.group["id"]])
    manager = band.manager()
    manager.add("Newt", band.passes)
    manager.set(volunteer, band.passes, 1)
    for person in (volunteer, fest.named("Newt")):
        manager.post(f"/people/{person['id']}/remove")
    [left] = fest.all("participants")
    assert (left["name"], left["participant_type"], left["group_ids"]) == ("Vera", "crew", [bar["id"]])
    assert (len(fest.held(volunteer)), band.left(band.passes)) == (1, 3)


def test_only_what_is_unused_comes_back_and_each_change_is_recorded(fest, band, organiser):
    manager = band.manager()
    manager.add("Ann", band.passes)
    ann, photo = fest.named("Ann"), io.BytesIO()
    manager.set(ann, band.dinners, 3)
    fest.scan(fest.dispenser(band.dinner_item), ann)
    fest.scan(fest.gate(band.zone), ann)
    manager.set(ann, band.dinners, 1)
    for allocation in (band.dinners, band.passes):
        assert "has been used" in manager.set(ann, allocation, 0, 409).words
    manager.post(f"/people/{ann['id']}/remove", 409)
    Image.new("RGB", (30, 40)).save(photo, "PNG")
    manager.post(f"/people/{ann['id']}", files={"file": ("a.png", photo.getvalue())}, name="Anne")
    assert manager.get(f"/people/{ann['id']}/photo").headers["Content-Type"] == "image/jpeg"
    record = organiser.get(band.page).words
    for change in ("Added All areas", "Given 3 × Dinner", "Taken back 2 × Dinner", "Ann → Anne", "New photo"):
        assert change in record
    assert "0 of 1 left" in Visitor(fest.app).get(fest.get(f"participants/{ann['id']}/pass-link")["url"]).words


def test_link_turns_read_only_then_ends(fest, band, at):
    manager = band.manager(changes_until="2027-07-16T18:00:00Z", expires_at="2027-07-17T18:00:00Z", ask="Sam")
    assert manager.add("Ann").headers["Referrer-Policy"] == "no-referrer"
    at("Fri 20:00")
    assert "For changes, ask Sam" in manager.get().words
    manager.add("Bo", expect=409)
    manager.set(fest.named("Ann"), band.passes, 1, 409)
    rotated, revoked = band.manager(), band.manager()
    new_url = fest.post(f"allocation-links/{rotated.link['id']}/rotate")["url"]
    fest.delete(f"allocation-links/{revoked.link['id']}")
    at("Sat 20:00")
    for ended, status in ((manager, 410), (revoked, 410), (rotated, 404)):
        words = ended.get(expect=status).words
        assert ("no longer works" in words, "Ann" in words, "Moth" in words) == (True, False, False)
    assert "Ann" in rotated.visitor.get(new_url).words


def test_guessing_is_slowed_without_shutting_out_a_real_link(app, band):
    url, visitor, address = band.link()["url"], app.test_client(), {"REMOTE_ADDR": f"10.0.0.{band.fest.id % 250}"}
    assert [visitor.get("/roster/wrong", environ_base=address).status_code for _ in range(31)][-1] == 429
    assert visitor.get(url, environ_base=address).status_code == 200


def test_people_hold_nothing_until_approved(fest, band, organiser):
    fest.rule(fest.item("Beer"), "all_travel_party", quantity=4)
    form = f"{band.page}/links/new"
    assert "4 × Beer" in organiser.get(form).words
    organiser.post(form, requires_approval="true", changes_until="2027-07-17T12:00")
    assert fest.all("allocation-links")[0]["changes_until"] == "2027-07-17T10:00:00Z"
    manager = band.manager(requires_approval=True)
    assert "Waiting for approval" in manager.add("Ann\nBo", band.passes).words
    manager.add("Cy\nDi", band.passes, expect=409)
    assert (fest.all("participants"), band.left(band.passes)) == ([], 3)
    queue = f"{fest.pages}/allocations/approvals"
    ann, bo = dict.fromkeys(re.findall(r'name="ids" value="(\d+)"', organiser.get(queue).text))
    organiser.post(queue, ids=[ann, ann])
    assert "Nobody is waiting" in organiser.post(f"{queue}/{bo}/turn-down").words
    assert (len(fest.all("participants")), len(fest.held(fest.named("Ann"))), band.left(band.passes)) == (1, 2, 2)


def test_duplicates_are_merged_or_dismissed(fest, band, organiser):
    ada, kit = fest.person("Ada Quill", email="ada@example.org"), fest.person("Kit Ødegård")
    manager, review = band.manager(), f"{fest.pages}/allocations/duplicates"
    manager.add("Name,Email\nA. Q.,ADA@example.org\nKit Odegaard,\nSomeone Else,", band.passes)
    twin, near, gate = fest.named("A. Q."), fest.named("Kit Odegaard"), fest.gate(band.zone)
    twins_pass = pass_link_in(manager.get(f"/people/{twin['id']}").text)
    words = organiser.get(review).words
    assert (words.count("Same email"), words.count("Similar name"), "Someone" in words) == (1, 1, False)
    organiser.post(f"{review}/{twin['id']}/{ada['id']}/merge")
    assert [fest.scan(gate, each)["result"] for each in (ada, twin, near)] == ["granted", "denied", "granted"]
    manager.visitor.get(twins_pass, 404)
    assert (pass_link_in(manager.get(f"/people/{ada['id']}").text), band.left(band.passes)) == (None, 0)
    assert "No likely duplicates" in organiser.post(f"{review}/{near['id']}/{kit['id']}/dismiss").words
