from tests.support.occupancy import count, undo


def test_undo_adds_reversing_rows_once_and_puts_stock_back(fest):
    lunch, ada = fest.item(total_inventory=2), fest.person()
    held, desk = fest.give(ada, lunch, quantity=2), fest.dispenser(lunch)
    answer = fest.scan(desk, ada, quantity=2)
    undo(fest, fest.scan(desk, ada), 409)
    assert fest.request("POST", f"scans/{answer['scan_id']}/undo")["undone_at"]
    assert undo(fest, answer, 409)["code"] == "already_undone"
    assert sorted(row["modifier"] for row in fest.get(f"entitlements/{held['id']}")["transactions"]) == [-1, -1, 1, 1]
    assert fest.scan(desk, ada, quantity=2)["result"] == "granted"


def test_after_the_window_an_organiser_must_give_a_reason(fest, site, at, organiser):
    answer = fest.scan(fest.gate(site), fest.person())
    at("Fri 12:06")
    assert list(undo(fest, answer, 422)["errors"]) == ["reason"]
    page = organiser.post(f"{fest.pages}/scans/{answer['scan_id']}", reason="Wrong badge")
    assert f"12:06 · {fest.owner.email} · Wrong badge" in page.words
    assert count(fest, site) == 0


def test_undone_entry_does_not_use_up_a_single_entry(fest, site):
    gate, ada = fest.gate(site, reentry="once"), fest.person()
    undo(fest, fest.scan(gate, ada))
    assert [fest.scan(gate, ada)["reason"] for _ in range(2)] == [None, "already_used"]


def test_undoing_an_older_entry_leaves_the_newer_position(fest, site):
    pit, ada = fest.zone("Pit", parent_zone_id=site["id"]), fest.person()
    first, second = fest.scan(fest.gate(site), ada), fest.scan(fest.gate(pit), ada)
    undo(fest, first)
    assert (count(fest, site), count(fest, pit)) == (1, 1)
    undo(fest, second)
    assert count(fest, site) == 0


def test_gear_that_has_moved_on_is_undone_latest_first(fest):
    radio = fest.item("Radio", "returnable", total_inventory=1)
    fest.rule(radio)
    desk, ada, bo = fest.dispenser(radio), fest.person(), fest.person("Bo Tarn")
    out, back, again = (
        fest.scan(desk, who, action=action) for who, action in [(ada, "dispense"), (ada, "return"), (bo, "dispense")]
    )
    assert [undo(fest, each, 409)["code"] for each in (out, back)] == ["returned_since", "lent_since"]
    for each in (again, back, out):
        undo(fest, each)
    assert fest.all("loans") == []
