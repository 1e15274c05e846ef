"""The parts that a festival shows, and the menu that follows from them."""

import html
import re

import pytest

from portal.core import wiring
from portal.core.db import work
from portal.core.db.database import db
from portal.festivals.models import Festival
from portal.web.kit.declarations import MenuEntry, Pages

SIX = ["Overview", "People", "Passes and items", "Checkpoints", "Reports", "Settings"]


def links_in(page, opening):
    [inside] = re.findall(rf"{opening}.*?>(.*?)</nav>", page.text, re.S)
    texts = re.findall(r"<a\b[^>]*>(.*?)</a>", inside, re.S)
    return [html.unescape(re.sub("<[^>]*>", "", text)).strip() for text in texts]


def menu_of(visitor, fest, path="/people"):
    return links_in(visitor.get(fest.pages + path), '<nav[^>]*aria-label="Main"')


def tabs_of(visitor, fest, path):
    return links_in(visitor.get(fest.pages + path), '<nav class="tabs"')


def choose(visitor, fest, **wanted):
    visitor.post(f"{fest.pages}/settings/parts", {f"on.{name}": str(on).lower() for name, on in wanted.items()})


@pytest.fixture
def small(owner):
    return owner.festival(preset="small_event")


def test_a_small_event_sees_six_entries(organiser, small):
    assert menu_of(organiser, small) == SIX


@pytest.mark.sqlite_only
def test_a_music_festival_sees_its_departments_in_order(organiser, owner):
    fest = owner.festival(preset="music_festival")
    planned = ["Overview", "People", "Volunteers", "Applications", "Rules", "Allocations", "Passes and items", "Badges"]
    planned += ["Desk", "Checkpoints", "Messages", "Reports", "Settings"]
    assert [each for each in menu_of(organiser, fest) if each in planned] == planned
    assert re.search("Overview Who People .* What they get Rules .* On site Desk", organiser.get(fest.pages).words)


@pytest.mark.sqlite_only
def test_what_a_small_event_needs_less_often_is_a_tab(organiser, small):
    assert "Rules" in tabs_of(organiser, small, "/items")
    assert {"Desk", "Badges"} <= set(tabs_of(organiser, small, "/people"))
    assert {"Team", "Audit log", "Messages"} <= set(tabs_of(organiser, small, "/settings"))
    choose(organiser, small, rules=True)
    assert "Rules" not in tabs_of(organiser, small, "/items")
    assert "Rules" in menu_of(organiser, small)


@pytest.mark.sqlite_only
def test_a_part_comes_on_with_its_first_use(organiser, small):
    choose(organiser, small, allocations=True)
    choose(organiser, small, allocations=False)
    assert menu_of(organiser, small) == SIX
    small.post("locations", name="Main bar")
    assert "Volunteers" in menu_of(organiser, small)


@pytest.mark.sqlite_only
def test_a_part_that_is_turned_off_keeps_its_addresses(organiser, small):
    small.post("locations", name="Main bar")
    choose(organiser, small, volunteers=False)
    assert menu_of(organiser, small) == SIX
    assert "Main bar" in organiser.get(f"{small.pages}/locations").words
    assert "Volunteers" in menu_of(organiser, small, "/locations")


@pytest.mark.sqlite_only
def test_a_festival_that_never_chose_sees_the_usual_parts_and_those_that_it_uses(app, fest, organiser):
    with app.app_context(), work.unit_of_work():
        assert db.session.get_one(Festival, fest.id).chosen_parts is None
    fest.post("locations", name="Main bar")
    assert set(menu_of(organiser, fest)) == {*SIX, "Rules", "Badges", "Desk", "Messages", "Volunteers"}


@pytest.mark.sqlite_only
def test_a_copy_shows_what_its_original_shows(organiser, owner, small):
    choose(organiser, small, applications=True)
    small.post(f"participants/{small.person()['id']}/check-in")
    assert set(menu_of(organiser, owner.festival(copy_of=small.id))) == {*SIX, "Applications", "Desk"}


@pytest.mark.sqlite_only
def test_an_unknown_part_is_refused(organiser, small):
    page = organiser.post(f"{small.pages}/settings/parts", {"on.fireworks": "true"}, expect=422)
    assert "There is no part named “fireworks”." in page.words


@pytest.mark.sqlite_only
def test_whatever_lies_under_an_entry_names_one(app):
    entries = wiring.declared(MenuEntry)
    named = {each.under for each in wiring.declared(Pages)} | {each.else_under for each in entries}
    assert named - {None} <= {each.title for each in entries}


@pytest.mark.sqlite_only
def test_reports_list_kit_only_where_there_is_some(organiser, small):
    words = organiser.get(f"{small.pages}/reports").words
    assert [each for each in ("Kit", "Shift plan", "Allocations") if each in words] == []
    small.item("Radio", "returnable")
    assert "Kit that is out" in organiser.get(f"{small.pages}/reports").words


@pytest.mark.sqlite_only
def test_an_empty_festival_starts_with_the_parts_that_are_ticked(organiser):
    dates = {"start_date": "2027-07-15", "end_date": "2027-07-18", "timezone": "UTC", "day_starts_at": "06:00"}
    page = organiser.post("/festivals/new", {"parts[]": ["", "applications"]}, name="Fair", start="empty", **dates)
    assert set(links_in(page, '<nav[^>]*aria-label="Main"')) == {*SIX, "Applications"}


@pytest.mark.sqlite_only
def test_the_audit_log_tells_which_part_was_turned_on(organiser, small):
    choose(organiser, small, volunteers=True)
    assert re.search("Volunteers: .*yes", small.get("audit-log", kind="festivals")["data"][0]["summary"])
