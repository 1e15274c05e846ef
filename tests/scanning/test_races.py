"""Against the real server, across its worker processes."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor


def at_once(action, cases):
    with ThreadPoolExecutor(len(cases)) as clients:
        return list(clients.map(action, cases))


def test_hundred_scans_of_a_one_time_item_grant_exactly_one(live):
    shirt, ada = live.item("T-shirt", "one_time"), live.person()
    live.give(ada, shirt)
    desk = live.dispenser(shirt)
    assert Counter(at_once(lambda _: live.scan(desk, ada)["reason"], range(100))) == {None: 1, "already_collected": 99}


def test_one_nonce_sent_many_times_at_once_is_one_scan(live):
    lunch, ada = live.item(), live.person()
    live.give(ada, lunch, quantity=50)
    desk = live.dispenser(lunch)
    answers = at_once(lambda _: live.scan(desk, ada, nonce="same"), range(20))
    assert {(answer["scan_id"], answer["items"][0]["remaining"]) for answer in answers} == {(answers[0]["scan_id"], 49)}


def crowd(live, item, size):
    live.rule(item)
    return [live.person(f"Person {n}") for n in range(size)]


def test_last_meal_is_served_once_across_two_counters(live):
    lunch, ada = live.item(per_day=True), live.person()
    live.give(ada, lunch, quantity=2)
    counters = [live.dispenser(lunch), live.dispenser(lunch, name="Late bar")]
    live.scan(counters[0], ada)
    reasons = at_once(lambda n: live.scan(counters[n % 2], ada)["reason"], range(100))
    assert Counter(reasons) == {None: 1, "limit_reached": 99}


def test_last_radio_goes_to_one_of_many(live):
    radio = live.item("Radio", "returnable", total_inventory=1)
    people, desk = crowd(live, radio, 20), live.dispenser(radio)
    reasons = Counter(at_once(lambda person: live.scan(desk, person, action="dispense")["reason"], people * 5))
    assert reasons == {None: 1, "limit_reached": 4, "out_of_stock": 95}


def test_numbered_unit_goes_to_one_of_many_across_two_counters(live):
    radio = live.item("Radio", "returnable", deposit=20)
    live.post(f"entitlement-items/{radio['id']}/units", number="R-21")
    people, counters = crowd(live, radio, 16), [live.dispenser(radio), live.dispenser(radio, name="Office")]
    answers = at_once(lambda n: live.scan(counters[n % 2], people[n], action="dispense", unit="r-21"), range(16))
    assert Counter(answer["reason"] for answer in answers) == {None: 1, "unit_out": 15}
    [holder] = (answer["participant"]["id"] for answer in answers if answer["reason"] is None)
    assert [each["participant_id"] for path in ("units", "deposits") for each in live.all(path)] == [holder] * 2


def test_replacement_and_check_in_sent_many_times_at_once_happen_once(live):
    ada = live.person()
    for path, expected in [
        (f"credentials/{ada['credentials'][0]['id']}/replace", {201: 1, 409: 7}),
        (f"participants/{ada['id']}/check-in", {200: 8}),
    ]:
        urls = [f"{live.prefix}/{path}"] * 8
        assert Counter(at_once(lambda url: live.client.post(url, json={}).status_code, urls)) == expected


def test_last_place_goes_to_one_of_many_across_two_inner_zones(live):
    site = live.zone("Site", capacity=1)
    gates = [live.gate(live.zone(name, parent_zone_id=site["id"]), reentry="after_exit") for name in ("Left", "Right")]
    people = crowd(live, live.pass_for(site), 20)
    reasons = Counter(at_once(lambda n: live.scan(gates[n % 2], people[n % 20])["reason"], range(100)))
    assert reasons == {None: 1, "already_inside": 4, "zone_full": 95}
    assert live.get(f"zones/{site['id']}/occupancy")["count"] == 1


def test_scan_undone_by_many_at_once_is_undone_once(live):
    lunch, ada = live.item(total_inventory=5), live.person()
    live.give(ada, lunch, quantity=9)
    desk = live.dispenser(lunch)
    url = f"{live.prefix}/scans/{live.scan(desk, ada)['scan_id']}/undo"
    assert Counter(at_once(lambda _: live.client.post(url, json={}).status_code, range(12))) == {200: 1, 409: 11}
    assert live.scan(desk, ada)["items"][0]["remaining"] == 4
