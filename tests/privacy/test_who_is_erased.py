"""An erasure reaches all of one person's entries, and nobody else's."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from portal.privacy import erasing
from tests.support.allocations import Band
from tests.support.people import act, audit_log, merge, page_of
from tests.support.registration import add_form, decide, respond, responses
from tests.support.webhooks import Receiver


def erase(fest, person):
    act(fest, person, "erase", confirm=True)


def test_name_of_a_merged_duplicate_stays_nowhere(fest, organiser):
    band, kit = Band(fest), fest.person("Kit Ødegård")
    band.manager().add("Kit Odegaardt", band.passes)
    third = fest.person("Kitty Zwicky", notes="Zwicky's note")
    near = fest.named("Kit Odegaardt")
    merge(fest, near, third)
    merge(fest, kit, near)
    confirmation = organiser.get(f"{page_of(fest, kit)}/erase").words
    assert all(name in confirmation for name in ("Kit Ødegård", "Kit Odegaardt", "Kitty Zwicky"))
    assert "Zwicky's note" in str(fest.get(f"participants/{kit['id']}/data"))
    erase(fest, kit)
    pages = [organiser.get(each).words for each in (band.page, f"{fest.pages}/privacy", page_of(fest, kit))]
    left = str([*pages, audit_log(fest), fest.get(f"participants/{kit['id']}/data")])
    assert ("Odegaardt" in left, "Zwicky" in left) == (False, False)


def test_deleted_people_who_share_a_name_or_an_address_are_left_alone(fest, organiser):
    ada = fest.person("Ada Quill", email="home@example.org", date_of_birth="1990-01-01")
    others = [
        fest.person("Cy Quill", email="home@example.org"),
        fest.person("Ada Quill", email="other@example.org"),
        fest.person("Ada Quill", email="home@example.org", date_of_birth="1961-01-01"),
    ]
    for each in (*others, fest.person("QUILL Ada", email="home@example.org")):
        fest.delete(f"participants/{each['id']}")
    confirmation = organiser.get(f"{page_of(fest, ada)}/erase").words
    assert ("QUILL Ada" in confirmation, "Cy Quill" in confirmation) == (True, False)
    erase(fest, ada)
    assert {each["id"] for each in fest.all("deleted-participants")} == {each["id"] for each in others}


@pytest.mark.sqlite_only
def test_erasing_the_entry_that_was_merged_away_leaves_the_survivor(fest, organiser):
    ada, twin = fest.person(), fest.person("Ada Tarn")
    merge(fest, ada, twin)
    erase(fest, twin)
    words = organiser.get(page_of(fest, ada)).words
    assert ("Ada Quill" in words, "Also known as" in words) == (True, False)


@pytest.mark.sqlite_only
def test_stand_in_and_former_person_are_erased_apart(fest):
    cat = fest.person("Cat Zwicky")
    fest.give(cat, fest.item(), notes="Zwicky asked")
    hal = act(fest, cat, "replace", name="Hal")
    erase(fest, cat)
    assert [each["name"] for each in fest.all("participants", cancelled=False)] == ["Hal"]
    assert "Zwicky" not in str([audit_log(fest), fest.get(f"participants/{hal['id']}/data")])


@pytest.mark.parametrize("cut_by", ["deleting", "rejecting"])
def test_application_is_reached_after_the_address_was_changed_and_the_tie_cut(fest, cut_by):
    form = add_form(fest, {"label": "Why", "key": "why"}, auto_accept=True)
    response = respond(fest, form, "Ada", answers={"why": "For the music"})
    ada = {"id": response["participant_id"]}
    fest.patch(f"participants/{ada['id']}", name="Ada Tarn", email="new@example.org")
    fest.delete(f"participants/{ada['id']}") if cut_by == "deleting" else decide(fest, form, response, "rejected")
    [held] = fest.get(f"participants/{ada['id']}/data")["records"]["form_responses"]
    assert held["answers"] == {"why": "For the music"}
    erase(fest, ada)
    [left] = responses(fest, form)
    assert (left["name"], left["answers"], "ada@" in left["email"]) == ("Erased person", {}, False)
    assert "ada@" not in audit_log(fest).lower()


@pytest.mark.sqlite_only
def test_colleagues_application_from_the_same_address_stays(fest):
    form = add_form(fest)
    one, _two = (respond(fest, form, name, email="desk@example.org") for name in ("Desk One", "Desk Two"))
    erase(fest, {"id": decide(fest, form, one, "accepted")["participant_id"]})
    assert sorted(each["name"] for each in responses(fest, form)) == ["Desk Two", "Erased person"]


def test_addresses_are_compared_in_any_case_of_any_letter(fest):
    band, elodie = Band(fest), fest.person("Élodie", email="élodie@example.org")
    fest.request("PUT", f"groups/{band.group['id']}/contact", json={"name": "Elo", "email": "ÉLODIE@example.org"})
    fest.delete(f"participants/{fest.person('Élodie', email='Élodie@example.org')['id']}")
    assert "group_contacts" in fest.get(f"participants/{elodie['id']}/data")["records"]
    erase(fest, elodie)
    assert "group_contacts" not in fest.get(f"participants/{elodie['id']}/data")["records"]
    assert "LODIE" not in str(fest.get(f"groups/{band.group['id']}/contact"))
    assert fest.all("deleted-participants") == []


@pytest.mark.sqlite_only
def test_delivery_of_a_scan_just_before_the_lock_goes_too(app, fest, site, monkeypatch):
    monkeypatch.setattr(app.extensions["settings"], "webhook_allow_private", True)
    ada, gate, search = fest.person("Ada Zwicky"), fest.gate(site), erasing._searched_steps

    def search_and_then_scan(people):
        yield from search(people)
        with ThreadPoolExecutor(1) as elsewhere:
            assert elsewhere.submit(fest.scan, gate, ada).result()["result"] == "granted"

    monkeypatch.setattr(erasing, "_searched_steps", search_and_then_scan)
    with Receiver() as receiver:
        hook = fest.post("webhooks", url=receiver.url, events=["scan.granted"])
        erase(fest, ada)
        assert fest.all(f"webhooks/{hook['id']}/deliveries") == []
        fest.delete(f"webhooks/{hook['id']}")
