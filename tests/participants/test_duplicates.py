"""Likely duplicates, and the warning before one is added by hand."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from portal.engine.identity.names import compare_names, name_key
from portal.participants.duplicates import rough_marks
from tests.support.allocations import Band
from tests.support.html_forms import form_on
from tests.support.people import act, merge, page_of

pytestmark = pytest.mark.sqlite_only


def pairs(fest):
    names = {each["id"]: each["name"] for each in fest.all("participants")}
    return [(names[each["listed_id"]], names[each["newcomer_id"]]) for each in fest.all("duplicates")]


def test_they_cover_everyone_on_the_list(fest):
    for name, email in (
        *(("Jan Müller", None), ("Mueller, Jan", "jan@example.org")),
        *(("Jan Berg", "berg@example.org"), ("Jana Berg", "BERG@example.org"), ("Ola Berg", "berg@example.org")),
        *(("Guest 1", None), ("Guest 2", None), ("Bo Smith", None), ("Bo Smiht", None)),
    ):
        fest.person(name, email=email)
    assert pairs(fest) == [("Jan Müller", "Mueller, Jan"), ("Jan Berg", "Jana Berg")]


def test_whom_a_link_added_is_the_newcomer_and_is_paired_more_readily(fest):
    Band(fest).manager().add("Name,Email\nBo Smiht,tm@example.org\nCy Vance,tm@example.org\n")
    fest.person("Bo Smith")
    assert pairs(fest) == [("Bo Smith", "Bo Smiht")]


def test_not_the_same_holds_also_after_a_merge(fest, organiser):
    first, second, third = (fest.person("Jan Smit") for _ in range(3))
    page = organiser.get(f"{fest.pages}/allocations/duplicates")
    assert page.url.path == f"{fest.pages}/people/duplicates"
    form_on(page, f"/{third['id']}/{second['id']}/dismiss").send(organiser)
    assert "may be the same" in organiser.get(page_of(fest, third)).words
    merge(fest, first, second)
    assert pairs(fest) == []
    assert "may be the same" not in organiser.get(page_of(fest, third)).words


def test_deleted_and_erased_people_are_no_duplicates(fest):
    _ada, deleted, erased = (fest.person() for _ in range(3))
    fest.delete(f"participants/{deleted['id']}")
    act(fest, erased, "erase", confirm=True)
    assert pairs(fest) == []


def test_adding_the_same_person_by_hand_warns_first(fest, organiser):
    fest.person("Åse Ødegård", email="ase@example.org")
    fest.person("Bo Lind")
    page = form_on(organiser.get(f"{fest.pages}/people/new")).send(organiser, name="Ase Odegard", role="Cook")
    assert "on the list already: Åse Ødegård ase@example.org" in page.words
    page = form_on(page).send(organiser, name="Lind Bo")
    assert "on the list already: Bo Lind" in page.words
    assert len(fest.all("participants")) == 2
    assert "Saved" in form_on(page).send(organiser).words
    assert fest.named("Lind Bo")["role"] == "Cook"


def test_adding_a_blocked_person_by_hand_warns_and_then_adds_them_blocked(fest, organiser):
    rex = fest.person("Rex", email="rex@example.org", status="blocked")
    fest.delete(f"participants/{rex['id']}")
    page = form_on(organiser.get(f"{fest.pages}/people/new")).send(organiser, name="Rex", email="rex@example.org")
    assert "they are added blocked" in page.words
    form_on(page).send(organiser)
    assert fest.named("Rex")["status"] == "blocked"


def test_other_entry_is_found_by_a_search_from_the_persons_page(fest, organiser):
    ada, other = fest.person(), fest.person("Ada Tarn")
    assert f"/merge/{other['id']}" in organiser.get(f"{page_of(fest, ada)}/merge", q="tarn").text


@settings(max_examples=300)
@given(
    words=st.lists(st.text("abeilnorstü", min_size=2, max_size=8), min_size=1, max_size=3),
    at=st.integers(0, 25),
    cut=st.integers(0, 1),
    put=st.sampled_from(["", "a", "e", "k", " ", " Marie "]),
)
def test_narrowing_by_marks_loses_no_near_name(words, at, cut, put):
    name = " ".join(words)
    slipped = name[:at] + put + name[at + cut :]
    if compare_names(name, slipped):
        assert rough_marks(name_key(name)) & rough_marks(name_key(slipped))


@pytest.mark.sqlite_only
def test_namesakes_are_not_called_merely_similar(fest, organiser):
    for phone in ("0160 5550001", "0160 5550002"):
        fest.person("Thomas Meier", phone=phone)
    assert "Same name" in organiser.get(f"{fest.pages}/people/duplicates").words
