"""The answer says what to do, and never misleads."""

import pytest

from tests.support.html_forms import form_on
from tests.support.offline import row, statuses, sync
from tests.support.pages import Visitor
from tests.support.shifts import work

pytestmark = pytest.mark.sqlite_only


def said(answer):
    return answer["colour"], answer["headline"], answer["message"]


def inside(fest, zone):
    return fest.get(f"zones/{zone['id']}/occupancy")["count"]


@pytest.fixture
def zone(fest):
    zone = fest.zone()
    fest.rule(fest.pass_for(zone))
    return zone


@pytest.mark.parametrize("status", ["lost", "revoked"])
def test_dead_code_at_a_two_way_gate_is_refused_and_moves_nobody(fest, zone, status):
    gate, ada = fest.gate(zone, direction="both"), fest.person()
    band = fest.post("credentials", participant_id=ada["id"], identifier="BAND-1")
    fest.scan(gate, ada)
    fest.patch(f"credentials/{band['id']}", status=status)
    assert said(fest.scan(gate, "BAND-1"))[:2] == ("red", "NO")
    assert said(fest.scan(gate, "BAND-1", action="access_out"))[:2] == ("yellow", "OUT")
    fest.post(f"scans/{fest.scan(gate, ada)['scan_id']}/undo")  # Which works out anew where she is.
    assert inside(fest, zone) == 1


def test_blocked_person_is_let_out_at_a_two_way_gate(fest, zone):
    gate, ada = fest.gate(zone, direction="both"), fest.person()
    fest.scan(gate, ada)
    fest.patch(f"participants/{ada['id']}", status="blocked")
    assert (said(fest.scan(gate, ada))[:2], inside(fest, zone)) == (("yellow", "OUT"), 0)


def test_block_shows_its_line_for_staff_but_not_on_a_public_link_and_not_after_its_end(app, fest, zone, at):
    gate, ada = fest.patch(f"checkpoints/{fest.gate(zone)['id']}", is_public=True), fest.person()
    block = {"reason": "Theft", "instruction": "Call Kim on channel 2", "until": "2027-07-16T12:00:00Z"}
    fest.post(f"participants/{ada['id']}/block", **block)
    refused = fest.scan(gate, ada)
    assert (refused["message"], "Theft" in str(refused)) == ("Blocked: Call Kim on channel 2", False)
    stranger = Visitor(app).client
    assert "Kim" not in stranger.post(gate["public_url"], data={"identifier": ada["code"]}).text
    assert "Kim" not in stranger.get(f"{gate['public_url']}/bundle").text
    at("Fri 14:00")
    assert fest.scan(gate, ada)["headline"] == "IN"
    fest.post(f"participants/{ada['id']}/erase", confirm=True)
    assert "Kim" not in str(fest.all("scans"))


def test_cancelled_person_is_refused_with_the_reason(fest, zone):
    ada = fest.person()
    fest.post(f"participants/{ada['id']}/cancel", reason="Broke a leg")
    assert "Broke a leg" in fest.scan(fest.gate(zone), ada)["message"]


def test_lunch_that_was_had_is_plain_beside_the_coffee_also_when_asked_again(fest, at):
    lunch, coffee, ada = fest.item(per_day=True), fest.item("Coffee"), fest.person()
    fest.rule(lunch), fest.rule(coffee, quantity=9)
    counter = fest.dispenser(lunch, coffee, name="Tent")
    assert said(fest.scan(counter, ada))[:2] == ("green", "Lunch + Coffee")
    at("Fri 13:05")
    answer = fest.scan(counter, ada, nonce="second")
    assert said(answer) == ("yellow", "Coffee only", "Lunch: Collected at 12:00 at Tent")
    assert (answer["kind"], answer["time"]) == ("give_some", "13:05")
    at("Fri 13:06")
    assert fest.scan(counter, ada, nonce="second") == answer


def test_breakfast_that_is_over_does_not_make_lunch_yellow(fest):
    breakfast, lunch = fest.item("Breakfast", per_day=True), fest.item(per_day=True)
    morning = fest.schedule(valid_time_from="07:00", valid_time_to="10:00")
    fest.rule(breakfast, entitlement_schedule_id=morning["id"]), fest.rule(lunch)
    assert said(fest.scan(fest.dispenser(breakfast, lunch), fest.person()))[:2] == ("green", "Lunch")


def test_two_meals_are_said_to_be_two_and_the_last_of_several_is_yellow(fest):
    lunch, ada = fest.item(per_day=True), fest.person()
    fest.give(ada, lunch, quantity=3)
    counter = fest.dispenser(lunch)
    assert said(fest.scan(counter, ada, quantity=2))[:2] == ("green", "2 × Lunch")
    assert said(fest.scan(counter, ada)) == ("yellow", "Lunch", "0 of 3 left today")


def test_entry_that_takes_the_last_place_says_full_and_not_nearly(fest, zone):
    fest.patch(f"zones/{zone['id']}", capacity=1)
    assert said(fest.scan(fest.gate(zone), fest.person())) == ("yellow", "IN", "Backstage is now full: 1 of 1")


def test_pass_that_was_taken_back_blames_no_organiser(fest):
    zone, ada = fest.zone(), fest.person()
    fest.delete(f"entitlements/{fest.give(ada, fest.pass_for(zone))['id']}")
    assert fest.scan(fest.gate(zone), ada)["message"] == "Revoked for this person"


def test_code_that_a_french_keyboard_has_garbled_is_granted(fest, zone):
    fest.post("credentials", participant_id=fest.person()["id"], identifier="0012345678")
    assert fest.scan(fest.gate(zone), "àà&é\"'(-è_")["result"] == "granted"


def test_checkpoint_shows_shifts_and_the_count_only_if_it_chooses_to(fest, zone):
    ada = fest.person()
    work(fest, ada, "Fri 14:00", 4)
    plain = fest.scan(fest.gate(zone), ada)
    assert (plain["shifts"], plain["headcount"]) == ([], None)
    telling = fest.gate(zone, show_shifts=True, show_count=True)
    fest.scan(telling, fest.person("Bo Tarn"))
    answer = fest.scan(telling, ada, action="access_out")
    assert [shift["hours"] for shift in answer["shifts"]] == ["14:00–18:00"]
    assert answer["headcount"] == {"zone": "Backstage", "count": 1, "capacity": None}


@pytest.mark.parametrize(("names", "gives_at_once"), [(["Lunch"], True), (["Lunch", "Coffee"], False)])
def test_counter_made_on_the_page_starts_with_buttons_for_several_consumables(fest, organiser, names, gives_at_once):
    items = [fest.item(name) for name in names]
    chosen = {"name": "Tent", "checkpoint_type": "dispenser", "entitlement_item_ids[]": [each["id"] for each in items]}
    form_on(organiser.get(f"{fest.pages}/checkpoints/new"), "/new").send(organiser, chosen)
    fest.dispenser(*items)
    assert [each["config"]["auto_dispense"] for each in fest.all("checkpoints")] == [gives_at_once, True]


class TestGateThatHandsOut:
    @pytest.fixture
    def gate(self, fest, zone):
        self.bag = fest.item("Bag", "one_time", total_inventory=1)
        fest.rule(self.bag, "all_participants")
        gate = fest.gate(zone, direction="both")
        return fest.patch(f"checkpoints/{gate['id']}", entitlement_item_ids=[self.bag["id"]])

    def test_gives_once_to_those_whom_it_admits(self, fest, gate):
        ada, guest = fest.person(), fest.person("Cy Vale", participant_type="guest")
        assert [said(fest.scan(gate, who))[:2] for who in (guest, ada, ada, ada)] == [
            ("red", "NO"),
            ("green", "IN + Bag"),
            ("green", "OUT"),
            ("green", "IN"),
        ]

    def test_admits_when_the_stock_is_gone_and_undo_puts_it_back(self, fest, gate):
        first = fest.scan(gate, fest.person())
        assert said(fest.scan(gate, fest.person("Bo Tarn"))) == ("yellow", "IN", "Bag: Out of stock")
        fest.post(f"scans/{first['scan_id']}/undo")
        assert fest.scan(gate, fest.person("Di Holt"))["headline"] == "IN + Bag"

    def test_books_only_what_an_offline_phone_handed_over(self, fest, gate):
        people = [fest.person(name) for name in ("Ada Quill", "Bo Tarn", "Di Holt")]
        given = [[], [self.bag["id"]], [self.bag["id"]]]
        rows = [row(who, action="access_in", given=ids) for who, ids in zip(people, given, strict=True)]
        assert statuses(sync(fest, gate, *rows)) == ["recorded", "recorded", "conflict"]
        collected = fest.all("entitlements", entitlement_item_id=self.bag["id"], status="collected")
        assert {each["participant_id"] for each in collected} == {each["id"] for each in people[1:]}

    def test_cannot_lend_gear(self, fest, gate):
        radio = fest.item("Radio", "returnable")
        fest.patch(f"checkpoints/{gate['id']}", 422, entitlement_item_ids=[radio["id"]])
