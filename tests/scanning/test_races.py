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
