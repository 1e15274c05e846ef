"""Trying a scan at a time that has passed."""

import pytest

from tests.support.clock import oslo


def tried(fest, checkpoint, person, when):
    return fest.post(f"checkpoints/{checkpoint['id']}/simulate", identifier=person["code"], at=oslo(when).isoformat())


def test_past_time_counts_only_what_had_been_used_by_then(fest, at):
    lunch, ada = fest.item(per_day=True, total_inventory=1), fest.person()
    fest.rule(lunch)
    canteen = fest.dispenser(lunch)
    fest.scan(canteen, ada)
    at("Fri 15:00")
    assert [tried(fest, canteen, ada, when)["reason"] for when in ("Fri 11:00", "Fri 13:00")] == [None, "limit_reached"]


@pytest.mark.sqlite_only
@pytest.mark.parametrize(("reentry", "reason"), [("once", "already_used"), ("after_exit", "already_inside")])
def test_past_time_knows_where_they_were_then(fest, site, at, reentry, reason):
    gate, ada = fest.gate(site, reentry=reentry), fest.person()
    fest.scan(gate, ada)
    at("Fri 14:00")
    fest.scan(gate, ada, action="access_out")
    at("Fri 15:00")
    assert [tried(fest, gate, ada, when)["reason"] for when in ("Fri 11:00", "Fri 13:00")] == [None, reason]


@pytest.mark.sqlite_only
def test_past_time_says_that_what_they_hold_is_todays(fest, site, organiser):
    gate, ada = fest.gate(site), fest.person()
    assert "as they are now, not as they were then" in tried(fest, gate, ada, "Thu 12:00")["notice"]
    assert [tried(fest, gate, ada, when)["notice"] for when in ("Fri 12:00", "Sat 12:00")] == [None, None]
    page = organiser.get(f"{fest.pages}/simulation", q="Ada", at="2027-07-15T12:00")
    assert "This time is in the past" in page.words
