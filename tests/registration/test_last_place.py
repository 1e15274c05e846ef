"""Against the real server, across its worker processes."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

from tests.support.registration import add_form, responses


def at_once(fest, requests):
    with ThreadPoolExecutor(len(requests)) as clients:
        answers = clients.map(lambda each: fest.client.post(f"{fest.prefix}/{each[0]}", json=each[1]), requests)
        return Counter(answer.json().get("code", answer.status_code) for answer in answers)


def shift_in(fest, section, hours, **fields):
    start = datetime.now(UTC) + timedelta(hours=hours)
    times = {"starts_at": start.isoformat(), "ends_at": (start + timedelta(hours=4)).isoformat()}
    return fest.post("shifts", title="Bar", section_id=section["id"], **times, **fields)


def test_last_place_on_a_form_goes_to_one_and_a_repeat_is_one_response(live):
    form, roomy = add_form(live, capacity=1, auto_accept=True), add_form(live)
    many = [(f"forms/{form['id']}/responses", {"name": "A", "email": f"{n}@example.org"}) for n in range(100)]
    assert at_once(live, many) == {201: 1, "event_full": 99}
    assert at_once(live, [(f"forms/{roomy['id']}/responses", {"name": "B", "email": "b@example.org"})] * 10) == {
        201: 10
    }
    assert (len(live.all("participants")), len(responses(live, roomy))) == (1, 1)


def test_last_place_on_a_shift_goes_to_one(live):
    shift = shift_in(live, live.group(), 2, slots_total=1)
    claims = [(f"shifts/{shift['id']}/claims", {"participant_id": live.person()["id"]}) for _ in range(20)]
    assert at_once(live, claims) == {201: 1, "shift_full": 19}


def test_overlapping_shifts_claimed_at_once_give_one(live):
    bar, ada = live.group(), live.person()
    claims = [
        (f"shifts/{shift_in(live, bar, 2 + n / 4)['id']}/claims", {"participant_id": ada["id"]}) for n in range(8)
    ]
    assert at_once(live, claims) == {201: 1, "shift_overlap": 7}
