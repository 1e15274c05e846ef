"""From draft to closed."""

from itertools import pairwise

import pytest

from tests.support.shifts import times

STEPS = ["draft", "published", "registration_open", "buildup", "showday", "teardown", "closed"]
BACK = {"published": "draft", "registration_open": "published"}


def make_ready(fest):
    fest.group("Bar")
    fest.post("time-slots", name="Early", **times("Fri 10:00", 4))


def test_new_festival_is_a_draft_that_works_at_once(fest):
    assert fest.get("")["status"] == "draft"
    lunch, ada = fest.item(), fest.person()
    fest.give(ada, lunch)
    assert fest.scan(fest.dispenser(lunch), ada)["result"] == "granted"


def test_status_moves_only_by_the_allowed_steps(fest):
    make_ready(fest)
    for now, following in pairwise(STEPS):
        for other in set(STEPS) - {now, following, BACK.get(now)}:
            assert fest.patch("", 409, status=other)["code"] == "invalid_transition"
        if now in BACK:
            assert fest.patch("", status=BACK[now])["status"] == BACK[now]
            fest.patch("", status=now)
        assert fest.patch("", status=following)["status"] == following
    assert fest.get("")["closed_at"]
    for other in STEPS:
        assert fest.patch("", 409, status=other)["code"] == "festival_closed"


def test_registration_needs_a_section_and_a_time_slot(fest):
    fest.patch("", status="published")
    fest.group("Bar")
    assert fest.patch("", 409, status="registration_open", name="Other")["code"] == "prerequisite_missing"
    assert fest.get("")["name"] == "Testival"


@pytest.mark.parametrize("body", [{"status": "over"}, {"status": None}])
def test_unknown_status_is_refused(fest, body):
    assert "status" in fest.patch("", 422, **body)["errors"]


def test_festival_closes_from_any_status_once_its_name_is_typed(fest):
    fest.post("close", 422)
    fest.post("close", 422, confirm="Another")
    assert fest.post("close", confirm="testival")["status"] == "closed"


def test_settings_page_steps_and_closes(fest, organiser):
    page = organiser.post(f"{fest.pages}/settings/status", status="published")
    assert "at least one team and one time slot" in page.words
    assert "This festival is not over" in organiser.get(f"{fest.pages}/settings/close").words
    assert "to confirm" in organiser.post(f"{fest.pages}/settings/close", expect=422, confirm="no").words
    assert "Closed since" in organiser.post(f"{fest.pages}/settings/close", confirm="Testival").words


def test_copy_of_a_closed_festival_is_a_draft(owner, fest):
    fest.zone()
    fest.post("close", confirm="Testival")
    copy = owner.festival(copy_of=fest.id)
    assert copy.get("")["status"] == "draft"
    assert len(copy.all("zones")) == 1
