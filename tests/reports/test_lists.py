from tests.support.clock import oslo
from tests.support.reports import exported


def cells(fest, name, *headings, **filters):
    return [tuple(row[heading] for heading in headings) for row in exported(fest, name, **filters)]


def test_set_up_is_exported_with_names_for_its_ids(fest):
    bar, site = fest.group("Bar"), fest.zone("Site")
    inner = fest.zone("Pit", parent_zone_id=site["id"], capacity=5)
    meal, ada = fest.item(per_day=True, price=4.5), fest.person(group_ids=[bar["id"]])
    fest.rule(meal, name="Meals", quantity=2, entitlement_schedule_id=fest.schedule("Always")["id"])
    fest.give(ada, fest.pass_for(site))
    fest.scan(fest.gate(inner), ada)
    assert cells(fest, "groups", "Name", "People") == [("Bar", "1")]
    assert cells(fest, "items", "Name", "Price", "People") == [("Crew pass", "", "1"), ("Lunch", "4.5", "1")]
    assert cells(fest, "rules", "Name", "Item", "Schedule", "Per day") == [("Meals", "Lunch", "Always", "yes")]
    assert cells(fest, "zones", "Name", "Lies in", "Inside") == [("Pit", "Site", "1"), ("Site", "", "1")]
    assert cells(fest, "checkpoints", "Name", "Zone") == [("Stage door", "Pit")]
    found = cells(fest, "entitlements", "Name", "Rule", "Status", entitlement_item_id=meal["id"])
    assert found == [("Ada Quill", "Meals", "active")]
    assert exported(fest, "entitlements", status="revoked") == []


def test_shift_plan_is_exported_by_festival_day_with_its_empty_shifts(fest):
    bar, ada = fest.group("Bar"), fest.person()
    for title, start, end in [("Day", "Fri 10:00", "Fri 14:00"), ("Night", "Sat 01:00", "Sat 04:00")]:
        times = {"starts_at": oslo(start).isoformat(), "ends_at": oslo(end).isoformat()}
        shift = fest.post("shifts", title=title, section_id=bar["id"], slots_total=1, **times)
    fest.post(f"shifts/{shift['id']}/assignments", participant_id=ada["id"])
    assert cells(fest, "shifts", "Shift", "Name", day="2027-07-16") == [("Day", ""), ("Night", "Ada Quill")]
    assert cells(fest, "shifts", "Shift", unfilled=True) == [("Day",)]
    assert exported(fest, "shifts", day="2027-07-17") == []


def test_outstanding_gear_comes_with_its_note_and_whom_to_call(fest, at):
    radio, ada = fest.item("Radio", "returnable", per_day=True), fest.person(phone="22 33 44")
    fest.give(ada, radio)
    fest.scan(fest.dispenser(radio), ada, action="dispense", notes="No. 7")
    assert exported(fest, "outstanding", overdue=True) == []
    at("Sat 06:00")
    found = cells(fest, "outstanding", "Name", "Phone", "Note", "Since", "Status", overdue=True)
    assert found == [("Ada Quill", "22 33 44", "No. 7", "2027-07-16 12:00:00", "overdue")]
