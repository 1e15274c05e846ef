"""A show day on each preset as it ships."""

from collections import Counter

import pytest

from tests.support.allocations import Manager
from tests.support.html_forms import form_on
from tests.support.pages import Visitor

pytestmark = pytest.mark.sqlite_only


class Show:
    def __init__(self, owner, preset):
        self.fest = fest = owner.festival(preset=preset)
        self.at, self.items, self.groups = (
            {each["name"]: each for each in fest.all(path)} for path in ("checkpoints", "entitlement-items", "groups")
        )

    def person(self, name, participant_type="crew", group=None):
        group_ids = [self.groups[group]["id"]] if group else []
        return self.fest.person(name, participant_type=participant_type, group_ids=group_ids)

    def scan(self, place, *people, **fields):
        """Returns the large word that each gets."""
        return [self.fest.scan(self.at[place], person, **fields)["headline"] for person in people]

    def band(self, names, **quotas):
        """Returns those whom the band's link has added, and given what its quotas reach to."""
        fest, group = self.fest, self.fest.group("Moth Parade", "performance")
        allocations = [
            fest.post("allocations", group_id=group["id"], entitlement_item_id=self.items[name]["id"], quantity=number)
            for name, number in quotas.items()
        ]
        manager = Manager(fest.app, fest.post("allocation-links", group_id=group["id"]))
        manager.add("\n".join(names))
        people = [fest.named(name) for name in names]
        for allocation in allocations:
            for person in people:
                path = f"{manager.url}/people/{person['id']}/units"
                manager.visitor.client.post(path, data={"allocation_id": allocation["id"], "units": 1})
        return people

    def inside(self):
        """The dashboard's counts, once they are found to agree with the scan log and the roll call."""
        fest = self.fest
        live, zones = fest.get("dashboard"), {each["id"]: each["zone_id"] for each in self.at.values()}
        order = [zone["id"] for zone in live["zones"]]  # Each of a preset's zones lies inside the one before.
        depths, served = {}, Counter()
        for scan in fest.all("scans", result="granted", undone=False, day=live["day"], sort="id"):
            who, zone_id = scan["participant_id"], zones[scan["checkpoint_id"]]
            if scan["scan_type"] == "access_in":
                depths[who] = order.index(zone_id) + 1
            elif scan["scan_type"] == "access_out":
                depths[who] = min(depths.get(who, 0), order.index(zone_id))
            elif scan["scan_type"] == "dispense":
                served[scan["checkpoint_id"]] += 1
        counts = [zone["count"] for zone in live["zones"]]
        assert counts == [sum(depth > level for depth in depths.values()) for level in range(len(order))]
        assert live["on_site"] == counts[0]
        meals = {meal["name"]: meal["served"] for meal in live["meals"]}
        assert meals["Meal"] == served[self.at["Crew catering"]["id"]]
        roll_call = fest.get("exports/occupancy.csv", table="roll-call").text
        for person in fest.all("participants"):
            assert (person["name"] in roll_call) == bool(depths.get(person["id"])), person["name"]
        return counts


def test_show_day_at_a_small_event(owner, at):
    show = Show(owner, "small_event")
    ada, bo, guest = show.person("Ada Quill"), show.person("Bo Tarn"), show.person("Cy Vale", "guest")
    assert show.scan("Front door", ada, bo, guest, "a stranger's ticket") == ["IN", "IN", "IN", "NO"]
    assert show.scan("Crew catering", ada, ada, bo, guest) == ["Meal", "NO", "Meal", "NO"]
    assert show.inside() == [3]
    at("Fri 23:00")
    assert show.scan("Front door", guest, bo, bo) == ["OUT", "OUT", "IN"]
    assert show.inside() == [2]
    at("Sat 10:00")
    assert show.scan("Front door", ada) + show.scan("Crew catering", ada) == ["IN", "Meal"]
    assert show.inside() == [1]


def test_show_day_at_a_music_festival(owner, at):
    show = Show(owner, "music_festival")
    crew, guard = show.person("Ada Quill"), show.person("Bo Tarn", group="Security")
    helper, guest = show.person("Cy Vale", group="Volunteers"), show.person("Di Holt", "guest")
    press = show.person("Ed Marsh", "guest", "Press")
    names = ["Fay Reed", "Gus Frost", "Hal Stone", "Ida Brook", "Jo Wren", "Kit Moss", "Lou Fenn"]
    band = show.band(names, Backstage=4, Meal=2)

    assert show.scan("Main gate", crew, guard, helper, guest, press, *band) == ["IN"] * 12
    assert show.scan("Stage door", crew, helper, guest, press) == ["IN", "NO", "NO", "NO"]
    assert show.scan("Stage door", *band) == ["IN"] * 4 + ["NO"] * 3
    assert show.scan("Green room door", crew, band[0], guest, band[6]) == ["IN", "IN", "NO", "NO"]
    assert show.scan("Crew catering", *band) == ["Meal"] * 2 + ["NO"] * 5
    assert show.scan("Crew catering", crew, crew, crew, helper, helper) == ["Meal", "Meal", "NO", "Meal", "NO"]
    assert show.scan("Guest bar", guest, press) == ["Drink", "NO"]
    assert show.scan("Crew office", crew, helper, guest) == ["T-shirt", "T-shirt", "NO"]
    radio = {"items": [show.items["Radio"]["id"]]}
    assert show.scan("Crew office", guard, crew, action="dispense", **radio) == ["Radio", "NO"]
    assert show.inside() == [12, 5, 2]

    at("Fri 22:00")
    assert show.scan("Stage door", band[1]) == ["OUT"]  # And so still on site.
    assert show.scan("Main gate", band[0], press) == ["OUT", "OUT"]  # The first straight from the green room.
    assert show.scan("Crew office", guard, action="return", **radio) == ["Take back Radio"]
    assert show.inside() == [10, 3, 1]


def test_small_event_sees_no_gear_and_no_phones_until_it_has_them(at, owner, organiser):
    show = Show(owner, "small_event")
    fest, unused = show.fest, ("Kit out", "Silent devices", "Open conflicts", "Who has what")

    def in_sight():
        text = "".join(organiser.get(f"{fest.pages}/{page}").text for page in ("live", "checkpoints"))
        assert "On site" in text
        return [words for words in unused if words in text]

    assert in_sight() == []
    fest.item("Radio", "returnable")
    device = fest.post("devices", name="Phone", checkpoint_ids=[show.at["Front door"]["id"]])
    phone = Visitor(fest.app)
    form_on(phone.get(device["pairing_url"]), "/pair").send(phone)
    at("Fri 12:01")  # Screens share their figures for some seconds.
    assert in_sight() == list(unused)


def test_grid_says_that_crew_rules_defeat_a_companys_quota_until_they_leave_it_out(owner, organiser):
    show = Show(owner, "music_festival")
    fest, company = show.fest, show.fest.group("Bright Lights", "company")
    fest.post("allocations", group_id=company["id"], entitlement_item_id=show.items["Backstage"]["id"], quantity=1)
    Manager(fest.app, fest.post("allocation-links", group_id=company["id"])).add("Ada Quill")
    grid = f"{fest.pages}/allocations"
    warnings = organiser.get(grid).words.count("No effect")
    outside = {"criteria_type": "group", "criteria_model_id": company["id"], "negate": True}
    for rule in fest.all("entitlement-rules"):
        if rule["name"].startswith("Crew"):
            fest.patch(f"entitlement-rules/{rule['id']}", criteria=[*rule["criteria"], outside])
    assert organiser.get(grid).words.count("No effect") == warnings - 1
    assert holds(fest, "Ada Quill") == {"Site"}


def holds(fest, name):
    items = {item["id"]: item["name"] for item in fest.all("entitlement-items")}
    return {items[each["entitlement_item_id"]] for each in fest.held(fest.named(name))}


@pytest.mark.parametrize(("language", "title"), [("en", "Type"), ("de", "Category")])
def test_list_that_says_volunteer_or_press_gives_them_no_backstage(owner, language, title):
    owner.client.headers["Accept-Language"] = language
    fest = owner.festival(preset="music_festival")
    rows = f"Name,{title}\nAda Quill,Crew\nBo Tarn,Volunteer\nCy Vale,Press\nDi Holt,Guest\n"
    assert fest.import_list(rows)["created"] == 4
    assert fest.import_list(rows)["unchanged"] == 4
    fest.import_list(f"Name,{title}\nEd Marsh,Press\nFay Reed,Press\n")
    names = ("Ada Quill", "Bo Tarn", "Cy Vale", "Di Holt", "Ed Marsh")
    assert ["Backstage" in holds(fest, name) for name in names] == [True, False, False, False, False]
    assert [len(holds(fest, name)) for name in names] == [4, 3, 1, 2, 1]


def test_list_makes_no_crowd_type_that_the_festival_lacks(fest):
    fest.import_list("Name,Type\nBo Tarn,Volunteer\n")
    assert fest.all("groups") == []


def test_accepted_applicant_gets_on_site_and_once_a_volunteer_a_meal(owner):
    show = Show(owner, "music_festival")
    fest, form = show.fest, show.fest.post("forms", name="Help us", status="open", auto_accept=True)
    person_id = fest.post(f"forms/{form['id']}/responses", name="Bo Tarn", email="bo@example.org")["participant_id"]
    assert holds(fest, "Bo Tarn") == {"Site"}
    fest.patch(f"participants/{person_id}", group_ids=[form["group_id"], show.groups["Volunteers"]["id"]])
    assert holds(fest, "Bo Tarn") == {"Site", "Meal", "T-shirt"}
