"""Days through a link, and quotas that differ from day to day."""

import re

import pytest

from tests.support.allocations import Band
from tests.support.days import EVERY_DAY, FRI, SAT, SUN, THU, days_with, on_site
from tests.support.html_forms import form_on
from tests.support.reports import figures


@pytest.fixture
def band(fest):
    return Band(fest)


def add(manager, name, days, *allocations, expect=200):
    sent = {"give[]": [each["id"] for each in allocations], "days[]": ["", *days]}
    return manager.post("", expect, names=name, **sent)


def set_days(manager, person, days, expect=200):
    return manager.post(f"/people/{person['id']}/days", expect, **{"days[]": ["", *days]})


def test_a_link_chooses_among_the_days_that_it_is_given(fest, band):
    manager = band.manager(days=[FRI, SAT])
    assert re.findall(r'value="([\d-]+)"[^>]*checked', manager.get().text) == [FRI, SAT]

    add(manager, "Ada Quill", [SAT], band.passes)
    manager.add("Bo Tarn")
    refusal = add(manager, "Cy Reed", [SAT, SUN], expect=422)

    ada = fest.named("Ada Quill")
    assert (days_with(fest, ada, band.pass_item), on_site(fest, fest.named("Bo Tarn"))) == ([SAT], [FRI, SAT])
    assert "Sun 18 Jul is not among the days that you can choose: Fri 16 Jul – Sat 17 Jul." in refusal.words
    assert "Tick at least one day." in set_days(manager, ada, [], 422).words
    set_days(manager, ada, [THU], 422)
    set_days(manager, ada, [FRI])
    assert days_with(fest, ada, band.pass_item) == [FRI]


@pytest.mark.sqlite_only
def test_without_days_of_its_own_a_link_has_its_groups_or_no_say(fest, band):
    manager = band.manager()
    assert "days[]" not in manager.get().text
    add(manager, "Ada Quill", [SAT], expect=422)

    fest.patch(f"groups/{band.group['id']}", days=[FRI, SAT])
    add(manager, "Ada Quill", [FRI, SAT])
    add(manager, "Bo Tarn", [FRI])
    add(manager, "Cy Reed", [SUN], expect=422)

    assert {each["name"]: each["days"] for each in fest.all("participants")} == {"Ada Quill": None, "Bo Tarn": [FRI]}
    assert fest.post("allocation-links", 422, group_id=band.group["id"], days=["2027-08-01"])["errors"]["days"]


@pytest.mark.sqlite_only
def test_a_link_leaves_alone_the_days_and_the_people_that_are_not_its_own(fest, band):
    manager, volunteer = band.manager(days=[FRI, SAT]), fest.person("Vi Lund", group_ids=[band.group["id"]], days=[THU])
    add(manager, "Ada Quill", [FRI])
    ada = fest.patch(f"participants/{fest.named('Ada Quill')['id']}", days=[FRI, SUN])

    set_days(manager, ada, [SAT])
    set_days(manager, volunteer, [SAT], 403)

    assert (on_site(fest, ada), on_site(fest, volunteer)) == ([SAT, SUN], [THU])
    assert "Thu 15 Jul" not in manager.get().words + manager.get(f"/people/{volunteer['id']}").words


@pytest.mark.sqlite_only
def test_a_pasted_list_brings_its_days_through_approval(fest, band):
    manager = band.manager(days=[FRI, SAT], requires_approval=True)
    names = "Name\tArrival\nAda Quill\t17.07.2027\nBo Tarn\t\nCy Reed\t15.07.2027"

    check = add(manager, names, [FRI], band.passes)
    assert "Cy Reed: Thu 15 Jul is not among the days" in check.words
    manager.confirm(check)
    fest.post("allocation-applicants/approve", applicant_ids=[each["id"] for each in fest.all("allocation-applicants")])

    held = {each["name"]: days_with(fest, each, band.pass_item) for each in fest.all("participants")}
    assert held == {"Ada Quill": [SAT], "Bo Tarn": [FRI]}


@pytest.mark.sqlite_only
def test_a_stand_in_takes_the_days(fest, band):
    manager = band.manager(days=[FRI, SAT])
    add(manager, "Ada Quill", [SAT], band.passes)

    manager.post(f"/people/{fest.named('Ada Quill')['id']}/swap", name="Bo Tarn")

    assert days_with(fest, fest.named("Bo Tarn"), band.pass_item) == [SAT]


def by_day(band, allocation, quantity, days, expect=None):
    return band.fest.patch(f"allocations/{allocation['id']}", expect, quantity=quantity, quantity_by_day=days)


def left(band, allocation):
    return list(band.fest.get(f"allocations/{allocation['id']}")["remaining_by_day"].values())


def test_each_day_of_a_quota_counts_those_on_site(fest, band):
    by_day(band, band.dinners, 1, {THU: 0, SAT: 3})
    all_days, saturday, friday = (fest.person(days=days) for days in (None, [SAT], [FRI]))

    band.distribute(band.dinners, all_days)
    band.distribute(band.dinners, saturday, quantity=2)
    refusal = band.distribute(band.dinners, friday, expect=409)

    assert (refusal["code"], refusal["detail"]) == ("allocation_exhausted", "Dinner: none left on Fri 16 Jul.")
    assert days_with(fest, all_days, band.dinner_item) == [FRI, SAT, SUN]
    assert (left(band, band.dinners), band.left(band.dinners)) == ([0, 0, 0, 0], 0)
    assert by_day(band, band.dinners, 1, {SAT: 2}, 409)["code"] == "below_distributed"
    assert fest.patch(f"allocations/{band.dinners['id']}", 409, quantity_by_day=None)["code"] == "below_distributed"

    assert by_day(band, band.dinners, 1, {THU: None})["quantity_by_day"] == {SAT: 3}
    assert days_with(fest, all_days, band.dinner_item) == EVERY_DAY


def test_a_link_cannot_move_people_past_a_days_quota_and_what_was_used_stays_counted(fest, band, at):
    by_day(band, band.passes, 1, {SAT: 2})
    manager = band.manager(days=[FRI, SAT])
    add(manager, "Ada Quill", [FRI], band.passes)
    add(manager, "Bo Tarn", [SAT], band.passes)
    ada, bo = fest.named("Ada Quill"), fest.named("Bo Tarn")

    assert "too few left on Fri 16 Jul" in add(manager, "Cy Reed", [FRI], band.passes, expect=409).words
    assert "All areas: none left on Fri 16 Jul." in set_days(manager, bo, [FRI], 409).words

    at("Fri 12:00")
    fest.scan(fest.gate(band.zone), ada)
    set_days(manager, ada, [SAT])

    set_days(manager, bo, [FRI], 409)
    assert (on_site(fest, bo), left(band, band.passes)) == ([SAT], [1, 0, 0, 1])


@pytest.mark.sqlite_only
def test_a_quota_by_day_is_refused_where_it_makes_no_sense(fest, band):
    tokens = band.allocate(fest.item("Tokens"), 5)

    for allocation, days in ((tokens, {FRI: 1}), (band.passes, {"2027-08-01": 1}), (band.passes, {"Friday": 1})):
        assert by_day(band, allocation, 1, days, 422)["code"] == "validation_failed"


@pytest.mark.sqlite_only
def test_the_page_sets_a_quota_by_day_and_shows_a_day_that_an_organiser_overfills(fest, band, organiser):
    page = organiser.get(f"{fest.pages}/allocations/{band.passes['id']}/edit")
    form_on(page, "").send(organiser, {"quantity": "0", f"quantity_by_day.{FRI}": "1", f"quantity_by_day.{SAT}": "1"})
    ada, bo = fest.person(days=[FRI]), fest.person("Bo", days=[SAT])
    for person in (ada, bo):
        band.distribute(band.passes, person)

    fest.patch(f"participants/{bo['id']}", days=[FRI])

    assert "Fri 16 Jul: 1 too many Sat 17 Jul: 1 of 1 left" in band.manager().get().words
    assert "1 allocation is handed out beyond a day's quantity" in organiser.get(fest.pages).words


@pytest.mark.sqlite_only
def test_the_grid_and_the_export_show_a_quota_by_day(fest, band, organiser):
    by_day(band, band.passes, 0, {SAT: 2})
    band.distribute(band.passes, fest.person())

    lines = fest.get("exports/allocations.csv").text.splitlines()

    assert "Differs by day" in organiser.get(f"{fest.pages}/allocations").words
    assert f"Moth Parade,performance,All areas,2,1,1,{SAT}" in lines
    assert "Moth Parade,performance,Dinner,8,0,8," in lines


def test_report_shows_the_largest_days_quota(fest, band):
    by_day(band, band.dinners, 0, {FRI: 7, SAT: 3})
    found = figures(fest, "sources", ["Item"], ["Allocated"], table="allocations")
    assert found[(band.dinner_item["name"],)] == (7,)
