"""The search from anywhere, and the choices of pickers."""

import html
import re

import pytest

from portal.core import wiring
from portal.web.kit.declarations import NamedPage
from tests.support.team import teammate


def found(visitor, fest, words):
    page = visitor.post(f"{fest.pages}/search", q=words, headers={"HX-Request": "true"})
    return [html.unescape(each) for each in re.findall(r'role="option".*?<span>(.*?)</span>', page.text, re.S)]


def test_it_finds_people_groups_and_pages_whatever_their_accents(fest, organiser):
    fest.person("Åse Zoner")
    fest.group("Twilight Zöne", "performance")
    assert found(organiser, fest, "zone") == ["Zones", "Åse Zoner", "Twilight Zöne"]
    assert found(organiser, fest, "zoner ase") == ["Åse Zoner"]
    assert found(organiser, fest, "audit") == ["Audit log"]


@pytest.mark.sqlite_only
def test_a_scanned_code_leads_straight_to_its_holder(fest, organiser):
    ada = fest.person()
    assert organiser.post(f"{fest.pages}/search", q=ada["code"].lower()).url.path == f"{fest.pages}/people/{ada['id']}"


@pytest.mark.sqlite_only
def test_many_matches_lead_to_the_list(fest, organiser):
    for number in range(8):
        fest.person(f"Ada {number}")
    assert found(organiser, fest, "ada")[5:] == ["Ada 5", "All matches"]


@pytest.mark.sqlite_only
def test_it_offers_only_what_the_actor_may_open(app, fest):
    bar, _gates = fest.group("Stage bar"), fest.group("Stage gates")
    fest.post(f"groups/{bar['id']}/members", add=[fest.person("Ada Stage")["id"]])
    other = fest.person("Bo Stage")
    lead, scanner = teammate(app, fest, "section_lead", [bar]).visitor, teammate(app, fest, "scanner").visitor
    assert found(lead, fest, "stage") == ["Ada Stage", "Stage bar"]
    assert found(lead, fest, other["code"]) == found(lead, fest, "audit") == found(scanner, fest, "stage") == []
    assert [each["text"] for each in lead.get(f"{fest.pages}/search/choices", source="groups").json()] == ["Stage bar"]
    assert scanner.get(f"{fest.pages}/search/choices", source="people").json() == []


@pytest.mark.sqlite_only
def test_a_lead_who_is_also_a_viewer_finds_everyone(app, fest):
    bar, _bo = fest.group("Bar"), fest.person("Bo Stage")
    lead = teammate(app, fest, "section_lead", [bar])
    fest.request("PUT", f"team/{lead.id}", json={"roles": ["section_lead", "viewer"], "section_ids": [bar["id"]]})
    assert found(lead.visitor, fest, "stage") == ["Bo Stage"]


@pytest.mark.sqlite_only
def test_pages_of_a_part_that_is_off_are_not_offered(owner, organiser):
    small = owner.festival(preset="small_event")
    assert (found(organiser, small, "time slots"), found(organiser, small, "validity")) == ([], ["Validity"])
    small.post("locations", name="Main bar")
    assert found(organiser, small, "time slots") == ["Time slots"]


@pytest.mark.sqlite_only
def test_odd_input_finds_nothing_and_stays_text(fest, organiser):
    fest.person("<b>Ada</b>")
    assert "<b>" not in organiser.get(f"{fest.pages}/search", q="<b>zzz").text
    assert found(organiser, fest, "<b>ada") == ["<b>Ada</b>"]
    assert found(organiser, fest, "%_\x00" + "x" * 5000) == []
    organiser.get(f"{fest.pages}/search/choices", 404, source="plates")


@pytest.mark.sqlite_only
def test_every_page_that_is_named_for_the_search_exists(app):
    assert [each.endpoint for each in wiring.declared(NamedPage) if each.endpoint not in app.view_functions] == []
