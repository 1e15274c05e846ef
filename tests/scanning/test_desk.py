"""Checking in at the desk: one person, a party, a walk-up, and their wristbands."""

import pytest

from tests.support.arrivals import come, names
from tests.support.html_forms import form_on
from tests.support.reports import exported
from tests.support.team import teammate

pages_only = pytest.mark.sqlite_only


def card(organiser, fest, person):
    return organiser.get(f"{fest.pages}/desk/{person['id']}")


def attach(organiser, fest, person, code):
    return form_on(card(organiser, fest, person), "/credentials").send(organiser, identifier=code)


@pages_only
def test_live_search_cannot_overwrite_a_message_and_a_sign_in_is_still_renewed(fest, organiser, at):
    def search():
        return organiser.client.post(f"{fest.pages}/desk", data=typed, headers={"HX-Request": "true"})

    typed = form_on(card(organiser, fest, fest.person()), "/desk").filled(q="Ada")
    assert "Set-Cookie" not in search().headers
    at("Fri 14:00")
    assert "Set-Cookie" in search().headers


@pages_only
def test_blocked_or_cancelled_person_is_not_checked_in_and_the_card_says_why(fest, organiser, owner):
    ada, bo, cy = fest.person(notes="Needs step-free access"), fest.person("Bo"), fest.person("Cy")
    fest.post(f"participants/{bo['id']}/block", reason="Private matter", instruction="Call Sam")
    fest.post(f"participants/{cy['id']}/cancel", reason="Ill")
    codes = [fest.post(f"participants/{each['id']}/check-in", 409)["code"] for each in (bo, cy)]
    assert codes == ["participant_blocked", "participant_cancelled"]
    for collector in (bo, owner.festival().person()):
        assert (
            "collected_by_id"
            in fest.post(f"participants/{ada['id']}/check-in", 422, collected_by_id=collector["id"])["errors"]
        )
    blocked, cancelled = card(organiser, fest, bo).words, card(organiser, fest, cy).words
    assert "Every checkpoint refuses them. Call Sam" in blocked
    assert "Their codes do not work. Ill" in cancelled
    assert not any(words in blocked + cancelled for words in ("Private matter", "Check in"))
    assert "Needs step-free access" in card(organiser, fest, ada).words
    assert [row["Name"] for row in exported(fest, "arrivals", table="missing")] == ["Ada Quill"]


@pages_only
@pytest.mark.parametrize(
    ("change", "warning"),
    [({"expires_at": "2027-07-16T09:00:00Z"}, "scanned expired"), ({"status": "lost"}, "reported lost")],
)
def test_dead_code_draws_a_warning_by_enter_and_by_a_click(fest, organiser, change, warning):
    ada = fest.person()
    fest.post("credentials", participant_id=ada["id"], identifier="W-1", **change)
    opened = organiser.post(f"{fest.pages}/desk", q="W-1")
    assert warning in opened.words
    assert "data-on-enter" not in opened.text
    matches = organiser.post(f"{fest.pages}/desk", q="W-1", headers={"HX-Request": "true"})
    assert warning in matches.words
    assert opened.url.raw_path.decode() in matches.text
    assert warning not in organiser.post(f"{fest.pages}/desk", q=ada["code"]).words


@pages_only
def test_name_that_is_only_near_is_offered_and_not_opened(fest, organiser):
    fest.person("Ada Oakfield")
    page = organiser.post(f"{fest.pages}/desk", q="Oakfeild")
    assert page.url.path.endswith("/desk")
    assert "Spelt almost the same: Ada Oakfield" in page.words


def test_attaching_a_wristband_checks_in_and_undo_frees_it_for_someone_else(fest, organiser):
    ada, bo = fest.person(), fest.person("Bo Tarn")
    attach(organiser, fest, ada, "W-1")
    assert come(fest) == ["Ada Quill"]
    band = fest.all("credentials", participant_id=ada["id"])[-1]
    form_on(card(organiser, fest, ada), f"/credentials/{band['id']}/undo").send(organiser)
    attach(organiser, fest, bo, "W-1")
    assert come(fest) == ["Bo Tarn"]
    assert fest.patch(f"credentials/{band['id']}", 409, status="active")["code"] == "code_given_up"
    fest.delete(f"credentials/{ada['credentials'][0]['id']}")
    assert fest.post(f"participants/{ada['id']}/hand-over", action="verify")["participant"]["id"] == ada["id"]


@pages_only
def test_lost_wristband_is_replaced_by_scanning_the_new_one(fest, organiser):
    ada = fest.person()
    attach(organiser, fest, ada, "W-1")
    old = fest.all("credentials", participant_id=ada["id"])[-1]

    def working():
        return [(each["credential_type"], each["identifier"]) for each in fest.all("credentials", status="active")][1:]

    form = form_on(card(organiser, fest, ada), f"/credentials/{old['id']}/replace")
    assert "Scan the new one." in form.send(organiser).words
    page = form.send(organiser, identifier="W-2")
    assert working() == [("wristband", "W-2")]
    form_on(page, f"/credentials/{old['id'] + 1}/undo").send(organiser)
    assert working() == [("wristband", "W-1")]


@pages_only
def test_code_from_a_us_reader_on_a_french_or_german_computer_is_found(fest, site, organiser):
    ada, gate = fest.person(), fest.gate(site)
    for code in ("0012345678", "YZ-7"):
        fest.post("credentials", participant_id=ada["id"], identifier=code)
    for typed in ("àà&é\"'(-è_", "ZYß7"):
        assert fest.scan(gate, typed)["result"] == "granted"
        assert organiser.post(f"{fest.pages}/desk", q=typed).url.path.endswith(f"/desk/{ada['id']}")
    attach(organiser, fest, ada, "àà&é\"'(-èç")
    assert fest.scan(gate, "0012345679")["result"] == "granted"


@pages_only
def test_hand_over_can_be_undone_from_the_card_after_a_reload(app, fest, at):
    ada, clerk = fest.person(), teammate(app, fest, "desk").visitor
    fest.give(ada, fest.item("T-shirt", "one_time"))
    form_on(card(clerk, fest, ada), "/hand-over").send(clerk)
    page = form_on(card(clerk, fest, ada), "/undo").send(clerk)
    assert "Hand over T-shirt" in page.words
    form_on(page, "/hand-over").send(clerk)
    at("Fri 12:06")
    assert "Undo" not in card(clerk, fest, ada).words


def test_one_person_collects_for_a_party_and_that_can_be_undone(fest, organiser):
    band, shirt = fest.group("The Moths", "performance"), fest.item("T-shirt", "one_time", total_inventory=9)
    fest.rule(shirt, band)
    ada, bo, _cy, di = (fest.person(name, group_ids=[band["id"]]) for name in ("Ada", "Bo", "Cy", "Di"))
    fest.post(f"participants/{di['id']}/block")
    fest.post(f"participants/{bo['id']}/check-in")
    page = form_on(card(organiser, fest, ada), "/collect").send(organiser)
    assert "2 people are checked in. Hand over 3 × T-shirt Left out, as they are blocked or cancelled: Di" in page.words
    assert [each["collected_by_id"] for each in fest.all("participants", arrived=True)] == [None, None, ada["id"]]
    page = form_on(page, "/collect/undo").send(organiser)
    assert names(fest, arrived=True) == ["Bo"]
    assert "Hand over T-shirt" in page.words


@pages_only
def test_group_check_in_through_the_api_hands_nothing_over_unless_asked(fest, organiser):
    band = fest.group("The Moths", "performance")
    fest.rule(fest.item("T-shirt", "one_time"), band)
    ada, bo, cy = (fest.person(name, group_ids=[band["id"]]) for name in ("Ada", "Bo", "Cy"))
    fest.post(f"participants/{cy['id']}/cancel")
    url, left_out = f"groups/{band['id']}/check-in", [{"participant_id": cy["id"], "name": "Cy"}]
    answer = fest.post(url, collected_by_id=ada["id"])
    assert answer == {"participant_ids": [ada["id"], bo["id"]], "left_out": left_out, "scans": []}
    assert "Collect all" in card(organiser, fest, ada).words
    again = fest.post(url, hand_over=True)
    assert "Collect all" not in card(organiser, fest, ada).words
    assert (again["participant_ids"], [each["result"] for each in again["scans"]]) == ([], ["granted"] * 2)


@pages_only
def test_walk_up_is_a_guest_with_the_typed_name_and_a_pass_for_today(app, fest, site, at):
    clerk, gate, day_pass = teammate(app, fest, "desk").visitor, fest.gate(site), fest.pass_for(site, "Day pass")
    page = form_on(clerk.post(f"{fest.pages}/desk", q="Eve Marsh"), "/walk-up").send(clerk)
    form = form_on(page, "/walk-up")
    page = form.send(clerk, host="The Moths", entitlement_item_id=day_pass["id"])
    eve = fest.named("Eve Marsh")
    assert page.url.path.endswith(f"/desk/{eve['id']}")
    assert (eve["participant_type"], eve["affiliation"], bool(eve["arrived_at"])) == ("guest", "The Moths", True)
    assert [each["entitlement_item_id"] for each in fest.held(eve)] == [day_pass["id"]]
    assert fest.scan(gate, eve)["result"] == "granted"
    at("Sat 12:00")
    assert fest.scan(gate, eve)["reason"] == "outside_dates"


@pages_only
def test_walk_up_like_a_listed_person_is_asked_about(fest, organiser):
    ada = fest.person(affiliation="Stage")
    page = organiser.post(f"{fest.pages}/desk/walk-up", expect=409, name="quill ada", host="The Moths")
    assert f"/desk/{ada['id']}" in page.text
    assert names(fest) == ["Ada Quill"]
    form_on(page, "/walk-up").send(organiser)
    assert len(names(fest)) == 2


@pages_only
def test_walk_up_with_a_blocked_name_gets_no_pass_and_a_warning(fest, site, organiser):
    ada = fest.person()
    fest.post(f"participants/{ada['id']}/block")
    fest.delete(f"participants/{ada['id']}")
    new = fest.post("walk-ups", name="Ada Quill", entitlement_item_id=fest.pass_for(site, "Day pass")["id"])
    assert (new["entitlements"], new["arrived_at"]) == ([], None)
    assert "someone who is blocked" in card(organiser, fest, new).words


@pages_only
def test_gear_without_units_goes_by_the_number_in_its_note(fest, organiser):
    radio, ada, bo = fest.item("Radio", "returnable"), fest.person(), fest.person("Bo Tarn")
    fest.rule(radio, quantity=2)

    def enter(person, number, action="auto"):
        return form_on(card(organiser, fest, person), "/hand-over").send(organiser, notes=number, action=action).words

    enter(ada, "R-21")
    assert "R-21 is out to Ada Quill" in enter(bo, "R-21")
    assert "They have R-21, and not R-99" in enter(ada, "R-99", "return")
    enter(ada, "R-22")
    enter(ada, "r-22")
    assert [loan["notes"] for loan in fest.all("loans")] == ["R-21"]
