import pytest


@pytest.mark.parametrize(
    ("criteria", "field"),
    [
        ([], "criteria"),
        ([{"criteria_type": "all_crew"}] * 51, "criteria"),
        ([{"criteria_type": "group"}], "criteria.0.criteria_model_id"),
        ([{"criteria_type": "shift_hours", "min_shift_hours": 8, "max_shift_hours": 4}], "criteria.0.min_shift_hours"),
    ],
)
def test_senseless_rule_is_refused_at_its_field(fest, criteria, field):
    problem = fest.post("entitlement-rules", 422, name="Odd", entitlement_item_id=fest.item()["id"], criteria=criteria)
    assert list(problem["errors"]) == [field]


def test_section_criterion_takes_only_a_section(fest):
    criterion = {"criteria_type": "festival_section", "criteria_model_id": fest.group("Minor", "tag")["id"]}
    assert "another kind" in fest.rule(fest.item(), criterion, expect=422)["detail"]


def test_what_a_rule_uses_cannot_be_deleted_until_the_rule_is(fest):
    bar, lunch, hours = fest.group(), fest.item(), fest.schedule()
    rule = fest.rule(lunch, bar, name="Bar lunch", entitlement_schedule_id=hours["id"])
    urls = [f"groups/{bar['id']}", f"entitlement-items/{lunch['id']}", f"entitlement-schedules/{hours['id']}"]
    assert all("Bar lunch" in fest.delete(url, 409)["detail"] for url in urls)
    fest.delete(f"entitlement-rules/{rule['id']}")
    assert [fest.delete(url).status_code for url in urls] == [204] * 3


def test_zone_or_pass_that_a_gate_uses_cannot_be_deleted(fest):
    zone = fest.zone()
    backstage = fest.pass_for(zone)
    fest.patch(f"checkpoints/{fest.gate(zone)['id']}", entitlement_item_ids=[backstage["id"]])
    assert "Stage door" in fest.delete(f"zones/{zone['id']}", 409)["detail"]
    assert "Stage door" in fest.delete(f"entitlement-items/{backstage['id']}", 409)["detail"]


def test_item_that_has_been_given_keeps_its_type(fest):
    lunch = fest.item()
    fest.give(fest.person(), lunch)
    assert fest.patch(f"entitlement-items/{lunch['id']}", 409, item_type="access")["code"] == "in_use"
