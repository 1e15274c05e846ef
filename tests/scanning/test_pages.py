"""The desk, credentials, the log and who has what."""


def test_desk_hands_over_once_with_no_set_up(fest, organiser):
    shirt, ada = fest.item("T-shirt", "one_time"), fest.person()
    fest.give(ada, shirt)
    desk = organiser.post(f"{fest.pages}/desk", q=ada["code"])
    assert "Hand over T-shirt" in desk.words
    assert fest.all("scans") == []
    for nonce, words in [("a", "Hand over 1"), ("a", "Hand over 1"), ("b", "Collected at 12:00 at Accreditation desk")]:
        page = organiser.post(f"{desk.url.path}/hand-over", {"items[]": shirt["id"]}, action="dispense", nonce=nonce)
        assert f"T-shirt: {words}" in page.words
    assert [scan["result"] for scan in fest.all("scans", sort="id")] == ["granted", "denied"]


def test_who_has_what_follows_the_number_that_came_back(fest, organiser, at):
    radio, ada = fest.item("Radio", "returnable", per_day=True, total_inventory=5), fest.person()
    fest.give(ada, radio, quantity=2)
    desk = fest.dispenser(radio)
    for action, number in [("dispense", "R-1"), ("dispense", "R-2"), ("return", "R-2")]:
        fest.scan(desk, ada, action=action, notes=number)
    assert fest.all("loans", overdue=True) == []
    at("Sat 07:00")
    assert [(loan["notes"], loan["overdue"]) for loan in fest.all("loans")] == [("R-1", True)]
    words = organiser.get(f"{fest.pages}/gear", q="r-1").words
    assert "Radio: 1 of 5 out" in words
    assert "Ada Quill Radio R-1" in words


def test_log_filters_by_who_where_when_device_operator_result_and_reason(fest, organiser, at):
    ada, gate, other = fest.person(), fest.gate(None), fest.gate(None, "Other")
    first = fest.scan(gate, ada, device_id="one")["scan_id"]
    at("Sat 12:00")
    fest.scan(other, "stranger")
    filters = {"q": "quill", "checkpoint_id": gate["id"], "device_id": "one", "reason": "not_entitled"}
    for name, value in (filters | {"day": "2027-07-16", "until": "2027-07-17T10:00:00Z"}).items():
        assert [scan["id"] for scan in fest.all("scans", **{name: value})] == [first], name
    user_id = fest.get(f"scans/{first}")["user_id"]
    assert [len(fest.all("scans", user_id=each, result="denied")) for each in (user_id, user_id + 1)] == [2, 0]
    assert "1–1 of 1" in organiser.get(f"{fest.pages}/scans", since="2027-07-17T12:00").words
    organiser.get(f"{fest.pages}/scans", 422, since="0001-01-01T00:00")


def test_one_button_stops_all_scanning(fest, organiser):
    gate = fest.gate(None)
    for on, reason in [("false", "scanning_disabled"), ("true", "unknown_credential")]:
        organiser.post(f"{fest.pages}/checkpoints/switch", on=on)
        assert fest.scan(gate, "x")["reason"] == reason


def test_scanner_shows_todays_shifts_and_consumes_nothing(fest, organiser):
    ada, bar = fest.person(), fest.group()
    fest.give(ada, fest.item())
    for day in (16, 17):
        hours = {"starts_at": f"2027-07-{day}T16:00:00Z", "ends_at": f"2027-07-{day}T20:00:00Z"}
        shift = fest.post("shifts", title=f"Taps {day}", section_id=bar["id"], **hours)
        fest.post(f"shifts/{shift['id']}/assignments", participant_id=ada["id"])
    scanner = fest.post("checkpoints", name="Patrol", checkpoint_type="scanner")
    assert [shift["title"] for shift in fest.scan(scanner, ada)["shifts"]] == ["Taps 16"]
    assert "Lunch 1 of 1 left Taps 16 18:00–22:00" in organiser.post(scanner["scan_url"], identifier=ada["code"]).words
