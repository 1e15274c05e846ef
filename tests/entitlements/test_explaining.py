from tests.support.shifts import hours, work


def preview(fest, item, **fields):
    return fest.post(
        "entitlement-rules/preview", entitlement_item_id=item["id"], criteria=[{"criteria_type": "all_crew"}], **fields
    )


def test_preview_counts_gifts_and_pins_in_its_totals_and_warns_of_stock(fest):
    lunch, ada, bo = fest.item(per_day=True, total_inventory=20), fest.person(), fest.person("Bo Tarn")
    rule = fest.rule(lunch)
    fest.give(ada, lunch, quantity=5, per_day=False)
    fest.patch(f"entitlements/{fest.held(bo)[0]['id']}", quantity=2)
    seen = preview(fest, lunch, id=rule["id"], quantity=3)
    assert [seen[name] for name in ("matched", "gained", "changed", "lost", "pinned")] == [2, 0, 1, 0, 1]
    assert [(each["before"], each["after"]) for each in seen["totals"]] == [(5, 5)] + [(3, 5)] * 4
    assert seen["sample"] == [{"participant_id": ada["id"], "name": "Ada Quill", "effect": "changed"}]
    assert seen["warnings"] == ["This needs 25 in all, and the stock is 20."]
    assert fest.get(f"entitlement-rules/{rule['id']}")["quantity"] == 1


def test_radios_that_come_back_each_day_need_one_days_stock(fest):
    fest.person()
    assert preview(fest, fest.item("Radio", "returnable", total_inventory=1), per_day=True)["warnings"] == []


def test_schedule_that_never_opens_gets_a_warning(fest, organiser):
    tuesday = fest.schedule("Tuesday", valid_days=[2])
    assert "Tuesday never opens" in tuesday["warnings"][0]
    assert preview(fest, fest.item(), entitlement_schedule_id=tuesday["id"])["warnings"] == tuesday["warnings"]
    assert "Past never opens" in organiser.post(f"{fest.pages}/schedules/new", name="Past", valid_to="2027-01-01").words


def test_why_names_the_facts_the_failed_criterion_and_the_rule_that_replaced(fest, organiser):
    bar, lunch = fest.group(), fest.item(per_day=True)
    ada = fest.person(group_ids=[bar["id"]])
    work(fest, ada, "Fri 10:00", 5.5)
    fest.rule(lunch, quantity=3)
    fest.rule(lunch, hours(8))
    replacing = fest.rule(lunch, bar, name="Bar lunch", stacking_behavior="replace", priority=10)
    fest.rule(lunch, entitlement_schedule_id=fest.schedule(valid_days=[0])["id"], priority=20)
    fest.rule(lunch, hours(every=6), priority=30)
    findings = fest.get(f"participants/{ada['id']}/why", entitlement_item_id=lunch["id"])["data"]
    assert [each["outcome"] for each in findings] == ["beaten", "not_matched", "gives", "closed", "too_few_hours"]
    assert findings[0]["beaten_by"] == [replacing["id"]]
    words = organiser.get(f"{fest.pages}/people/{ada['id']}/why", item_id=lunch["id"], day="2027-07-16").words
    assert "Replaced by “Bar lunch”" in words
    assert "Works 5 h 30 min, but it is for people who work at least 8 hours that day" in words
    assert "Is in team Bar" in words


def test_changing_a_rules_entitlement_on_its_page_pins_it_and_keeps_untouched_times(fest, organiser):
    ada = fest.person()
    fest.rule(fest.item())
    url = f"entitlements/{fest.held(ada)[0]['id']}"
    fest.patch(url, valid_to="2027-07-17T12:00:00Z")
    assert "2027-07-17" in organiser.get(f"{fest.pages}/{url}/edit").text
    assert "Pinned" in organiser.post(f"{fest.pages}/{url}/edit", quantity=4, valid_to="2027-07-17").words
    assert [(each["quantity"], each["valid_to"]) for each in fest.held(ada)] == [(4, "2027-07-17T12:00:00Z")]


def test_builder_shows_an_error_at_its_field_and_saves_nothing(fest, organiser):
    typed = {"criteria.0.verb": "work", "criteria.0.min_shift_hours": 8, "criteria.0.max_shift_hours": 4}
    page = organiser.post(f"{fest.pages}/rules/new", typed, 422, entitlement_item_id=fest.item()["id"])
    assert 'id="criteria.0.min_shift_hours-note" class="invalid-feedback d-block">The minimum is above' in page.text
    assert fest.all("entitlement-rules") == []
