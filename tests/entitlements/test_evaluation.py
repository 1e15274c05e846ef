from portal.entitlements.evaluation import AT_ONCE


def quantities(fest, person):
    return [each["quantity"] for each in fest.held(person)]


def test_rule_gives_to_people_already_there_and_to_newcomers(fest):
    lunch, ada = fest.item(per_day=True), fest.person()
    rule = fest.rule(lunch, quantity=2)
    assert (rule["job_id"], rule["per_day"]) == (None, True)
    assert quantities(fest, ada) == [2]
    assert [each["entitlement_rule_id"] for each in fest.person("Bo Tarn")["entitlements"]] == [rule["id"]]


def test_rights_follow_a_change_of_group_or_type(fest):
    bar, ada = fest.group(), fest.person()
    fest.rule(fest.item(), bar, "all_crew")
    url = f"participants/{ada['id']}"
    assert len(fest.patch(url, group_ids=[bar["id"]])["entitlements"]) == 1
    assert fest.patch(url, participant_type="guest")["entitlements"] == []


def test_rights_follow_the_kind_of_a_group_and_its_deletion(fest):
    band = fest.group("The Tides", "tag")
    fest.rule(fest.item(), "all_travel_party")
    ada = fest.person(group_ids=[band["id"]])
    fest.patch(f"groups/{band['id']}", kind="performance")
    assert quantities(fest, ada) == [1]
    fest.delete(f"groups/{band['id']}")
    assert quantities(fest, ada) == []


def test_turning_a_rule_off_or_deleting_it_withdraws_what_it_gave(fest):
    lunch, ada = fest.item(), fest.person()
    url, catering = f"entitlement-rules/{fest.rule(lunch)['id']}", fest.dispenser(lunch)
    [first] = fest.held(ada)
    fest.patch(url, is_active=False)
    assert fest.scan(catering, ada)["reason"] == "not_entitled"
    fest.patch(url, is_active=True)
    assert [each["id"] for each in fest.held(ada)] == [first["id"]]
    fest.delete(url)
    assert fest.held(ada) == []


def test_second_evaluation_writes_nothing(fest, at):
    ada, rule = fest.person(), fest.rule(fest.item())
    before = fest.held(ada)
    at("Fri 13:00")
    fest.post(f"entitlement-rules/{rule['id']}/evaluate")
    assert fest.held(ada) == before


def test_many_people_are_evaluated_as_a_job_that_ends_on_the_latest_rule(fest):
    people = AT_ONCE + 50
    fest.import_list("Name\n" + "".join(f"Person {n}\n" for n in range(people)))
    rule = fest.rule(fest.item())
    assert fest.get(f"/api/v1/jobs/{rule['job_id']}")["status"] == "queued"
    fest.patch(f"entitlement-rules/{rule['id']}", quantity=5)
    job = fest.finish(rule)
    assert (job["done"], job["total"], job["result"]["changed"]) == (people, people, people)
    assert [each["quantity"] for each in fest.all("entitlements")] == [5] * people


def test_revoked_pass_does_not_return_from_this_rule_or_another(fest):
    zone, ada = fest.zone(), fest.person()
    backstage, gate = fest.pass_for(zone), fest.gate(zone)
    fest.rule(backstage)
    url = f"entitlements/{fest.held(ada)[0]['id']}"
    fest.delete(url)
    fest.rule(backstage, "all_participants", priority=-1)
    assert fest.scan(gate, ada)["reason"] == "entitlement_revoked"
    assert fest.patch(url, rule_overridden=False)["rule_overridden"] is False
    assert fest.scan(gate, ada)["result"] == "granted"


def test_edited_entitlement_is_pinned_until_handed_back(fest):
    ada, rule = fest.person(), fest.rule(fest.item())
    url = f"entitlements/{fest.held(ada)[0]['id']}"
    assert fest.patch(url, quantity=9)["rule_overridden"] is True
    fest.patch(f"entitlement-rules/{rule['id']}", quantity=2)
    assert quantities(fest, ada) == [9]
    assert fest.patch(url, rule_overridden=False)["quantity"] == 2


def test_what_is_given_by_hand_comes_on_top_and_rules_leave_it(fest):
    lunch, ada, bo = fest.item(), fest.person(), fest.person("Bo Tarn")
    given = fest.post(
        "entitlements/bulk", participant_ids=[ada["id"], bo["id"]], entitlement_item_id=lunch["id"], quantity=4
    )
    fest.rule(lunch, stacking_behavior="replace")
    assert given == {"created": 2}
    assert fest.scan(fest.dispenser(lunch), ada)["items"][0]["remaining"] == 4


def test_lists_filter_by_the_status_of_the_moment(fest, at):
    lunch, ada = fest.item(per_day=True), fest.person()
    fest.person("Bo Tarn")
    fest.rule(lunch)
    fest.scan(fest.dispenser(lunch), ada)
    assert [each["participant_id"] for each in fest.all("entitlements", status="depleted")] == [ada["id"]]
    assert [each["name"] for each in fest.all("participants", entitlement_status="active")] == ["Bo Tarn"]
    at("Sat 12:00")
    assert fest.all("participants", entitlement_status="depleted") == []


def test_job_for_a_rule_that_moves_to_another_item_settles_both(fest):
    people = AT_ONCE + 1
    lunch, dinner = fest.item("Lunch"), fest.item("Dinner")
    rule = fest.rule(lunch)
    fest.import_list("Name\n" + "".join(f"Person {n}\n" for n in range(people)))
    fest.finish(fest.patch(f"entitlement-rules/{rule['id']}", entitlement_item_id=dinner["id"]))
    assert [each["entitlement_item_id"] for each in fest.all("entitlements", status="active")] == [
        dinner["id"]
    ] * people
