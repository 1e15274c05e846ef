import re

import pytest

from tests.support.allocations import Band, Manager


def contact_of(fest, group):
    return fest.get(f"groups/{group['id']}/contact")


def choose(fest, group, expect=None, **fields):
    return fest.request("PUT", f"groups/{group['id']}/contact", expect, json=fields)


def test_member_as_contact_is_followed_through_a_change_a_merge_and_a_deletion(fest):
    band = fest.group("Moth Parade", "performance")
    tove = fest.person("Tove", email="tove@example.org", group_ids=[band["id"]])
    choose(fest, band, 422, participant_id=fest.person("Outsider")["id"])

    choose(fest, band, participant_id=tove["id"])
    fest.patch(f"participants/{tove['id']}", email="new@example.org")
    assert contact_of(fest, band) == {
        "participant_id": tove["id"],
        "name": "Tove",
        "email": "new@example.org",
        "phone": None,
    }
    assert [each["name"] for each in fest.all("groups", q="NEW@ moth")] == ["Moth Parade"]

    survivor = fest.person("Tove Marsh")
    fest.post(f"participants/{survivor['id']}/merge", duplicate_id=tove["id"])
    assert (contact_of(fest, band)["name"], contact_of(fest, band)["email"]) == ("Tove Marsh", "new@example.org")
    fest.delete(f"participants/{survivor['id']}")
    assert not any(contact_of(fest, band).values())


def test_erased_member_is_no_contact_any_more(fest):
    band = fest.group("Moth Parade", "performance")
    tove = fest.person("Tove", group_ids=[band["id"]])
    choose(fest, band, participant_id=tove["id"])

    fest.post(f"participants/{tove['id']}/erase", confirm=True)

    assert not any(contact_of(fest, band).values())


@pytest.mark.sqlite_only
def test_program_that_sends_back_a_changed_contact_changes_it(fest):
    band = fest.group("Moth Parade", "performance")
    tove = fest.person("Tove", email="tove@example.org", group_ids=[band["id"]])
    read = choose(fest, band, participant_id=tove["id"])

    assert choose(fest, band, **read) == read
    assert choose(fest, band, **read | {"email": "x@example.org"}) == read | {
        "email": "x@example.org",
        "participant_id": None,
    }


@pytest.mark.sqlite_only
def test_link_cannot_change_where_the_next_link_is_mailed(app, fest):
    band = Band(fest)
    Manager(app, band.link()).add("Tove Marsh, tove@example.org")
    tove = fest.named("Tove Marsh")

    choose(fest, band.group, participant_id=tove["id"])
    fest.patch(f"participants/{tove['id']}", email="other@example.org")

    assert contact_of(fest, band.group)["email"] == "tove@example.org"


def test_link_gives_its_crowd_type_and_says_what_that_brings(app, fest, organiser):
    band, pit = Band(fest), fest.item("Photo pit")
    press = fest.post("groups", name="Press", kind="crowd_type", base_type="guest")
    fest.rule(pit, press)
    organiser.post(f"{band.page}/links/new", link_crowd_type_id=press["id"])
    manager = Manager(app, fest.all("allocation-links")[0])

    manager.add("Ada Quill")

    ada = fest.named("Ada Quill")
    assert (ada["participant_type"], ada["crowd_type_id"], len(fest.held(ada))) == ("guest", press["id"], 1)
    assert "Photo pit" in organiser.get(band.page).words
    manager.post(f"/people/{ada['id']}/remove")
    assert fest.all("participants") == []


@pytest.mark.sqlite_only
def test_copy_of_the_festival_keeps_the_crowd_type_of_a_link(owner, fest):
    bar = fest.group("Bar")
    fest.patch(f"groups/{bar['id']}", 422, link_crowd_type_id=bar["id"])
    fest.patch(f"groups/{bar['id']}", link_crowd_type_id=fest.group("Helpers", "crowd_type")["id"])

    helpers, copied = owner.festival(copy_of=fest.id).all("groups")

    assert copied["link_crowd_type_id"] == helpers["id"]


def test_page_has_people_contact_allocations_link_and_log(app, fest, organiser):
    band = Band(fest)
    share = fest.post(
        "allocations", group_id=band.group["id"], entitlement_item_id=fest.item("Towel")["id"], quantity=5
    )
    link = band.link()
    Manager(app, link).add("Ada Quill", share)
    tove = fest.person("Tove Marsh", email="tove@example.org", group_ids=[band.group["id"]])
    fest.person("Someone Else", group_ids=[fest.group("Other")["id"]])

    page = organiser.post(f"{fest.pages}/groups/{band.group['id']}/contact", participant_id=tove["id"])
    history = organiser.get(f"{fest.pages}/audit/groups/{band.group['id']}").words

    assert page.url.path == f"{fest.pages}/groups/{band.group['id']}"
    assert link["url"] in page.text
    for words in (
        "2 people",
        "Ada Quill",
        "1 × Towel",
        "4 of 5 left",
        "tove@example.org",
        "Changes made through links",
    ):
        assert words in page.words
    assert "Tove Marsh" in history
    assert "Someone Else" not in history


@pytest.mark.sqlite_only
def test_groups_are_searched_on_their_list_and_in_the_export(fest, organiser):
    fest.group("Møth Parade", "performance"), fest.group("Moth Catering", "company"), fest.group("Bar")

    for path in ("groups", "exports/groups.csv"):
        text = organiser.get(f"{fest.pages}/{path}", q="moth", kind="performance").text
        assert ["Møth Parade" in text, "Moth Catering" in text] == [True, False]


@pytest.mark.sqlite_only
def test_large_grid_is_paged_and_searched(fest, organiser, monkeypatch):
    monkeypatch.setattr("portal.web.allocations.grid._MOST_CELLS", 1)
    fest.item()
    for letter in "ABCDEFG":
        fest.group(f"Act {letter}", "performance")

    def rows(**query):
        return re.findall(r">Act (\w)</a>", organiser.get(f"{fest.pages}/allocations", **query).text)

    assert (rows(), rows(page=2), rows(q="g"), rows(q="nobody")) == (list("ABCDE"), ["F", "G"], ["G"], [])
