import pytest

from tests.support.shifts import work


@pytest.mark.parametrize("preset", ["small_event", "music_festival"])
def test_preset_lets_crew_in_and_feeds_them(fest, owner, preset):
    started = owner.festival(preset=preset)
    ada, checkpoints = started.person(), started.all("checkpoints")
    catering = next(each for each in checkpoints if each["name"] == "Crew catering")
    assert {started.scan(each, ada)["result"] for each in (checkpoints[0], catering)} == {"granted"}


def test_copy_has_the_setup_with_dates_moved_and_nobody(fest, owner):
    original = owner.festival(preset="music_festival", settings={"pii_level": "masked"})
    band, saturday = original.group("The Tides", "performance"), original.schedule(valid_from="2027-07-17")
    original.group("Last year's headliner", "performance")
    original.rule(original.item(), band, entitlement_schedule_id=saturday["id"])
    work(original, original.person(), "Fri 22:00", 4)
    copy = owner.festival(copy_of=original.id, start_date="2028-01-13", end_date="2028-01-16")
    for path in ("entitlement-items", "entitlement-rules", "checkpoints", "zones"):
        assert {each["name"] for each in copy.all(path)} == {each["name"] for each in original.all(path)}
    assert {group["name"] for group in copy.all("groups")} == {"Security", "The Tides"}
    assert copy.all("entitlement-schedules")[0]["valid_from"] == "2028-01-15"
    assert [(each["starts_at"], each["slots_filled"]) for each in copy.all("shifts")] == [("2028-01-14T21:00:00Z", 0)]
    assert (copy.all("participants"), copy.get("")["settings"]["pii_level"]) == ([], "masked")


def test_another_organisations_festival_cannot_be_copied(fest, outsider):
    dates = {"start_date": "2028-01-13", "end_date": "2028-01-16", "timezone": "UTC"}
    assert list(outsider.post("festivals", 422, name="Ours", copy_of=fest.id, **dates)["errors"]) == ["copy_of"]
    assert outsider.all("festivals") == []


def test_copy_has_the_badge_templates_with_its_own_groups(fest, owner):
    band = fest.group("The Tides", "performance")
    fest.post("badge-templates", name="Bands", group_ids=[band["id"]])
    copy = owner.festival(copy_of=fest.id)
    [template], [group] = copy.all("badge-templates"), copy.all("groups")
    assert (template["name"], template["group_ids"]) == ("Bands", [group["id"]])
