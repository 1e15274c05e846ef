import pytest

from tests.support.html_forms import form_on
from tests.support.reports import exported
from tests.support.team import teammate
from tests.support.webhooks import Receiver, send_due

pages_only = pytest.mark.sqlite_only


class Radios:
    """R-21 and R-22, of which all crew may have two."""

    def __init__(self, fest):
        self.fest, self.item = fest, fest.item("Radio", "returnable", deposit=20)
        self.path = f"entitlement-items/{self.item['id']}/units"
        self.first, self.second = (fest.post(self.path, number=number) for number in ("R-21", "R-22"))
        self.one = f"{self.path}/{self.first['id']}"
        fest.rule(self.item, quantity=2)
        self.counter, self.ada, self.bo = fest.dispenser(self.item), fest.person(), fest.person("Bo Tarn")

    def lend(self, person, number="R-21"):
        return self.fest.scan(self.counter, person, action="dispense", unit=number)

    def take_back(self, person, number="R-21"):
        return self.fest.scan(self.counter, person, action="return", unit=number)

    def state(self):
        unit = self.fest.get(self.one)
        return unit["status"], unit["participant_id"]

    def totals(self):
        return [list(each.values()) for each in self.fest.all("deposit-totals")]


@pytest.fixture
def radios(fest):
    return Radios(fest)


def test_unit_has_one_holder_and_a_history(fest, radios):
    ada, bo = radios.ada, radios.bo
    radios.lend(ada, "r-21")
    assert radios.state() == ("out", ada["id"])
    radios.lend(bo, "R-22")
    refused = [radios.lend(bo), radios.take_back(bo), radios.take_back(ada, "R-99")]
    assert [each["reason"] for each in refused] == ["unit_out", "unit_not_theirs", "unknown_unit"]
    assert fest.delete(radios.one, 409)["code"] == "unit_out"
    radios.take_back(ada)
    fest.post(f"scans/{radios.lend(bo)['scan_id']}/undo")
    assert radios.state() == ("available", None)
    history = [
        (each["kind"], each["participant_id"], bool(each["undone_at"])) for each in fest.all(f"{radios.one}/history")
    ]
    assert history == [("lent", bo["id"], True), ("returned", ada["id"], False), ("lent", ada["id"], False)]
    assert [row["What"] for row in exported(fest, "units", table="history", q="21")] == ["lent", "returned"]


def test_number_is_unique_for_its_item_whatever_its_case(fest, radios):
    assert fest.post(radios.path, 409, number=" r-21")["code"] == "already_exists"
    fest.patch(radios.one, 409, number="r-22")
    fest.post(f"entitlement-items/{fest.item()['id']}/units", 422, number="R-21")
    fest.delete(radios.one)
    fest.post(radios.path, number="R-9"), fest.post(radios.path, number="R-21")
    assert [each["number"] for each in fest.all(radios.path)] == ["R-9", "R-21", "R-22"]


@pages_only
def test_lost_or_damaged_unit_is_not_lent_and_is_still_owed(app, fest, radios):
    clerk = teammate(app, fest, "desk").fest
    radios.lend(radios.ada)
    clerk.patch(radios.one, status="lost", notes="Left in a taxi")
    clerk.patch(radios.one, 403, number="R-1")
    assert radios.state() == ("lost", radios.ada["id"])
    radios.take_back(radios.ada)
    assert radios.state() == ("available", None)
    clerk.patch(radios.one, status="damaged")
    assert radios.lend(radios.bo)["reason"] == "unit_out"
    assert [row["Number"] for row in exported(fest, "units", status="damaged")] == ["R-21"]
    clerk.patch(radios.one, status="available")
    assert radios.lend(radios.bo)["result"] == "granted"


@pages_only
def test_desk_finds_who_has_a_unit_and_its_number_then_returns_it(fest, organiser, radios):
    def card():
        return organiser.get(f"{fest.pages}/desk/{radios.ada['id']}")

    def enter(number):
        return form_on(card(), "/hand-over").send(organiser, unit=number, action="auto").words

    assert "Scan or type the number of the Radio" in enter("")
    assert "Take a deposit of 20.00" in enter("R-21")
    assert "Pay back the deposit of 20.00" in enter("r-21")
    assert radios.state() == ("available", None)
    assert organiser.post(f"{fest.pages}/desk", q="R-21").url.path.endswith(f"/units/{radios.first['id']}")
    enter("R-21")
    found = organiser.post(f"{fest.pages}/desk", q="r-21")
    assert (found.url.path, radios.state()[0]) == (card().url.path, "out")
    form_on(found, "/desk").send(organiser, q="R-21")
    assert radios.state() == ("available", None)


def test_deposits_add_up_by_the_day_and_what_was_taken_is_paid_back(fest, radios, at):
    radios.lend(radios.ada), radios.lend(radios.bo, "R-22")
    fest.patch(f"entitlement-items/{radios.item['id']}", deposit=35.5)
    at("Sat 12:00")
    radios.take_back(radios.ada)
    fest.post(f"scans/{radios.lend(radios.ada)['scan_id']}/undo")
    radios.lend(radios.ada)
    [held] = fest.all("deposits", participant_id=radios.bo["id"], held=True)
    fest.post(f"deposits/{held['id']}/keep")
    assert fest.post(f"deposits/{held['id']}/keep", 409)["code"] == "deposit_not_held"
    assert not radios.take_back(radios.bo, "R-22")["items"][0]["deposit"]
    assert radios.totals() == [
        ["2027-07-16", "40.00", "0.00", "0.00", "40.00", "40.00"],
        ["2027-07-17", "35.50", "20.00", "20.00", "15.50", "35.50"],
    ]
    assert [row["Amount"] for row in exported(fest, "deposits", day="2027-07-17")] == ["20.00", "35.50", "20.00"]


def test_unit_and_deposit_follow_a_merge(fest, radios):
    radios.lend(radios.bo)
    fest.post(f"participants/{radios.ada['id']}/merge", duplicate_id=radios.bo["id"])
    assert radios.state() == ("out", radios.ada["id"])
    assert radios.take_back(radios.ada)["items"][0]["deposit"] == 20
    assert (radios.state(), fest.all("loans")) == (("available", None), [])


@pytest.mark.parametrize("erased", [False, True])
def test_unit_of_a_deleted_or_erased_person_can_be_taken_back(fest, organiser, radios, erased):
    radios.lend(radios.ada)
    fest.patch(radios.one, status="damaged", notes="Ada dropped it")
    url = f"participants/{radios.ada['id']}"
    fest.post(f"{url}/erase", confirm=True) if erased else fest.delete(url)
    page = organiser.post(f"{fest.pages}/desk", q="R-21")
    assert ("Ada" in page.words) is not erased
    assert "Pay back the deposit of 20.00" in form_on(page, "/take-back").send(organiser).words
    assert (radios.state(), fest.all("loans"), radios.totals()[0][-1]) == (("damaged", None), [], "0.00")


@pages_only
def test_copy_of_a_festival_has_the_units_but_for_the_lost_ones(fest, radios):
    radios.lend(radios.ada)
    for number, status in (("R-23", "lost"), ("R-24", "damaged")):
        fest.post(radios.path, number=number, status=status)
    copy = fest.owner.festival(copy_of=fest.id)
    expected = [("R-21", "available"), ("R-22", "available"), ("R-24", "damaged")]
    assert [(each["number"], each["status"]) for each in copy.all("units")] == expected
    assert ([each["deposit"] for each in copy.all("entitlement-items")], copy.all("deposits")) == ([20], [])


@pages_only
@pytest.mark.parametrize(
    ("content", "added", "problems"),
    [
        ("Radios\nR-1\nr-21\n007\n", ["007", "R-1"], []),
        ("Unit 1\nUnit 2\n", ["Unit 1", "Unit 2"], []),
        ("Serial number;Radio no.;Zustand\nX9;R-1;defekt\nX8;;\nX7;R-2;wet\nX6;1.2E+15;\n", ["R-1"], [3, 4, 5]),
    ],
)
def test_units_are_imported_from_a_list(fest, radios, content, added, problems):
    result = fest.upload(content, path=radios.path.replace("units", "unit-imports"))
    assert (result["created"], [each["row"] for each in result["problems"]]) == (len(added), problems)
    assert [each["number"] for each in fest.all("units", sort="number") if each["id"] > radios.second["id"]] == added


@pages_only
def test_list_whose_column_of_numbers_is_unclear_is_refused(fest, radios):
    assert "heading" in fest.upload("a1,b1\na2,b2\n", 422, radios.path.replace("units", "unit-imports"))["detail"]


@pages_only
def test_units_are_scanned_in_on_the_page(fest, organiser, radios):
    form = form_on(organiser.get(f"{fest.pages}/gear/units/new"))
    assert "Scan or type a number" in form.send(organiser, expect=422).words
    words = form.send(organiser, numbers="R-1\r\nR-2\r\n\r\nr-1\r\nR-21").words
    assert "2 units were added. 2 were on the list already." in words


@pages_only
def test_webhook_that_asks_is_told_of_units_and_check_ins(app, fest, radios, monkeypatch):
    monkeypatch.setattr(app.extensions["settings"], "webhook_allow_private", True)
    with Receiver() as receiver:
        hook = fest.post("webhooks", url=receiver.url, events=["unit.changed", "participant.arrived"])
        radios.lend(radios.ada)
        fest.patch(radios.one, status="lost")
        fest.post(f"participants/{radios.ada['id']}/check-in", collected_by_id=radios.bo["id"])
        send_due(fest, hook)
    told = [(each["unit"]["status"], each["unit"]["participant_id"]) for each in receiver.data("unit.changed")]
    assert told == [("out", radios.ada["id"]), ("lost", radios.ada["id"])]
    assert [each["arrival"]["collected_by_id"] for each in receiver.data("participant.arrived")] == [radios.bo["id"]]


@pages_only
def test_deposit_of_someone_whose_unit_went_on_by_an_override_is_paid_back_by_hand(fest, organiser, radios):
    radios.lend(radios.ada)
    fest.post(f"scans/{radios.lend(radios.bo)['scan_id']}/override", reason="Ada handed it to Bo")
    assert radios.state() == ("out", radios.bo["id"])
    form_on(organiser.get(f"{fest.pages}/desk/{radios.ada['id']}"), "/pay-back").send(organiser)
    assert [each["participant_id"] for each in fest.all("deposits", held=True)] == [radios.bo["id"]]


@pages_only
def test_who_has_what_names_the_unit_beside_a_note(fest, organiser, radios):
    fest.scan(radios.counter, radios.ada, action="dispense", unit="R-21", notes="With headset")
    assert [(each["unit"], each["notes"]) for each in fest.all("loans", q="r-21")] == [("R-21", "With headset")]
    assert "Radio R-21 With headset" in organiser.get(f"{fest.pages}/gear").words
    assert [row["Number"] for row in exported(fest, "outstanding")] == ["R-21"]
