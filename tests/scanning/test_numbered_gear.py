"""Numbered units in a scan, an override, a sync and an undo."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import select

from portal.core.db.database import db
from portal.scanning.models import Scan
from tests.support.offline import row, statuses, sync


class Store:
    def __init__(self, fest):
        self.fest, self.radio = fest, fest.item("Radio", "returnable", total_inventory=5, deposit=20)
        fest.rule(self.radio, quantity=2)
        for number in ("R-21", "R-22"):
            fest.post(f"entitlement-items/{self.radio['id']}/units", number=number)
        self.counter, self.ada, self.bo = fest.dispenser(self.radio), fest.person(), fest.person("Bo Tarn")

    def lend(self, who, unit=None, **fields):
        return self.fest.scan(self.counter, who, action="dispense", unit=unit, **fields)

    def take_back(self, who, unit=None):
        return self.fest.scan(self.counter, who, action="return", unit=unit)

    def holders(self):
        """The names by unit, once the units' list is found to agree with the ledger."""
        names = {self.ada["id"]: "Ada", self.bo["id"]: "Bo"}
        out = {unit["number"]: unit["participant_id"] for unit in self.fest.all("units", status="out")}
        assert out == {loan["notes"]: loan["participant_id"] for loan in self.fest.all("loans") if loan["notes"]}
        return {number: names.get(holder) for number, holder in out.items()}


@pytest.fixture
def store(fest):
    return Store(fest)


def test_of_simultaneous_loans_of_one_unit_one_is_granted(fest, store):
    people = [fest.person(f"Person {n}") for n in range(6)]
    with ThreadPoolExecutor(6) as pool:
        reasons = list(pool.map(lambda who: store.lend(who, "r-21")["reason"], people))
    assert (reasons.count(None), reasons.count("unit_out"), len(store.holders())) == (1, 5, 1)


@pytest.mark.sqlite_only
def test_return_ends_the_loan_of_that_unit_and_of_no_other(store):
    first = store.lend(store.ada, "R-21", nonce="once")
    assert (first["headline"], first["items"][0]["deposit"]) == ("Radio R-21", 20)
    assert store.lend(store.ada, "R-21", nonce="once") == first
    assert [store.take_back(store.ada, unit)["reason"] for unit in ("R-99", "R-22")] == [
        "unknown_unit",
        "unit_not_theirs",
    ]
    store.lend(store.ada, notes="r-22")
    [item] = store.take_back(store.ada, "r-22")["items"]
    assert (item["unit"], item["units_out"], item["deposit"], store.holders()) == (
        "R-22",
        ["R-21"],
        20,
        {"R-21": "Ada"},
    )
    assert (store.take_back(store.ada)["headline"], store.holders()) == ("Take back Radio R-21", {})


@pytest.mark.sqlite_only
def test_radio_lent_without_its_number_can_come_back_with_it(store):
    store.lend(store.ada), store.lend(store.bo, "R-21")
    assert [store.take_back(store.ada, unit)["reason"] for unit in ("R-21", "R-22")] == ["unit_not_theirs", None]
    assert store.holders() == {"R-21": "Bo"}


@pytest.mark.sqlite_only
def test_one_number_is_one_unit(store):
    assert list(store.lend(store.ada, "R-21", quantity=2, expect=422)["errors"]) == ["quantity"]


@pytest.mark.sqlite_only
def test_badge_scanned_as_a_number_is_kept_nowhere(app, fest, store):
    refused = store.lend(store.ada, store.bo["code"])
    granted = fest.post(f"scans/{refused['scan_id']}/override", reason="The label is gone")
    assert (granted["headline"], store.holders()) == ("Radio", {})
    with app.app_context():
        assert store.bo["code"] not in str(
            db.session.execute(select(Scan.table()).filter_by(festival_id=fest.id)).all()
        )


def test_override_moves_a_unit_from_its_holder_and_undo_moves_it_back(fest, store):
    lent = store.lend(store.ada, "R-21")
    moved = fest.post(f"scans/{store.lend(store.bo, 'R-21')['scan_id']}/override", reason="It was on the shelf")
    assert (store.holders(), fest.get("dashboard")["gear"][0]["out"]) == ({"R-21": "Bo"}, 1)
    fest.post(f"scans/{lent['scan_id']}/undo", 409)
    fest.post(f"scans/{moved['scan_id']}/undo")
    assert store.holders() == {"R-21": "Ada"}


@pytest.mark.sqlite_only
def test_override_takes_a_unit_back_from_a_colleague_of_its_holder(fest, store):
    store.lend(store.ada, "R-21")
    answer = fest.post(f"scans/{store.take_back(store.bo, 'R-21')['scan_id']}/override", reason="Ada is on stage")
    assert (answer["headline"], answer["items"][0]["deposit"], store.holders()) == ("Take back Radio R-21", 20, {})


@pytest.mark.sqlite_only
def test_return_cannot_be_undone_once_the_unit_is_with_someone_else(fest, store):
    store.lend(store.ada, "R-21")
    returned = store.take_back(store.ada, "R-21")
    store.lend(store.bo, "R-21")
    assert fest.post(f"scans/{returned['scan_id']}/undo", 409)["code"] == "moved_since"


@pytest.mark.sqlite_only
def test_unit_that_two_offline_phones_lent_is_a_conflict(fest, store):
    lent = {"action": "dispense", "unit": "R-21", "given": [store.radio["id"]]}
    results = sync(fest, store.counter, row(store.ada, "Fri 10:00", **lent), row(store.bo, "Fri 11:00", **lent))
    assert (statuses(results), results[1]["reason"]) == (["recorded", "conflict"], "unit_out")
    assert [unit["participant_id"] for unit in fest.all("units", status="out")] == [store.bo["id"]]
