"""Every form shows and reads a time as the festival's clock does, also on the night that clocks go back."""

import re

import pytest

from tests.support.registration import add_form

pytestmark = pytest.mark.sqlite_only

FIRST, SECOND = "2027-10-31T00:30:00Z", "2027-10-31T01:30:00Z"  # Both are 02:30 in Oslo.


def credential(fest):
    api = f"credentials/{fest.person()['credentials'][0]['id']}"
    return api, f"{api}/edit", "expires_at"


def link(fest):
    group = fest.group("The Tides", "performance")
    made = fest.post("allocation-links", group_id=group["id"])
    return f"allocation-links/{made['id']}", f"allocations/groups/{group['id']}/links/{made['id']}", "changes_until"


def form(fest):
    api = f"forms/{add_form(fest)['id']}"
    return api, f"{api}/edit", "deadline"


def time_slot(fest):
    made = fest.post("time-slots", name="Night", starts_at="2027-10-30T20:00:00Z", ends_at="2027-10-30T22:00:00Z")
    return f"time-slots/{made['id']}", f"time-slots/{made['id']}/edit", "ends_at"


@pytest.fixture(params=[credential, link, form, time_slot])
def field(request, fest):
    """The record's path in the API, its page, and the name of an instant that holds the second 02:30."""
    api, page, name = request.param(fest)
    fest.patch(api, **{name: SECOND})
    return api, f"{fest.pages}/{page}", name


def test_time_that_comes_twice_stays_as_it_is_when_it_is_not_touched(field, fest, organiser):
    api, page, name = field
    shown = re.search(rf'name="{name}"[^>]*value="([^"]*)"', organiser.get(page).text)[1]
    organiser.post(page, {name: shown})
    assert (shown, fest.get(api)[name]) == ("2027-10-31T02:30", SECOND)


def test_typed_time_that_comes_twice_is_the_first(field, fest, organiser):
    api, page, name = field
    organiser.post(page, {name: "2027-10-31T02:29"})
    assert fest.get(api)[name] == FIRST.replace(":30:", ":29:")


def test_unreadable_time_is_refused_at_its_field(field, organiser):
    _api, page, name = field
    assert "Enter a date and a time." in organiser.post(page, {name: "soon"}, expect=422).words
