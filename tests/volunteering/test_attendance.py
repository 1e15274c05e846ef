"""Who came, and their hours, agree everywhere and stay on record."""

import html
import re

import pytest

from tests.support.extra_fields import sent_by
from tests.support.pages import Visitor
from tests.support.registration import GATE, add_form, decide, letters_to, respond, statuses, volunteer
from tests.support.shifts import add_shift, assign, work


def step(fest, shift, person, name):
    return fest.post(f"shifts/{shift['id']}/attendance/{person['id']}/{name}")


def record_hours(fest, shift, person, hours, expect=None):
    return fest.patch(f"shifts/{shift['id']}/attendance/{person['id']}", expect, hours_worked=hours)


def board(fest, organiser, day="2027-07-16"):
    return organiser.get(f"{fest.pages}/attendance", day=day)


def test_attendance_outlasts_taking_off_and_deleting(fest, organiser, at):
    ada, bo, place = fest.person("Ada"), fest.person("Bo"), fest.post("locations", name="Tent")
    shift = add_shift(fest, location_id=place["id"])
    hers, _his = assign(fest, shift, ada), assign(fest, shift, bo)
    record_hours(fest, shift, ada, 2)
    step(fest, shift, bo, "check-in")
    before = fest.all("attendance")
    fest.delete(f"shifts/{shift['id']}/assignments/{hers['id']}")
    fest.delete(f"shifts/{shift['id']}")
    fest.delete(f"locations/{place['id']}")
    assert (fest.all("attendance"), fest.all("shifts")) == (before, [])
    fest.get(f"shifts/{shift['id']}", 404)
    assert "No shifts on this day" in organiser.get(f"{fest.pages}/shifts").words
    at("Fri 13:00")
    assert step(fest, shift, bo, "check-out")["minutes_worked"] == 60
    fest.delete(f"participants/{ada['id']}")
    assert re.search("Bar Deleted .* Ada .* 2 hours worked .* Bo Has left", board(fest, organiser).words)
    assert "hours stay on record" in fest.delete(f"groups/{shift['section_id']}", 409)["detail"]


def test_a_section_can_go_once_its_unworked_shifts_are_deleted(fest):
    shift = work(fest, fest.person(), "Sat 10:00", 4)
    fest.delete(f"shifts/{shift['id']}")
    fest.delete(f"groups/{shift['section_id']}")
    assert fest.all("groups", kind="section") == []


def test_withdrawing_keeps_the_hours_and_tells_the_coordinators(app, fest, owner, organiser):
    form = add_form(fest, auto_accept=True)
    response = respond(fest, form)
    ada = {"id": response["participant_id"]}
    past, coming = work(fest, ada, "Fri 07:00", 4), work(fest, ada, "Sat 10:00", 4, title="Gate")
    record_hours(fest, past, ada, 3.5)
    decide(fest, form, response, "withdrawn")
    assert "3.5 hours worked" in organiser.get(f"{fest.pages}/people/{ada['id']}").words
    assert (statuses(fest, past), statuses(fest, coming)) == ({ada["id"]: "completed"}, {ada["id"]: "cancelled"})
    [letter] = letters_to(app, fest, owner.email)
    assert letter.subject == "Ada has withdrawn their application"
    assert "Gate, Sat 17 Jul 10:00: their place is free." in letter.text
    fest.post(f"participants/{ada['id']}/erase", confirm=True)
    assert letters_to(app, fest, owner.email) == []


@pytest.mark.sqlite_only
def test_someone_who_checks_in_again_is_here_and_their_break_does_not_count(app, fest, organiser, at):
    ada = volunteer(fest)
    shift = work(fest, ada, "Fri 12:00", 6, location_id=fest.post("locations", name="Tent", **GATE)["id"])
    fest.post("self-check-in-policies", scope_type="festival", mode="public_with_code", require_event_code=False)
    step(fest, shift, ada, "check-in")
    at("Fri 13:00")
    step(fest, shift, ada, "check-out")
    at("Fri 14:00")
    assert "You are checked in" in Visitor(app).post(f"/check-in/{shift['id']}", GATE, identifier=ada["code"]).words
    assert "Ada Here In at 12:00 · Back at 14:00" in board(fest, organiser).words
    at("Fri 16:00")
    assert step(fest, shift, ada, "check-out")["minutes_worked"] == 180
    for _twice in range(2):
        step(fest, shift, ada, "undo")
    [visit] = fest.all("attendance")
    assert (visit["minutes_worked"], visit["checked_out_at"]) == (60, "2027-07-16T11:00:00Z")


@pytest.mark.sqlite_only
def test_no_hours_leave_a_no_show_missing(fest, organiser):
    ada = fest.person("Ada")
    shift = work(fest, ada, "Fri 07:00", 4)
    page = organiser.post(f"{fest.pages}/shifts/{shift['id']}/attendance/{ada['id']}", hours_worked="0")
    assert "they stay missing" in page.words
    record_hours(fest, shift, ada, 0, 409)
    assert (fest.all("attendance"), "Ada Missing" in board(fest, organiser).words) == ([], True)


@pytest.mark.sqlite_only
def test_the_board_keeps_a_phone_number_apart_from_a_refusal(app, fest, organiser):
    ada = volunteer(fest, phone="+47 412 34 567")
    shift = work(fest, ada, "Fri 11:00", 4)
    fest.post("self-check-in-policies", scope_type="festival", mode="public_with_code", require_event_code=False)
    Visitor(app).post(f"/check-in/{shift['id']}", GATE, 403, identifier=ada["code"])
    assert re.search(r'567</a>\s*</small>\s*<small class="[^"]*d-block"\s*>\s*Tried', board(fest, organiser).text)


@pytest.mark.sqlite_only
@pytest.mark.parametrize("scope", ["festival", "shift"])
def test_saving_a_policy_from_the_shifts_page_changes_nothing(fest, organiser, scope):
    shift = add_shift(fest)
    strict = {"eligible_set": "explicit_allowlist", "require_event_code": False, "require_linked_user": True}
    fest.post("self-check-in-policies", scope_type=scope, scope_id=shift["id"], mode="public_with_code", **strict)
    page = organiser.get(f"{fest.pages}/shifts/{shift['id']}")
    form = organiser.client.get(html.unescape(re.search(r'href="([^"]*/self-check-in/[^"]*)"', page.text)[1]))
    organiser.post(form.url, sent_by(form, "mode") | {"scope_id": shift["id"]})
    [own] = [each for each in fest.all("self-check-in-policies") if each["scope_type"] == "shift"]
    assert strict.items() <= own.items()


@pytest.mark.sqlite_only
def test_only_a_shift_with_a_position_has_a_poster(fest, organiser):
    shift = add_shift(fest)
    url = f"{fest.pages}/shifts/{shift['id']}"
    fest.post("self-check-in-policies", scope_type="festival", mode="public_with_code")
    assert "Check-in poster" not in organiser.get(url).words
    poster = organiser.get(f"{url}/poster").words
    assert ("until the shift has a location" in poster, "Scan this" in poster) == (True, False)
    fest.patch(f"shifts/{shift['id']}", location_id=fest.post("locations", name="Tent", **GATE)["id"])
    assert "Check-in poster" in organiser.get(url).words
    assert "Scan this" in organiser.get(f"{url}/poster").words
