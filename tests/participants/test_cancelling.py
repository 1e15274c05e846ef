"""Cancelling, reinstating and replacing people."""

import pytest

from portal.core import clock
from portal.jobs.runner import run_waiting_jobs
from tests.support import offline
from tests.support.allocations import Band
from tests.support.html_forms import form_on
from tests.support.pages import Visitor
from tests.support.people import act, audit_log, exported, page_of, pass_url, reread, working_codes
from tests.support.personal import counts
from tests.support.registration import add_form, claim, respond, responses, statuses, volunteer
from tests.support.shifts import add_shift, assign

sqlite_only = pytest.mark.sqlite_only


def test_gate_shows_the_reason_until_they_are_reinstated(app, fest, site):
    ada, gate = fest.person(), fest.gate(site)
    lost = fest.post("credentials", participant_id=ada["id"], identifier="W-1", status="revoked")
    url, before = pass_url(fest, ada), offline.bundle(fest, gate)
    assert act(fest, ada, "cancel", reason="Broke a leg")["cancelled"]
    refusal = fest.scan(gate, ada)
    assert (refusal["reason"], "Broke a leg" in refusal["message"]) == ("credential_revoked", True)
    assert "Broke a leg" in str(offline.bundle(fest, gate, before))
    Visitor(app).get(url, 404)
    assert not act(fest, ada, "reinstate", reason="It was a sprain")["cancelled"]
    assert [fest.scan(gate, each)["result"] for each in (ada, lost["identifier"])] == ["granted", "denied"]
    Visitor(app).get(url)
    assert "It was a sprain" in audit_log(fest)


@sqlite_only
def test_cancelling_again_keeps_the_first_reason(fest):
    ada = fest.person()
    act(fest, ada, "cancel", reason="Ill")
    assert act(fest, ada, "cancel", reason="Late")["cancel_reason"] == "Ill"
    assert [working_codes(act(fest, ada, "reinstate")) for _ in range(2)] == [[ada["code"]]] * 2


def test_they_count_nowhere(owner, at):
    def festival(with_a_cancelled_person):
        at("Fri 12:00")
        fest = owner.festival()
        bar, site, lunch = fest.group(), fest.zone(), fest.item(per_day=True)
        fest.rule(fest.pass_for(site))
        rule = fest.rule(lunch)
        fest.person(group_ids=[bar["id"]])
        if with_a_cancelled_person:
            bo = fest.person("Bo", group_ids=[bar["id"]])
            fest.give(bo, lunch)
            act(fest, bo, "cancel")
        preview = fest.post(
            "entitlement-rules/preview", **{name: rule[name] for name in ("name", "entitlement_item_id", "criteria")}
        )
        lists = {name: exported(fest, name) for name in ("groups", "items")}
        figures = {name: each for name, each in counts(fest, clock.now()).items() if name != "dashboard"}
        return figures | lists | {"matched": preview["matched"]}

    cancelled, alone = festival(True), festival(False)
    for name, figures in alone.items():
        assert cancelled[name] == figures, name


def test_future_shift_places_are_freed_and_past_ones_stay_on_record(fest):
    bo, worked, last_place = (
        fest.person("Bo"),
        add_shift(fest, "Thu 10:00"),
        add_shift(fest, "Sat 10:00", slots_total=1),
    )
    for shift in (worked, last_place):
        assign(fest, shift, bo)
    act(fest, bo, "cancel")
    assert [statuses(fest, each)[bo["id"]] for each in (worked, last_place)] == ["approved", "cancelled"]
    assert assign(fest, last_place, bo, 409)["code"] == "participant_cancelled"
    assign(fest, last_place, fest.person())


@sqlite_only
def test_cancelled_volunteer_cannot_claim_or_open_their_shifts(app, fest):
    ada, shift = volunteer(fest), add_shift(fest, "Sat 10:00")
    act(fest, ada, "cancel")
    claim(fest, shift, ada, 403)
    Visitor(app).get(ada["page"], 404)


def test_unused_allocation_units_go_back_and_used_ones_do_not(fest):
    band, ada = Band(fest), fest.person()
    band.distribute(band.passes, ada)
    band.distribute(band.dinners, ada, quantity=3)
    fest.scan(fest.dispenser(band.dinner_item), ada)
    act(fest, ada, "cancel")
    assert (band.left(band.passes), band.left(band.dinners)) == (10, 7)
    assert band.distribute(band.passes, ada, expect=409)["code"] == "participant_cancelled"
    act(fest, ada, "reinstate")
    assert (band.left(band.passes), band.left(band.dinners)) == (10, 7)


@sqlite_only
def test_no_code_of_theirs_can_be_made_to_work(fest):
    ada = fest.person()
    act(fest, ada, "cancel")
    url = f"credentials/{ada['credentials'][0]['id']}"
    refusals = [
        fest.post("credentials", 409, participant_id=ada["id"]),
        fest.patch(url, 409, status="active"),
        fest.post(f"{url}/replace", 409),
    ]
    assert {each["code"] for each in refusals} == {"participant_cancelled"}


@sqlite_only
def test_gear_is_still_returned(fest):
    radio, ada = fest.item("Radio", "returnable"), fest.person()
    fest.rule(radio)
    store = fest.dispenser(radio)
    fest.scan(store, ada, action="dispense")
    act(fest, ada, "cancel")
    assert fest.scan(store, ada, action="return")["result"] == "granted"


@sqlite_only
def test_list_marks_them_and_can_leave_them_out(fest, organiser):
    fest.person()
    assert "Cancelled" not in organiser.get(f"{fest.pages}/people").words + exported(fest, "participants")
    act(fest, fest.person("Bo"), "cancel")
    names = [[each["name"] for each in fest.all("participants", cancelled=which)] for which in (True, False)]
    assert names == [["Bo"], ["Ada Quill"]]
    assert "Bo Cancelled" in organiser.get(f"{fest.pages}/people").words


@sqlite_only
def test_export_has_the_details_and_reads_back_unchanged(fest):
    fest.person(date_of_birth="1961-02-03", notes="Owes us a radio")
    act(fest, fest.person("Bo"), "cancel", reason="Ill")
    file, before = exported(fest, "participants"), fest.all("participants")
    heading, ada, bo = file.splitlines()
    assert heading.endswith("Date of birth,Cancelled,Reason for cancelling,Organisers' notes")
    assert (ada.endswith("1961-02-03,,,Owes us a radio"), bo.endswith(",,yes,Ill,")) == (True, True)
    assert fest.import_list(file)["problems"] == []
    assert fest.all("participants") == before


def test_stand_in_takes_the_groups_unused_gifts_and_future_shifts(fest):
    band, drinks, shirt = Band(fest, passes=1), fest.item("Drinks"), fest.item("Shirt", "one_time")
    cat = fest.person("Cat", participant_type="travel_party", role="Drums", email="cat@example.org", notes="Hers")
    band.distribute(band.passes, cat)
    fest.give(cat, drinks, quantity=3)
    fest.give(cat, shirt)
    bar, gate = fest.dispenser(drinks, shirt), fest.gate(band.zone)
    fest.scan(bar, cat)
    worked, ahead = add_shift(fest, "Thu 10:00"), add_shift(fest, "Sat 10:00", slots_total=1)
    for shift in (worked, ahead):
        assign(fest, shift, cat)
    hal = act(fest, cat, "replace", 201, name="Hal")
    assert [hal[name] for name in ("participant_type", "role", "email", "notes")] == [
        "travel_party",
        "Drums",
        None,
        None,
    ]
    assert (hal["group_ids"], band.left(band.passes), reread(fest, cat)["cancelled"]) == ([band.group["id"]], 0, True)
    assert {each["entitlement_item_id"]: each["quantity"] for each in fest.held(hal)} == {
        band.pass_item["id"]: None,
        drinks["id"]: 2,
    }
    assert [fest.scan(gate, each)["result"] for each in (cat, *working_codes(hal))] == ["denied", "granted"]
    assert statuses(fest, worked) == {cat["id"]: "approved"}
    assert statuses(fest, ahead) == {cat["id"]: "cancelled", hal["id"]: "approved"}


@sqlite_only
def test_used_pass_is_not_handed_on_and_the_page_says_so(fest, organiser):
    band, cat = Band(fest), fest.person("Cat")
    band.distribute(band.passes, cat)
    fest.scan(fest.gate(band.zone), cat)
    page = form_on(organiser.get(f"{page_of(fest, cat)}/replace")).send(organiser, name="Hal")
    assert "were not handed on in full: All areas" in page.words
    assert (fest.held(fest.named("Hal")), band.left(band.passes)) == ([], 9)


@sqlite_only
def test_place_is_handed_on_once_and_a_bad_stand_in_changes_nothing(fest):
    cat = fest.person("Cat", external_id="7")
    assert "email" in act(fest, cat, "replace", 422, name="Hal", email="nowhere")["errors"]
    assert "name" in act(fest, cat, "replace", 422)["errors"]
    assert not reread(fest, cat)["cancelled"]
    assert act(fest, cat, "replace", name="Hal", external_id="7")["external_id"] == "7"
    assert act(fest, cat, "replace", 409, name="Ivy")["code"] == "participant_cancelled"


@sqlite_only
def test_page_says_what_cancelling_affects_and_offers_the_way_back(fest, site, organiser):
    ada = fest.person()
    assign(fest, add_shift(fest, "Sat 10:00", title="Late bar"), ada)
    page = organiser.get(f"{page_of(fest, ada)}/cancel")
    assert "are freed: Late bar" in page.words
    page = form_on(page).send(organiser, reason="Ill")
    assert "Reason: Ill" in page.words
    assert "expected again" in form_on(page, "/reinstate").send(organiser).words
    assert len(fest.held(ada)) == 1


def waiting_for_one_place(fest):
    form = add_form(fest, auto_accept=True, capacity=1, waitlist=True)
    ada = {"id": respond(fest, form, "Ada")["participant_id"]}
    respond(fest, form, "Bo", join_waitlist=True)
    return form, ada


def states_on(app, fest, form):
    with app.app_context():
        run_waiting_jobs()
    return [each["status"] for each in responses(fest, form)]


def test_place_on_a_form_goes_to_who_waits_and_is_taken_again_on_reinstating(app, fest, organiser):
    form, ada = waiting_for_one_place(fest)
    act(fest, ada, "cancel")
    assert states_on(app, fest, form) == ["accepted", "offered"]
    words = organiser.get(f"{fest.pages}/forms/{form['id']}").words
    assert "1 of 1 places taken" in words
    assert "Accepted Cancelled" in words
    act(fest, ada, "reinstate")
    assert "2 of 1 places taken" in organiser.get(f"{fest.pages}/forms/{form['id']}").words


@pytest.mark.parametrize("ending", ["cancel", "delete"])
def test_place_on_a_form_stays_taken_while_a_stand_in_has_it(app, fest, ending):
    form, ada = waiting_for_one_place(fest)
    ivy = act(fest, act(fest, ada, "replace", name="Hal"), "replace", name="Ivy")
    survivor = act(fest, fest.person("Ivy Holt"), "merge", duplicate_id=ivy["id"])
    assert states_on(app, fest, form) == ["accepted", "waitlisted"]
    assert responses(fest, form)[0]["participant_id"] == ada["id"]
    if ending == "cancel":
        act(fest, survivor, "cancel")
    else:
        fest.delete(f"participants/{survivor['id']}")
    assert states_on(app, fest, form) == ["accepted", "offered"]


@sqlite_only
@pytest.mark.parametrize(("status", "warning"), [("active", "on the list already"), ("blocked", "are added blocked")])
def test_stand_in_who_is_listed_or_blocked_is_warned_of_first(fest, organiser, status, warning):
    cat, rex = fest.person("Cat"), {"name": "Rex Holt", "email": "rex@example.org"}
    fest.person(**rex, status=status)
    page = form_on(organiser.get(f"{page_of(fest, cat)}/replace")).send(organiser, **rex)
    assert warning in page.words
    assert not reread(fest, cat)["cancelled"]
    assert "has taken the place of Cat" in form_on(page).send(organiser).words
