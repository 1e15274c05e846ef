"""The events of overrides, and of what a gate hands out."""

import pytest

from tests.support.webhooks import send_due

pytestmark = pytest.mark.sqlite_only


def test_override_is_a_grant_that_says_so_and_an_event_for_those_who_ask(fest, hook, receiver):
    gate, ada = fest.gate(fest.zone()), fest.person()
    refused = fest.scan(gate, ada)
    fest.post(f"scans/{refused['scan_id']}/override", reason="Delivers the piano")
    fest.patch(f"webhooks/{hook['id']}", events=["scan.overridden"])
    fest.post(f"scans/{fest.scan(gate, ada)['scan_id']}/override", reason="And the stool")
    send_due(fest, hook)
    [granted], [overridden] = receiver.data("scan.granted"), receiver.data("scan.overridden")
    assert granted["override"]["refused_scan_id"] == refused["scan_id"]
    assert [each["override"]["reason"] for each in (granted, overridden)] == ["Delivers the piano", "And the stool"]


def test_what_a_gate_hands_out_is_collected(fest, hook, receiver):
    zone, bag, ada = fest.zone(), fest.item("Bag", "one_time"), fest.person()
    fest.give(ada, fest.pass_for(zone)), fest.give(ada, bag)
    fest.scan(fest.patch(f"checkpoints/{fest.gate(zone)['id']}", entitlement_item_ids=[bag["id"]]), ada)
    send_due(fest, hook)
    assert [each["item"]["name"] for each in receiver.data("entitlement.collected")] == ["Bag"]


def test_unit_that_an_override_moves_is_returned_by_its_former_holder(fest, hook, receiver):
    radio, ada, bo = fest.item("Radio", "returnable"), fest.person(), fest.person("Bo Tarn")
    fest.rule(radio)
    fest.post(f"entitlement-items/{radio['id']}/units", number="R-21")
    store = fest.dispenser(radio)
    _lent, refused = (fest.scan(store, who, action="dispense", unit="R-21") for who in (ada, bo))
    fest.post(f"scans/{refused['scan_id']}/override", reason="It was on the shelf")
    send_due(fest, hook)
    assert [each["participant"]["name"] for each in receiver.data("entitlement.returned")] == ["Ada Quill"]
    assert [each["participant"]["name"] for each in receiver.data("entitlement.collected")] == ["Ada Quill", "Bo Tarn"]
