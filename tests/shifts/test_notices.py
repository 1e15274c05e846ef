"""People are told of what organisers do to their shifts."""

import pytest

from portal.campaigns.shift_notices import tell_those_due
from portal.jobs.runner import run_waiting_jobs
from tests.support.pages import Visitor
from tests.support.registration import claim, letters_to, volunteer
from tests.support.shifts import add_shift, assign, times, work
from tests.support.team import teammate


@pytest.fixture
def ada(fest):
    fest.patch("", settings={"shift_notices": True})
    return volunteer(fest)


@pytest.fixture
def told(app, fest, at):
    """Gives the texts of someone's mail by a time on Friday. The tests start at 12:00."""

    def texts(person, time):
        at(f"Fri {time}")
        with app.app_context():
            tell_those_due()
            run_waiting_jobs()
        return [letter.text for letter in letters_to(app, fest, person["email"])]

    return texts


def test_a_burst_of_edits_is_one_message_by_mail_and_on_their_page(app, fest, ada, told):
    slot = fest.post("time-slots", name="Late", **times("Sun 20:00", 2))
    moved, left, gone, slotted = (
        add_shift(fest, "Sat 08:00", 2, title="Gate"),
        add_shift(fest, "Sat 12:00", 2, title="Till"),
        add_shift(fest, "Sat 16:00", 2, title="Tent"),
        add_shift(fest, title="Doors", time_slot_id=slot["id"]),
    )
    places = [claim(fest, shift, ada) for shift in (moved, left, gone, slotted)]
    fest.patch(f"shifts/{moved['id']}", **times("Sat 07:00", 2))
    assert told(ada, "12:01") == []
    fest.patch(f"shifts/{moved['id']}", **times("Sat 09:00", 2))
    fest.delete(f"shifts/{left['id']}/assignments/{places[1]['id']}")
    fest.delete(f"shifts/{gone['id']}")
    fest.patch(f"time-slots/{slot['id']}", **times("Sun 21:00", 2))
    work(fest, ada, "Sun 10:00", 2, title="1. *Bar* {name}", location_id=fest.post("locations", name="Yard")["id"])
    [text] = told(ada, "12:02")
    assert text.replace("\u2060", "").split("\n\n") == [
        "Gate has moved from Sat 17 Jul 08:00–10:00 to Sat 17 Jul 09:00–11:00.",
        "You are no longer on Till, Sat 17 Jul 12:00–14:00.",
        "Tent, Sat 17 Jul 16:00–18:00, is cancelled.",
        "You are on 1. *Bar* {name}, Sun 18 Jul 10:00–12:00. Location: Yard.",
        "Doors has moved from Sun 18 Jul 20:00–22:00 to Sun 18 Jul 21:00–23:00.",
    ]
    assert "Gate has moved" in Visitor(app).get(fest.get(f"participants/{ada['id']}/pass-link")["url"]).words
    assert told(ada, "12:10") == [text]


@pytest.mark.sqlite_only
def test_nobody_is_told_of_what_is_taken_back_or_over_or_their_own_doing(fest, ada, told):
    own, mistake = add_shift(fest, "Sat 10:00"), add_shift(fest, "Sun 10:00")
    claim(fest, own, ada)
    for start in ("Sat 11:00", "Sat 10:00"):
        fest.patch(f"shifts/{own['id']}", coordinator_notes="Busy", **times(start, 4))
    fest.delete(f"shifts/{mistake['id']}/assignments/{assign(fest, mistake, ada)['id']}")
    work(fest, ada, "Thu 10:00", 2)
    assert (fest.all("shift-notices"), told(ada, "12:02")) == ([], [])


def test_the_organiser_sees_who_will_be_told_and_holds_it_back(fest, organiser, ada, told):
    bo, shift, url = volunteer(fest, "Bo"), add_shift(fest, "Sat 10:00"), f"{fest.pages}/shift-notices"
    assign(fest, shift, bo)
    page = organiser.post(f"{fest.pages}/shifts/{shift['id']}", participant_id=ada["id"])
    assert "within two minutes: Ada, Bo" in page.words
    assert "Held back for 2 people" in organiser.post(url, step="hold").words
    fest.patch(f"shifts/{shift['id']}", **times("Sat 11:00", 4))
    assert told(ada, "12:05") == []
    assert "2 people have not been told" in organiser.get(fest.pages).words
    organiser.post(url, step="send", person=ada["id"])
    assert fest.post("shift-notices", action="discard", participant_ids=[bo["id"]]) == {"people": 1}
    assert (told(ada, "12:05"), told(bo, "12:09")) == (["You are on Bar, Sat 17 Jul 11:00–15:00."], [])
    assert "may have gone out already" in organiser.post(url, step="hold").words


@pytest.mark.sqlite_only
def test_a_notice_follows_a_merge_and_a_stand_in_but_not_someone_cancelled(fest, ada, told):
    twin, bo, cy = (volunteer(fest, name) for name in ("Adah", "Bo", "Cy"))
    shift = add_shift(fest, "Sat 10:00")
    for person in (twin, bo, cy):
        assign(fest, shift, person)
    fest.post(f"participants/{ada['id']}/merge", duplicate_id=twin["id"])
    fest.post(f"participants/{bo['id']}/cancel")
    fest.post(f"participants/{cy['id']}/replace", name="Di", email="di@example.org")
    assert [len(told(each, "12:02")) for each in (ada, bo, cy, {"email": "di@example.org"})] == [1, 0, 0, 1]


@pytest.mark.sqlite_only
def test_notices_are_on_only_for_a_festival_made_on_the_pages(fest, owner, organiser, told):
    ada = volunteer(fest)
    work(fest, ada, "Sat 10:00", 4)
    assert (fest.get("")["settings"]["shift_notices"], told(ada, "12:02")) == (False, [])
    typed = {"name": "Next", "start_date": "2028-07-15", "end_date": "2028-07-16", "timezone": "UTC", "start": "empty"}
    made = organiser.post("/festivals/new", typed).url.path
    assert owner.get(made.strip("/"))["settings"]["shift_notices"] is True


@pytest.mark.sqlite_only
def test_a_section_lead_sees_and_drops_only_their_own_notices(app, fest, ada):
    bar, gate = fest.group("Bar"), fest.group("Gate")
    lead = teammate(app, fest, "section_lead", [bar]).visitor
    work(fest, ada, "Sat 10:00", 4, section_id=bar["id"], title="Taps")
    other = work(fest, ada, "Sun 10:00", 4, section_id=gate["id"], title="Doors")
    listed = lead.get(f"{fest.pages}/shift-notices").words
    assert ("You are on Taps" in listed, "Doors" in listed) == (True, False)
    lead.post(f"{fest.pages}/shift-notices", step="discard")
    assert [each["shift_id"] for each in fest.all("shift-notices")] == [other["id"]]
