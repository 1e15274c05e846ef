import pytest

from portal.participants import bulk


@pytest.fixture
def ids(fest):
    return [fest.person(name, fields={"diet": "Meat", "Size": "M"})["id"] for name in ("Ada", "Bo", "Cy")]


def change(fest, ids, expect=None, **body):
    return fest.post("participants/bulk", expect, participant_ids=ids, **body)


def test_fields_are_set_for_those_named_and_the_rest_of_each_stays(fest, ids, monkeypatch):
    monkeypatch.setattr(bulk, "AT_A_TIME", 1)
    shared = {"role": "Runner", "days": ["2027-07-16"], "fields": {"Diet": "Vegan", "Camp": "North", "Size": None}}

    assert change(fest, ids[:2], set=shared) == {"updated": 2, "unchanged": 0, "job_id": None}
    assert change(fest, ids, set=shared, dry_run=True) == {"updated": 1, "unchanged": 2, "job_id": None}

    ada, _bo, cy = fest.all("participants")
    assert (ada["role"], ada["days"], ada["participant_type"]) == ("Runner", ["2027-07-16"], "crew")
    assert (ada["fields"], cy["fields"]) == ({"diet": "Vegan", "Camp": "North"}, {"diet": "Meat", "Size": "M"})
    assert [each["name"] for each in fest.all("participants", q="north")] == ["Ada", "Bo"]


def test_rules_follow_a_new_type_and_new_groups(fest, ids):
    bar, stage = fest.group("Bar"), fest.group("Stage")
    lunch, radio = fest.item("Lunch"), fest.item("Radio")
    fest.rule(lunch, "all_guests")
    fest.rule(radio, bar)
    change(fest, ids, add_group_ids=[bar["id"]])

    change(fest, ids[:1], set={"participant_type": "guest"}, add_group_ids=[stage["id"]], remove_group_ids=[bar["id"]])

    assert [[each["entitlement_item_id"] for each in fest.held({"id": id_})] for id_ in ids[:2]] == [
        [lunch["id"]],
        [radio["id"]],
    ]
    assert fest.named("Ada")["group_ids"] == [stage["id"]]


def test_block_refuses_at_the_gate_and_keeps_an_earlier_block(owner):
    fest = owner.running_festival()
    zone = fest.zone()
    fest.rule(fest.pass_for(zone))
    gate, ada, bo = fest.gate(zone), fest.person("Ada"), fest.person("Bo")
    fest.post(f"participants/{bo['id']}/block", reason="Fight")

    assert change(fest, [ada["id"], bo["id"]], block={"reason": "Unpaid"})["updated"] == 1
    assert fest.scan(gate, ada)["reason"] == "participant_blocked"
    assert [each["block"]["reason"] for each in fest.all("participants")] == ["Unpaid", "Fight"]

    assert change(fest, [ada["id"]], set={"status": "active"})["updated"] == 1
    assert fest.scan(gate, ada)["result"] == "granted"


@pytest.mark.sqlite_only
def test_what_cannot_be_done_is_refused_before_anything_is_written(owner, fest, ids):
    other, bar = owner.festival(), fest.group()["id"]
    fest.post("participant-fields", label="Camp", options=["North"])
    refused = [
        {"set": {"name": "Same"}},
        {"set": {"rolle": "x"}},
        {"set": {"participant_type": None}},
        {"set": {"days": ["2027-08-01"]}},
        {"set": {"fields": {"Camp": "Moon"}}},
        {"set": {"crowd_type_id": bar}},
        {"remove_group_ids": [bar]},
        {"remove_group_ids": [other.group()["id"]]},
        {"block": {"until": "2001-01-01T00:00:00Z"}},
    ]
    for body in refused:
        change(fest, ids, 422, add_group_ids=[bar], **body)
    change(fest, [*ids, other.person()["id"]], 422, add_group_ids=[bar])

    assert fest.all("participants", group_id=bar) == []


@pytest.mark.sqlite_only
def test_erased_person_gets_nothing_back(fest, ids):
    fest.post(f"participants/{ids[0]}/erase", confirm=True)

    assert change(fest, ids, set={"role": "Runner"})["updated"] == 2


def test_revoked_item_does_not_return_with_the_next_evaluation(fest, ids):
    lunch = fest.item()
    rule = fest.rule(lunch)
    fest.give({"id": ids[0]}, lunch)

    answer = fest.post("entitlements/bulk-revoke", participant_ids=ids[:2], entitlement_item_id=lunch["id"])
    if (evaluated := fest.post(f"entitlement-rules/{rule['id']}/evaluate"))["job_id"]:
        fest.finish(evaluated)

    assert answer["updated"] == 2
    assert [len(fest.held({"id": each})) for each in ids] == [0, 0, 1]
