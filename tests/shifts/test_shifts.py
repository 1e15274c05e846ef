from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.shifts import add_shift, assign, by_day, hours, times, work


def test_full_shift_takes_nobody_until_a_place_is_freed(fest):
    shift, ada, bo = add_shift(fest, slots_total=1), fest.person(), fest.person("Bo Tarn")
    first = assign(fest, shift, ada)
    assert (first["status"], assign(fest, shift, ada)["id"]) == ("approved", first["id"])
    assert assign(fest, shift, bo, 409)["code"] == "shift_full"
    assert fest.patch(f"shifts/{shift['id']}", 409, slots_total=0)["code"] == "shift_full"
    fest.delete(f"participants/{ada['id']}")
    assign(fest, shift, bo)
    assert fest.get(f"shifts/{shift['id']}")["slots_filled"] == 1


def test_overlap_is_refused_unless_either_shift_allows_it_and_then_counts_once(fest):
    ada, drink = fest.person(), fest.item()
    fest.rule(drink, hours(every=1), per_day=True)
    work(fest, ada, "Fri 10:00", 4)
    assert assign(fest, add_shift(fest, "Fri 13:59", 1), ada, 409)["code"] == "shift_overlap"
    later = work(fest, ada, "Fri 14:00", 1)
    work(fest, ada, "Fri 12:00", 5, allow_overlap=True)
    work(fest, ada, "Fri 16:00", 1)
    assert fest.patch(f"shifts/{later['id']}", 409, **times("Fri 13:00", 2))["code"] == "shift_overlap"
    assert by_day(fest, ada, drink) == [0, 7, 0, 0]


def test_rights_follow_a_shift_that_moves_or_goes(fest):
    ada, lunch = fest.person(), fest.item(per_day=True)
    fest.rule(lunch, hours(4))
    url = f"shifts/{work(fest, ada, 'Fri 10:00', 4)['id']}"
    fest.patch(url, **times("Sat 10:00", 4))
    assert by_day(fest, ada, lunch) == [0, 0, 1, 0]
    fest.delete(url)
    assert fest.held(ada) == []


@pytest.mark.parametrize(("status", "meals"), [("completed", 1), ("cancelled", 0), ("pending_approval", 0)])
def test_only_approved_and_completed_assignments_count(fest, status, meals):
    ada, shift = fest.person(), add_shift(fest)
    fest.rule(fest.item(), hours(4))
    url = f"shifts/{shift['id']}/assignments/{assign(fest, shift, ada)['id']}"
    fest.patch(url, status=status)
    assert len(fest.held(ada)) == meals
    fest.delete(url)
    assert fest.held(ada) == []


def test_shifts_move_with_their_time_slot_and_so_does_the_report_time(fest):
    ada, lunch = fest.person(), fest.item(per_day=True)
    fest.rule(lunch, hours(4))
    slot = fest.post("time-slots", name="Day", **times("Fri 10:00", 4))
    report_at = times("Fri 09:45", 1)["starts_at"]
    shift = add_shift(fest, starts_at=None, ends_at=None, time_slot_id=slot["id"], report_at=report_at)
    assign(fest, shift, ada)
    fest.patch(f"time-slots/{slot['id']}", **times("Sun 10:00", 4))
    assert by_day(fest, ada, lunch) == [0, 0, 0, 1]
    assert fest.get(f"shifts/{shift['id']}")["report_at"] == "2027-07-18T07:45:00Z"
    assert fest.patch(f"shifts/{shift['id']}", **times("Thu 10:00", 4))["time_slot_id"] is None


def test_senseless_shift_or_location_is_refused_at_its_field(fest, owner):
    assert list(add_shift(fest, length=-1, expect=422)["errors"]) == ["ends_at"]
    assert list(add_shift(fest, starts_at=None, expect=422)["errors"]) == ["starts_at"]
    other = owner.festival()
    assert list(add_shift(fest, section_id=other.group()["id"], expect=422)["errors"]) == ["section_id"]
    assert list(assign(fest, add_shift(fest), other.person(), 422)["errors"]) == ["participant_id"]
    assert list(fest.post("locations", 422, name="Gate", lat=59.9)["errors"]) == ["lng"]


def test_section_or_location_with_shifts_cannot_be_deleted(fest):
    location = fest.post("locations", name="Tent")
    shift = add_shift(fest, location_id=location["id"])
    assert "1 shift" in fest.delete(f"groups/{shift['section_id']}", 409)["detail"]
    assert fest.delete(f"locations/{location['id']}", 409)["code"] == "in_use"


def test_plan_shows_what_is_unfilled_and_a_refusal_names_the_other_shift(fest, organiser):
    ada, bar = fest.person(), fest.group()
    work(fest, ada, "Fri 21:00", 2, title="Doors")
    typed = {"title": "Late", "section_id": bar["id"], "starts_at": "2027-07-16T22:00", "slots_total": 3}
    assert "after the start" in organiser.post(f"{fest.pages}/shifts/new", typed, 422, ends_at="2027-07-16T02:00").words
    page = organiser.post(f"{fest.pages}/shifts/new", typed, ends_at="2027-07-17T02:00")
    assert "Ada Quill works Doors" in organiser.post(page.url, expect=409, participant_id=ada["id"]).words
    plan = organiser.get(f"{fest.pages}/shifts", unfilled="true").words
    assert "Late 22:00–02:00 0 / 3 3 unfilled" in plan
    assert "Doors" not in plan


def test_races_for_the_last_place_and_for_one_persons_time_have_one_winner(live):
    def statuses(pairs):
        def send(pair):
            url = f"{live.prefix}/shifts/{pair[0]['id']}/assignments"
            return live.client.post(url, json={"participant_id": pair[1]["id"]}).status_code

        with ThreadPoolExecutor(8) as pool:
            return sorted(pool.map(send, pairs))

    people, last = [live.person(f"Person {n}") for n in range(12)], add_shift(live, slots_total=1)
    assert statuses([(last, person) for person in people]) == [201] + [409] * 11
    assert statuses([(add_shift(live, "Sat 10:00"), people[0]) for _ in range(8)]) == [201] + [409] * 7


def test_a_shift_through_the_night_is_on_both_days(fest, organiser):
    add_shift(fest, "Fri 23:00", 10, title="Night")
    add_shift(fest, "Fri 22:00", 8, title="Late")
    for page in ("shifts", "attendance"):
        friday, saturday = (organiser.get(f"{fest.pages}/{page}", day=f"2027-07-{day}").words for day in (16, 17))
        assert ("Night" in friday, "Night Fri 16 Jul 23:00–09:00" in saturday, "Late" in saturday) == (
            True,
            True,
            False,
        )
