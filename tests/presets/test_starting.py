import pytest

from tests.support.registration import add_form
from tests.support.shifts import add_shift, work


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
    assert {group["name"] for group in copy.all("groups")} == {"Security", "Volunteers", "Press", "The Tides"}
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


def test_copy_has_forms_as_drafts_and_the_sections_allocations_and_policies(fest, owner):
    bar, band, lunch = fest.group("Bar"), fest.group("Moth Parade", "performance"), fest.item()
    for group in (bar, band):
        fest.post("allocations", group_id=group["id"], entitlement_item_id=lunch["id"], quantity=5)
    form = add_form(fest, {"label": "Why"}, deadline="2027-07-01T12:00:00Z")
    fest.rule(lunch, {"criteria_type": "public_form", "criteria_model_id": form["group_id"]})
    fest.post("form-tiers", form_id=form["id"], name="Early", places=3)
    fest.post("questionnaires", form_id=form["id"], name="Quiz", scoring="manual")
    fest.patch(f"groups/{bar['id']}/claiming", needs_approval=True)
    for scope, scope_id in (("festival", None), ("section", bar["id"]), ("shift", add_shift(fest)["id"])):
        fest.post("self-check-in-policies", scope_type=scope, scope_id=scope_id, mode="authenticated")

    copy = owner.festival(copy_of=fest.id, start_date="2028-07-13", end_date="2028-07-16")
    [new_bar], [new_form], [new_shift] = copy.all("groups", kind="section"), copy.all("forms"), copy.all("shifts")
    assert [(each["group_id"], each["remaining"]) for each in copy.all("allocations")] == [(new_bar["id"], 5)]
    assert (new_form["status"], new_form["deadline"]) == ("draft", "2028-06-29T12:00:00Z")
    assert copy.all("entitlement-rules")[0]["criteria"][0]["criteria_model_id"] == new_form["group_id"]
    assert [each["form_id"] for each in copy.all("form-tiers") + copy.all("questionnaires")] == [new_form["id"]] * 2
    assert copy.get(f"groups/{new_bar['id']}/claiming")["needs_approval"]
    assert [each["scope_id"] for each in copy.all("self-check-in-policies")][1:] == [new_bar["id"], new_shift["id"]]
