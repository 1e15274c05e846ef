import re

import pytest

from tests.support.allocations import Band
from tests.support.pages import Visitor
from tests.support.people import pass_url


def stored(fest, person):
    now = fest.get(f"participants/{person['id']}")
    return now["phone"], now["fields"]


def test_people_correct_their_phone_diet_and_remarks_and_nothing_else(fest, organiser):
    ada, phone = fest.person(notes="Difficult", fields={"diet": "Fish", "Remarks": "Always late"}), Visitor(fest.app)
    typed = {"phone": "+47 912 34 567", "extra.f0": "Vegan", "extra.f-2": "<i>Bad knee</i>", "name": "Mal", "notes": ""}
    page = phone.post(f"{pass_url(fest, ada)}/details", typed)
    assert "Phone +47 912 34 567 diet Vegan Remarks <i>Bad knee</i>" in page.words
    assert not {"Difficult", "late", "Mal"} & set(page.words.split())
    fields = {"diet": "Vegan", "Remarks": "Always late", "Own remarks": "<i>Bad knee</i>"}
    assert stored(fest, ada) == ("+47 912 34 567", fields)
    assert fest.get(f"participants/{ada['id']}")["notes"] == "Difficult"
    assert "Ada Quill, on their own page" in organiser.get(f"{fest.pages}/audit").words


@pytest.mark.sqlite_only
def test_private_diet_is_neither_shown_nor_changed(fest):
    diet = fest.post("participant-fields", label="Diet", private=True)
    ada, phone = fest.person(fields={"Diet": "Coeliac"}), Visitor(fest.app)
    url = pass_url(fest, ada)
    assert "Coeliac" not in phone.get(url).text + phone.get(f"{url}/details").text
    phone.post(f"{url}/details", {f"extra.f{diet['id']}": "Any", "extra.f0": "Any"})
    assert stored(fest, ada) == (None, {"Diet": "Coeliac"})


@pytest.mark.sqlite_only
def test_defined_diet_takes_its_options_only(fest):
    diet = fest.post("participant-fields", label="Dieet", options=["Vegan", "Any"])
    ada, phone, name = fest.person(), Visitor(fest.app), f"extra.f{diet['id']}"
    phone.post(f"{pass_url(fest, ada)}/details", {name: "Pebbles"}, 422)
    phone.post(f"{pass_url(fest, ada)}/details", {name: "Vegan"})
    assert stored(fest, ada) == (None, {"Dieet": "Vegan"})


@pytest.mark.sqlite_only
def test_wrong_phone_number_saves_nothing_and_keeps_what_was_typed(fest):
    ada = fest.person()
    refused = Visitor(fest.app).post(f"{pass_url(fest, ada)}/details", {"phone": "ask Bo", "extra.f0": "Vegan"}, 422)
    assert "This is not a phone number. Diet Vegan" in refused.words
    assert stored(fest, ada) == (None, {})


@pytest.mark.sqlite_only
def test_stale_form_keeps_what_an_organiser_changed_meanwhile(fest):
    ada, phone = fest.person(fields={"Diet": "Fish"}), Visitor(fest.app)
    url = f"{pass_url(fest, ada)}/details"
    shown = re.search(r'name="form_shown" value="([^"]+)"', phone.get(url).text)[1]
    fest.patch(f"participants/{ada['id']}", fields={"Diet": "Vegan"})
    phone.post(url, {"form_shown": shown, "phone": "12345", "extra.f0": "Fish", "extra.f-2": ""})
    assert stored(fest, ada) == ("12345", {"Diet": "Vegan"})


@pytest.mark.sqlite_only
def test_blocked_person_changes_nothing(fest):
    ada = fest.person(phone="12345", status="blocked")
    Visitor(fest.app).post(f"{pass_url(fest, ada)}/details", {"phone": "67890"}, 409)
    assert stored(fest, ada) == ("12345", {})


@pytest.mark.sqlite_only
def test_link_that_a_tour_manager_can_copy_shows_no_answers_back(fest, organiser):
    Band(fest).manager().add("Ann Ash")
    ann, phone = fest.named("Ann Ash"), Visitor(fest.app)
    url = pass_url(fest, ann)
    page = phone.post(f"{url}/details", {"extra.f-2": "Epilepsy"})
    assert "Whoever manages the list of Moth Parade can open this page too." in page.words
    assert "Epilepsy" not in page.text + phone.get(f"{url}/details").text
    phone.post(f"{url}/details", {"phone": "12345", "extra.f-2": ""})
    assert stored(fest, ann) == ("12345", {"Own remarks": "Epilepsy"})
    assert "Ann Ash or their tour manager, on the personal page" in organiser.get(f"{fest.pages}/audit").words
