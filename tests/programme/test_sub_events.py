import pytest

from tests.support.cast import Fest
from tests.support.shifts import add_shift, assign, times
from tests.support.webhooks import Receiver

THU, FRI, SAT, SUN = (f"2027-07-{day}" for day in range(15, 19))


def add(fest, name="Conference", days=(FRI,), **fields):
    return fest.post("sub-events", name=name, days=list(days), **fields)


def names(fest, path, sub_event, key="name"):
    return sorted(each[key] for each in fest.all(path, sub_event_id=sub_event["id"]))


def test_members_are_on_site_on_its_days_and_move_with_it(fest, site):
    gate, conference = fest.gate(site), add(fest, days=[SAT])
    ada = fest.person(group_ids=[conference["group_id"]])
    assert fest.scan(gate, ada)["reason"] == "outside_dates"
    fest.patch(f"sub-events/{conference['id']}", days=[SAT, FRI], name="Summit")
    assert fest.scan(gate, ada)["result"] == "granted"
    group = fest.get(f"groups/{conference['group_id']}")
    assert (group["name"], group["days"]) == ("Summit", [FRI, SAT])


@pytest.mark.sqlite_only
@pytest.mark.parametrize(("days", "words"), [([], "at least one day"), (["2027-07-19"], "outside the festival")])
def test_days_must_be_some_of_the_festivals(fest, days, words):
    assert words in fest.post("sub-events", 422, name="Conference", days=days)["errors"]["days"][0]
    assert fest.all("groups") == []


@pytest.mark.sqlite_only
def test_name_of_a_tag_is_refused_since_its_people_would_lose_days(fest):
    fest.group("Minors", "tag")
    assert fest.post("sub-events", 409, name="minors", days=[FRI])["code"] == "already_exists"


@pytest.mark.sqlite_only
def test_its_group_can_be_renamed_and_moved_but_not_made_something_else(fest):
    conference = add(fest)
    group = f"groups/{conference['group_id']}"
    assert "kind" in fest.patch(group, 422, kind="section")["errors"]
    assert "days" in fest.patch(group, 422, days=None)["errors"]
    fest.patch(group, name="Summit", days=[SUN])
    assert [(each["name"], each["days"]) for each in fest.all("sub-events")] == [("Summit", [SUN])]


def test_status_follows_the_festivals_from_the_show_days_on(fest):
    behind, ahead = add(fest), add(fest, "Over", status="teardown")
    fest.group()
    fest.post("time-slots", name="Noon", **times("Sat 12:00", 2))
    seen = []
    for status in ("published", "registration_open", "buildup", "showday", "teardown", "closed"):
        fest.patch("", status=status)
        seen.append([fest.get(f"sub-events/{each['id']}")["status"] for each in (behind, ahead)])
        if status == "showday":
            assert fest.patch(f"sub-events/{behind['id']}", 409, status="draft")["code"] == "invalid_transition"
            assert add(fest, "Late")["status"] == "showday"
    assert seen == [["draft", "teardown"]] * 3 + [["showday", "teardown"], ["teardown"] * 2, ["closed"] * 2]


def test_people_and_shifts_are_its_own_and_the_whole_festivals_on_its_days(fest):
    bar, stage = fest.group("Bar"), fest.group("Stage")
    talks, party = add(fest, "Talks", section_ids=[stage["id"]]), add(fest, "Party", [FRI, SUN])
    slot = fest.post("time-slots", name="Night", sub_event_id=party["id"], **times("Fri 22:00", 2))
    fest.person("Member", group_ids=[talks["group_id"]])
    for title, fields in {
        "Shared": times("Fri 14:00", 2),
        "Other day": times("Sat 14:00", 2),
        "By section": times("Thu 14:00", 2) | {"section_id": stage["id"]},
        "By slot": {"time_slot_id": slot["id"]},
        "By itself": times("Fri 16:00", 2) | {"sub_event_id": party["id"]},
    }.items():
        assign(fest, fest.post("shifts", title=title, **{"section_id": bar["id"]} | fields), fest.person(title))
    assert names(fest, "shifts", talks, "title") == ["By section", "Shared"]
    assert names(fest, "participants", talks) == ["By section", "Member", "Shared"]
    assert names(fest, "participants", party) == ["By itself", "By slot", "Shared"]
    assert "Other day" not in fest.get("exports/shifts.csv", sub_event_id=party["id"]).text
    clash = fest.post("shifts", 422, title="Both", section_id=stage["id"], time_slot_id=slot["id"])
    assert "another sub-event" in clash["errors"]["time_slot_id"][0]
    assert fest.patch(f"sub-events/{party['id']}", 409, section_ids=[stage["id"]])["code"] == "in_use"


@pytest.mark.sqlite_only
def test_sub_event_of_another_festival_is_refused(fest, owner):
    theirs = {"sub_event_id": add(owner.festival())["id"]}
    fest.post("shifts", 422, title="Bar", section_id=fest.group()["id"], **times("Fri 14:00", 2), **theirs)
    fest.post("time-slots", 422, name="Noon", **times("Fri 14:00", 2), **theirs)
    fest.post("checkpoints", 422, name="Door", checkpoint_type="scanner", **theirs)
    for path in ("participants", "shifts", "dashboard", "exports/gates.csv"):
        fest.get(path, 422, **theirs)


def test_deleting_hands_what_it_had_to_the_whole_festival(fest):
    talks = add(fest, section_ids=[fest.group("Stage")["id"]])
    shift, ada = add_shift(fest, "Fri 14:00", sub_event_id=talks["id"]), fest.person(group_ids=[talks["group_id"]])
    door = fest.post("checkpoints", name="Door", checkpoint_type="scanner", sub_event_id=talks["id"])
    assert fest.delete(f"groups/{talks['group_id']}", 409)["code"] == "in_use"
    fest.delete(f"sub-events/{talks['id']}")
    assert fest.get(f"shifts/{shift['id']}")["sub_event_id"] is None
    assert fest.get(f"checkpoints/{door['id']}")["sub_event_id"] is None
    assert fest.get(f"participants/{ada['id']}")["days_on_site"] == [THU, FRI, SAT, SUN]
    fest.get(f"groups/{talks['group_id']}", 404)


@pytest.mark.sqlite_only
def test_one_whose_group_a_rule_reads_is_not_deleted(fest):
    talks = add(fest)
    fest.rule(fest.item(), {"id": talks["group_id"]})
    assert fest.delete(f"sub-events/{talks['id']}", 409)["code"] == "in_use"
    assert fest.get(f"sub-events/{talks['id']}")["days"] == [FRI]


@pytest.mark.sqlite_only
def test_copy_of_the_festival_has_them_moved_with_what_belongs_to_them(fest, owner):
    fest.patch("", settings={"sub_event_label": "Edition"})
    talks = add(fest, status="closed", section_ids=[fest.group("Stage")["id"]])
    add_shift(fest, "Fri 14:00", sub_event_id=talks["id"])
    fest.post("checkpoints", name="Door", checkpoint_type="scanner", sub_event_id=talks["id"])
    copy: Fest = owner.festival(start_date="2028-07-13", end_date="2028-07-16", copy_of=fest.id)
    [copied] = copy.all("sub-events")
    assert (copied["days"], copied["status"]) == (["2028-07-14"], "draft")
    assert [copy.get(f"groups/{each}")["name"] for each in copied["section_ids"]] == ["Stage"]
    assert [copy.all(path)[0]["sub_event_id"] for path in ("shifts", "checkpoints")] == [copied["id"]] * 2
    assert copy.get("")["settings"]["sub_event_label"] == "Edition"


def test_dashboard_and_reports_keep_to_its_people_days_and_checkpoints(fest, site, at):
    talks, lunch = add(fest, days=[FRI, SUN]), fest.item(per_day=True)
    only = {"sub_event_id": talks["id"]}
    fest.rule(lunch)
    gate, canteen = fest.gate(site), fest.dispenser(lunch)
    door = fest.post("checkpoints", name="Hall door", checkpoint_type="scanner", **only)
    ada, bo = fest.person("Ada", group_ids=[talks["group_id"]], days=[THU, FRI, SUN]), fest.person("Bo")
    at("Thu 12:00")
    fest.scan(canteen, ada)
    at("Fri 12:00")
    for place in (gate, canteen, door):
        for person in (ada, bo):
            fest.scan(place, person)
    whole, own = fest.get("dashboard"), fest.get("dashboard", **only)
    assert [each["on_site"] for each in (whole, own)] == [2, 1]
    assert [sum(each["traffic"]["granted"]) for each in (whole, own)] == [6, 4]
    assert [(each["meals"][0]["served"], each["meals"][0]["due"]) for each in (whole, own)] == [(2, 2), (1, 1)]
    assert fest.get("stats", **only)["total_scans"] == 4

    def rows(name, table):
        return fest.get(f"exports/{name}.csv", table=table, **only).text.splitlines()[1:]

    assert rows("catering", "items") == ["Lunch,1,1,2"]
    assert rows("consumption", "items") == ["Lunch,2,1,1"]
    assert [row.split(",")[:2] for row in rows("gates", "checkpoints")] == [
        ["Crew Catering", "1"],
        ["Hall door", "2"],
        ["Stage door", "1"],
    ]
    assert [row[:19] for row in rows("arrivals", "come")] == [f"Ada,,,{FRI} 12"]
    assert [row for row in rows("sources", "rules") if "Lunch" in row] == ["A rule,Lunch,1,2,1,50"]
    at("Sun 12:00")
    assert {row[:10] for row in rows("occupancy", "over-time")} == {FRI, SAT, SUN}
    assert not [row for row in rows("occupancy", "over-time") if row.startswith(f"{SAT} 12")]


@pytest.mark.sqlite_only
def test_pages_show_nothing_of_it_until_there_is_one_and_then_use_the_organisers_word(fest, organiser, site):
    add_shift(fest, "Fri 14:00")
    fest.gate(site)
    paths = ("", "/people", "/shifts", "/shifts/new", "/time-slots/new", "/checkpoints/new", "/reports/gates", "/live")
    assert [path for path in paths if "sub_event" in organiser.get(fest.pages + path).text] == []
    assert "Sub-events" not in organiser.get(f"{fest.pages}/settings").words
    organiser.post(f"{fest.pages}/sub-events/new", {"name": "<b>Derby", "days[]": [FRI], "status": ""})
    listed = organiser.post(f"{fest.pages}/sub-events/label", sub_event_label="Match", sub_events_label="Matches")
    assert "<b>Derby Fri 16 Jul Draft" in listed.words
    assert "Matches" in listed.words
    assert [path for path in paths if "&lt;b&gt;Derby" not in organiser.get(fest.pages + path).text] == []
    assert "Match The whole festival" in organiser.get(f"{fest.pages}/checkpoints/new").words
    assert f"<b>Derby,{FRI}," in fest.get("exports/sub-events.csv").text


@pytest.mark.sqlite_only
def test_webhook_that_asks_is_told(app, fest, monkeypatch):
    monkeypatch.setattr(app.extensions["settings"], "webhook_allow_private", True)
    with Receiver() as receiver:
        hook = fest.post("webhooks", url=receiver.url, events=["sub_event.changed", "sub_event.deleted"])
        fest.delete(f"sub-events/{add(fest)['id']}")
        fest.patch(f"sub-events/{add(fest, 'Party')['id']}", days=[SUN])
        told = [each["event"] for each in fest.all(f"webhooks/{hook['id']}/deliveries", sort="id")]
        fest.delete(f"webhooks/{hook['id']}")
    assert told == ["sub_event.changed", "sub_event.deleted", "sub_event.changed", "sub_event.changed"]
