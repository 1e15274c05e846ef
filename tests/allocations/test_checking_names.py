import pytest

from tests.support.allocations import Band
from tests.support.html_forms import form_on


@pytest.fixture
def band(fest):
    return Band(fest)


def test_paste_is_shown_to_be_corrected_before_anyone_is_added(fest, band):
    manager = band.manager()
    assert "1 person added" in manager.post("", names="Cy Holt").words
    pasted = "1. Ada Quill <ada@example.org>\n2. Bo Tarn\n3. Cy Holt\n4. TBC"
    page = manager.post("", names=pasted, **{"give[]": [band.passes["id"]]})
    for shown in ("Ada Quill ada@example.org", "Cy Holt You have this name already", "placeholder"):
        assert shown in page.words
    assert len(fest.all("participants")) == 1
    refused = manager.confirm(page, {"people.1.name": "Bo Tarn-Lee", "people.1.email": "bo@"}, 422)
    assert "not an email address" in refused.words
    form = form_on(refused, "/add")
    for _twice in range(2):
        form.send(manager.visitor, {"people.1.email": ""})
    assert [each["name"] for each in fest.all("participants")] == ["Ada Quill", "Bo Tarn-Lee", "Cy Holt"]
    assert band.left(band.passes) == 8


def test_link_stays_within_the_most_for_one_person(fest, band):
    fest.patch(f"entitlement-items/{band.dinner_item['id']}", max_per_person=2)
    manager = band.manager()
    manager.add("Ann Lee", band.dinners)
    manager.set(fest.named("Ann Lee"), band.dinners, 2)
    assert "at most 2 a day" in manager.set(fest.named("Ann Lee"), band.dinners, 3, 409).words


def test_quota_that_a_rule_defeats_is_shown_as_such(fest, band, organiser):
    manager, grid = band.manager(), f"{fest.pages}/allocations"
    assert ("No effect" in organiser.get(grid).words, "Included" in manager.get().words) == (False, False)
    rule = fest.rule(band.pass_item, "all_travel_party")
    fest.rule(band.dinner_item, "all_travel_party")
    page = organiser.get(grid)
    assert f'/rules/{rule["id"]}/edit">No effect' in page.text
    assert "On top of a rule" in page.words
    words = manager.add("Ann Lee").words
    assert (words.count("All areas"), "All areas: Included for everyone" in words) == (1, True)
    assert "8 of 8 left On top of what is included" in words
    fest.patch(f"entitlement-rules/{rule['id']}", entitlement_schedule_id=fest.schedule(valid_days=[5])["id"])
    assert "No effect" not in organiser.get(grid).words


def test_gifts_from_an_allocation_follow_an_item_that_becomes_daily(fest, band):
    drink = fest.item("Drink")
    gift = band.distribute(band.allocate(drink, 5), "Ann Lee")
    fest.patch(f"entitlement-items/{drink['id']}", per_day=True)
    assert fest.get(f"entitlements/{gift['id']}")["per_day"] is True
