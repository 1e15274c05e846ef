import json
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from random import Random

import pytest
from sqlalchemy import select

from portal.core.db.database import db
from portal.entitlements.models import Transaction
from tests.support.clock import oslo
from tests.support.offline import row, statuses, sync


@pytest.fixture
def lunch(fest):
    lunch = fest.item(per_day=True)
    fest.rule(lunch)
    return lunch


@pytest.fixture
def catering(fest, lunch):
    return fest.dispenser(lunch)


def left(fest, person, day="2027-07-16"):
    return fest.get(f"participants/{person['id']}/allowances", day=day)["data"][0]["remaining"]


def ledger(app, fest):
    """Each day's sum for each person and item."""
    with app.app_context():
        sums = Counter()
        for each in db.session.scalars(select(Transaction).filter_by(festival_id=fest.id)):
            sums[each.participant_id, each.entitlement_item_id, each.day] += each.modifier
        return sums


def test_scan_is_booked_at_its_own_time_and_day_and_a_repeat_is_harmless(fest, catering):
    ada = fest.person()
    late_snack = row(ada, "Fri 01:30")
    first, again = sync(fest, catering, late_snack, late_snack), sync(fest, catering, late_snack)
    assert statuses(first + again) == ["recorded", "duplicate", "duplicate"]
    [scan] = fest.all("scans")
    assert {each["scan_id"] for each in first + again} == {scan["id"]}
    assert (scan["scanned_at"], scan["day"], scan["device_id"]) == ("2027-07-15T23:30:00Z", "2027-07-15", "Phone A")
    assert (left(fest, ada, "2027-07-15"), left(fest, ada)) == (0, 1)


def test_last_meal_on_two_phones_stands_twice_and_is_one_conflict(app, fest, catering, organiser, at):
    ada = fest.person()
    at("Fri 13:00")
    [b] = sync(fest, catering, row(ada, "Fri 12:09"), device_id="Phone B")
    [a] = sync(fest, catering, row(ada, "Fri 12:04"))
    assert (b["status"], a["status"], a["reason"]) == ("recorded", "conflict", "limit_reached")
    assert sum(ledger(app, fest).values()) == 2
    assert [scan["id"] for scan in fest.all("scans", conflict=True)] == [a["scan_id"]]
    assert "Lunch at 12:04 on Phone A and at 12:09 on Phone B" in organiser.get(f"{fest.pages}/conflicts").words
    [conflict] = fest.all("conflicts", seen=False)
    assert "No new conflicts" in organiser.post(f"{fest.pages}/conflicts/{conflict['id']}/seen").words
    assert "Ada Quill" in organiser.get(f"{fest.pages}/conflicts", seen="true").words
    assert fest.post(f"conflicts/{conflict['id']}/seen")["seen_at"]


def test_two_phones_that_upload_at_once_give_one_conflict_for_each_double_meal(fest, catering):
    people = [fest.person(f"Person {n}") for n in range(12)]
    uploads = [[row(person, f"Fri 11:{n:02}") for n, person in enumerate(order)] for order in (people, people[::-1])]
    with ThreadPoolExecutor(2) as phones:
        results = [each for answer in phones.map(lambda rows: sync(fest, catering, *rows), uploads) for each in answer]
    assert Counter(statuses(results)) == {"recorded": 12, "conflict": 12}


def test_marking_all_as_seen_leaves_those_that_came_since(fest, catering, organiser):
    sync(fest, catering, row("a stranger"), row("another"), row("a third"))
    newest, second, _first = fest.all("conflicts")
    organiser.post(f"{fest.pages}/conflicts/seen", newest_id=second["id"])
    assert fest.all("conflicts", seen=False) == [newest]


def test_what_the_device_gave_stands_whatever_has_changed_meanwhile(app, fest, lunch):
    dinner = fest.item("Dinner")
    fest.rule(dinner, entitlement_schedule_id=fest.schedule(valid_time_from="17:00", valid_time_to="21:00")["id"])
    catering, guest = fest.dispenser(lunch, dinner), fest.person("Gus", participant_type="guest")
    ada, bo, cy = fest.person(), fest.person("Bo Tarn"), fest.person("Cy Vale")
    fest.post(f"credentials/{ada['credentials'][0]['id']}/replace", reason="revoked")
    fest.delete(f"participants/{bo['id']}")
    results = sync(fest, catering, row(ada), row(bo, given=[lunch["id"]]), row(guest))
    fest.patch(f"checkpoints/{catering['id']}", entitlement_item_ids=[dinner["id"]])
    results += sync(fest, catering, row(cy, given=[lunch["id"]]))
    assert [each["reason"] for each in results] == ["credential_revoked"] * 2 + ["not_entitled"] * 2
    assert [(item, units) for (_who, item, _day), units in ledger(app, fest).items()] == [(lunch["id"], 1)] * 4


def test_refusal_is_logged_and_takes_nothing(fest, catering):
    ada = fest.person()
    assert statuses(sync(fest, catering, row(ada, result="denied", reason="unknown_credential"))) == ["recorded"]
    assert [(scan["result"], scan["reason"]) for scan in fest.all("scans")] == [("denied", "unknown_credential")]
    assert left(fest, ada) == 1


def test_scan_whose_answer_was_lost_counts_once(fest, catering):
    ada = fest.person()
    fest.scan(catering, ada, nonce="lost")
    assert statuses(sync(fest, catering, row(ada, nonce="lost"))) == ["duplicate"]
    assert (len(fest.all("scans")), fest.all("conflicts")) == (1, [])


@pytest.mark.parametrize(("server_grants", "meals"), [(True, 0), (False, 2)])
def test_phone_that_decided_otherwise_than_the_lost_answer_is_recorded_and_flagged(
    app, fest, catering, organiser, server_grants, meals
):
    ada = fest.person()
    if not server_grants:
        fest.scan(catering, ada)
    answer = fest.scan(catering, ada, nonce="lost")
    own = row(ada, "Fri 12:00", "denied" if server_grants else "granted", nonce="lost")
    assert statuses(sync(fest, catering, own) + sync(fest, catering, own)) == ["conflict", "duplicate"]
    [conflict] = fest.all("conflicts")
    assert (conflict["kind"], conflict["other_scan_id"]) == ("answered_otherwise", answer["scan_id"])
    assert sum(ledger(app, fest).values()) == meals
    assert "never reached Phone A" in organiser.get(f"{fest.pages}/conflicts").words


def test_undo_travels_with_its_scan_or_after_it(fest, catering, organiser):
    ada, bo, cy = fest.person(), fest.person("Bo Tarn"), fest.person("Cy Vale")
    soon, too_late = ({"undone_at": oslo(when).isoformat()} for when in ("Fri 11:01", "Fri 11:30"))
    later = row(bo)
    sync(fest, catering, later)
    rows = row(ada) | soon, later | soon, row(cy) | too_late
    assert statuses(sync(fest, catering, *rows)) == ["recorded", "duplicate", "conflict"]
    assert statuses(sync(fest, catering, *rows)) == ["duplicate"] * 3
    assert [left(fest, person) for person in (ada, bo, cy)] == [1, 1, 0]
    assert "Lunch was undone on Phone A, but still counts" in organiser.get(f"{fest.pages}/conflicts").words


def test_late_upload_never_overrides_a_newer_position(fest):
    zone, ada = fest.zone(), fest.person()
    fest.rule(fest.pass_for(zone))
    gate = fest.gate(zone, direction="both", reentry="after_exit")

    def inside():
        return fest.get(f"zones/{zone['id']}/occupancy")["count"]

    fest.scan(gate, ada, action="access_out")
    assert (statuses(sync(fest, gate, row(ada, "Fri 11:00", action="access_in"))), inside()) == (["recorded"], 0)
    fest.scan(gate, ada, action="access_in")
    visit = row(ada, "Fri 09:00"), row(ada, "Fri 09:30")
    assert (statuses(sync(fest, gate, *visit)), inside()) == (["recorded"] * 2, 1)
    [twice] = sync(fest, gate, row(ada, "Fri 10:55", action="access_in"))
    assert (twice["reason"], inside()) == ("already_inside", 1)


@pytest.mark.parametrize(
    ("sent_at", "booked"), [("2027-07-16T09:59:40Z", "08:59:40"), ("2027-07-16T09:09:40Z", "09:50:00")]
)
def test_clock_is_corrected_if_over_30_seconds_off(fest, catering, sent_at, booked):
    sync(fest, catering, row(fest.person(), scanned_at="2027-07-16T08:59:40Z"), sent_at=sent_at)
    assert fest.all("scans")[0]["scanned_at"] == f"2027-07-16T{booked}Z"


def test_malformed_row_is_rejected_with_a_reason_and_blocks_no_other(fest, catering):
    ada = fest.person()
    faults = [{"scanned_at": "noon"}, {"scanned_at": "1971-01-01T00:00:00Z"}, {"result": "maybe"}, {"nonce": None}]
    faults += [{"action": "access_in"}, {"quantity": 0}, {"given": [10**9]}, {"items": [10**9]}, {"person": "nobody"}]
    rows = [None, 7, [], {}, *(row(ada) | fault for fault in faults), row("\x00" * 3000, result="denied"), row(ada)]
    results = sync(fest, catering, *rows)
    assert statuses(results) == ["rejected"] * 13 + ["recorded"] * 2
    assert [each["nonce"] for each in results[4:]] == [each["nonce"] for each in rows[4:]]
    assert [each["reason"].partition(":")[0] for each in results[4:13]] == [next(iter(fault)) for fault in faults]


def test_sync_has_a_size_limit_but_no_rate_limit(fest, catering):
    fest.patch("", settings={"scans_per_minute_per_device": 1, "scans_per_minute_per_user": 1})
    problem = fest.post(f"checkpoints/{catering['id']}/sync", 413, scans=[row("x")] * 1001)
    assert "1000" in problem["detail"]
    assert statuses(sync(fest, catering, *(row("x", result="denied") for _ in range(30)))) == ["recorded"] * 30


def test_saved_file_can_be_handed_in_twice_and_a_wrong_file_is_explained(fest, owner, catering, organiser):
    def hand_in(content, expect=200):
        return organiser.post(f"{fest.pages}/conflicts/hand-in", files={"file": ("scans.json", content)}, expect=expect)

    saved = {"checkpoint_id": catering["id"], "scans": [row(fest.person()), {}]}
    assert (
        "New scans: 1. Conflicts among them: 0. Already in the log: 0. Not accepted: 1"
        in hand_in(json.dumps(saved)).words
    )
    assert "Already in the log: 1" in hand_in(b"\xef\xbb\xbf" + json.dumps(saved).encode()).words
    for wrong in (b"", b"\xff\xfe", b"Name\nAda", b"[" * 10**5):
        assert "not a file that the scan page saved" in hand_in(wrong, 422).words
    foreign = saved | {"checkpoint_id": owner.festival().dispenser()["id"]}
    assert "another festival" in hand_in(json.dumps(foreign), 422).words


def test_ledger_ends_the_same_however_uploads_are_dropped_repeated_and_reordered(app, owner, at):
    """Four phones' scans, many of which clash. An upload may be lost on its way, or its answer on the way back."""
    at("Sun 12:00")
    ends = []
    for seed in range(4):
        fest = owner.festival()
        zone, people = fest.zone(), [fest.person(name) for name in ("Ada", "Bo", "Cy")]
        items = [
            fest.item(per_day=True),
            fest.item("Bag", "one_time"),
            fest.item("Radio", "returnable", total_inventory=2),
        ]
        for item in (*items, fest.pass_for(zone)):
            fest.rule(item)
        counter, gate = fest.dispenser(*items), fest.gate(zone, direction="both", reentry="after_exit")
        queues = _queues(people, items)
        scans, chance = sum(map(len, queues.values())), Random(seed)
        acknowledged = {device: [] for device in queues}
        while waiting := [device for device, queue in queues.items() if queue]:
            device = chance.choice(waiting)
            batch = chance.sample(queues[device], min(len(queues[device]), chance.randint(1, 8)))
            if chance.random() < 0.2:
                continue
            repeats = chance.sample(acknowledged[device], min(2, len(acknowledged[device])))
            results = sync(fest, gate if device.startswith("gate") else counter, *batch, *repeats, device_id=device)
            assert "rejected" not in statuses(results)
            if chance.random() < 0.7:
                queues[device] = [each for each in queues[device] if each not in batch]
                acknowledged[device] += batch
        names = {each["id"]: each["name"] for each in people}, {each["id"]: each["name"] for each in items}
        sums = {(names[0][who], names[1][item], day): n for (who, item, day), n in ledger(app, fest).items() if n}
        assert len(fest.all("scans")) == scans
        assert sum(sums.values()) == sum(_units(each) for queue in acknowledged.values() for each in queue)
        ends.append((sums, fest.get(f"zones/{zone['id']}/occupancy")["count"]))
    assert all(end == ends[0] for end in ends)
    assert ends[0][0]


def _queues(people, items):
    chance, queues = Random(0), {"counter 1": [], "counter 2": [], "gate 1": [], "gate 2": []}
    for n in range(60):
        device, item = chance.choice(list(queues)), chance.choice(items)
        is_gate = device.startswith("gate")
        when = f"{'Sun' if is_gate else chance.choice(['Fri', 'Sat'])} 10:{n:02}"
        if is_gate:
            fields = {"action": chance.choice(["access_in", "access_in", "access_out"])}
        else:
            action = chance.choice(["dispense", "return"]) if item["item_type"] == "returnable" else "dispense"
            fields = {"action": action, "given": [item["id"]], "quantity": chance.randint(1, 2)}
        if item["item_type"] != "returnable" and chance.random() < 0.15:
            fields["undone_at"] = oslo(when).isoformat()
        queues[device].append(
            row(chance.choice(people), when, chance.choices(["granted", "denied"], [6, 1])[0], **fields)
        )
    return queues


def _units(scan):
    stands = scan["result"] == "granted" and "undone_at" not in scan
    return stands * {"dispense": 1, "return": -1}.get(scan["action"], 0) * scan.get("quantity", 1)
