"""Days on site where features meet: merging, replacing, and copying or moving a festival."""

import json

import pytest

from tests.support.allocations import Band
from tests.support.days import EVERY_DAY, FRI, SAT, SUN, THU, days_with, on_site


@pytest.mark.sqlite_only
def test_a_survivor_has_the_days_of_both(fest, grounds):
    apex = fest.post("groups", name="Apex Power", kind="company", days=[THU])
    cases = [
        ({"days": [FRI]}, {"days": [SUN]}, [FRI, SUN]),
        ({"group_ids": [apex["id"]]}, {"days": [SUN]}, [THU, SUN]),
        ({"days": [FRI]}, {"group_ids": [apex["id"]]}, [THU, FRI]),
        ({}, {"days": [SUN]}, [SUN]),
        ({}, {}, EVERY_DAY),
    ]
    for own, theirs, expected in cases:
        survivor, duplicate = fest.person(**own), fest.person(**theirs)
        fest.post(f"participants/{survivor['id']}/merge", duplicate_id=duplicate["id"])
        assert grounds.has(survivor) == expected, (own, theirs)


@pytest.mark.sqlite_only
def test_crew_who_are_merged_with_a_links_entry_keep_every_day(fest, grounds):
    band, hand = Band(fest), fest.person("Ada Q")
    band.manager(days=[SAT]).add("Ada Quill", band.passes)

    fest.post(f"participants/{hand['id']}/merge", duplicate_id=fest.named("Ada Quill")["id"])

    assert grounds.has(hand) == days_with(fest, hand, band.pass_item) == EVERY_DAY


@pytest.mark.sqlite_only
def test_a_stand_in_takes_the_days_unless_they_bring_their_own(fest, grounds):
    band, ada = Band(fest), fest.person(days=[FRI])
    band.distribute(band.dinners, ada)

    bo = fest.post(f"participants/{ada['id']}/replace", name="Bo")
    assert grounds.has(bo) == days_with(fest, bo, band.dinner_item) == [FRI]

    cy = fest.post(f"participants/{bo['id']}/replace", name="Cy", days=[SUN])
    assert grounds.has(cy) == days_with(fest, cy, band.dinner_item) == [SUN]


@pytest.mark.sqlite_only
def test_someone_reinstated_gets_the_days_that_they_have_by_then(fest, grounds):
    apex = fest.post("groups", name="Apex Power", kind="company", days=[THU])
    ada = fest.person(group_ids=[apex["id"]])
    fest.post(f"participants/{ada['id']}/cancel")
    fest.patch(f"groups/{apex['id']}", days=[SUN])

    fest.post(f"participants/{ada['id']}/reinstate")

    assert grounds.has(ada) == [SUN]


def test_a_copy_moves_days_phases_and_quotas_with_its_dates(fest, owner, grounds):
    fest.patch("", show_start_date=FRI, show_end_date=SAT)
    riggers = fest.post("groups", name="Riggers", kind="section", days=[THU, SUN])
    fest.post("groups", name="Cleaners", kind="section", days=[SUN])
    fest.patch(f"entitlement-rules/{grounds.meal_rule['id']}", any_day=True)
    by_day = {THU: 5, SUN: 2}
    fest.post(
        "allocations",
        group_id=riggers["id"],
        entitlement_item_id=grounds.meal["id"],
        quantity=1,
        quantity_by_day=by_day,
    )

    copy = owner.festival(start_date="2028-07-13", end_date="2028-07-15", copy_of=fest.id)

    # Having lost their only day, the cleaners must not get every day.
    assert {each["name"]: each["days"] for each in copy.all("groups")} == {
        "Riggers": ["2028-07-13"],
        "Cleaners": ["2028-07-16"],
    }
    assert [copy.get("")[name] for name in ("show_start_date", "show_end_date")] == ["2028-07-14", "2028-07-15"]
    assert [each["quantity_by_day"] for each in copy.all("allocations")] == [{"2028-07-13": 5}]
    assert [each["any_day"] for each in copy.all("entitlement-rules")] == [False, True]


def test_a_shortened_festival_keeps_the_dates_and_opens_no_other_day(fest, grounds, organiser, at):
    ada, bo = fest.person(days=[SUN]), fest.person("Bo", days=[SAT, SUN])

    fest.patch("", end_date=SAT)

    at("Fri 12:00")
    assert (grounds.has(ada), grounds.has(bo), fest.scan(grounds.gate, ada)["result"]) == ([], [SAT], "denied")
    assert fest.patch(f"participants/{ada['id']}", phone="123")["days"] == [SUN]

    assert "1 person has no day within the festival" in organiser.get(fest.pages).words
    assert "No day within the festival" in organiser.get(f"{fest.pages}/people", no_day="true").words
    assert [each["id"] for each in fest.all("participants", no_day=True)] == [ada["id"]]

    fest.patch("", end_date=SUN)
    assert (grounds.has(ada), grounds.has(bo)) == ([SUN], [SAT, SUN])


def test_a_festival_that_moves_to_other_dates_takes_the_days_along(fest, grounds):
    fest.patch("", show_start_date=FRI)
    band = Band(fest)
    fest.patch(f"groups/{band.group['id']}", days=[FRI, SAT])
    fest.patch(f"allocations/{band.passes['id']}", quantity_by_day={FRI: 0})
    ada, link = fest.person(days=[SUN]), band.link(days=[SAT])
    singer = {"id": band.distribute(band.passes, "Singer")["participant_id"]}
    fest.give(ada, band.dinner_item, days=[THU])

    moved = fest.patch("", start_date="2027-08-15", end_date="2027-08-18")

    assert (moved["show_start_date"], on_site(fest, singer)) == ("2027-08-16", ["2027-08-16", "2027-08-17"])
    assert fest.get(f"allocation-links/{link['id']}")["days"] == ["2027-08-17"]
    assert sorted(each["days"] for each in fest.held(ada)) == [["2027-08-15"], ["2027-08-18"], ["2027-08-18"]]
    assert [each["days"] for each in fest.held(singer) if not each["entitlement_rule_id"]] == [["2027-08-17"]]


@pytest.mark.sqlite_only
def test_show_days_must_lie_in_the_festival_and_in_order(fest):
    assert "outside the festival" in fest.patch("", 422, show_start_date="2027-07-01")["errors"]["show_start_date"][0]
    assert fest.patch("", 422, show_start_date=SAT, show_end_date=FRI)["errors"]["show_end_date"]


@pytest.mark.sqlite_only
def test_someones_data_export_has_their_days(fest, grounds):
    ada = fest.person(days=[SAT])

    exported = fest.get(f"participants/{ada['id']}/data")

    assert f'"days": ["{SAT}"]' in json.dumps(exported)
