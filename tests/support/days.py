"""The test festival's days as the API writes them, and a site where days matter."""

THU, FRI, SAT, SUN = EVERY_DAY = [f"2027-07-{day}" for day in (15, 16, 17, 18)]


class Grounds:
    """Everyone gets a pass and 2 meals a day."""

    def __init__(self, fest):
        zone = fest.zone("Site")
        self.fest, self.site_pass, self.meal = fest, fest.pass_for(zone), fest.item("Meal", per_day=True)
        self.gate, self.counter = fest.gate(zone), fest.dispenser(self.meal)
        self.pass_rule = fest.rule(self.site_pass, "all_participants")
        self.meal_rule = fest.rule(self.meal, "all_participants", quantity=2)

    def has(self, person):
        """Returns the days on which the person is on site, having checked that pass and meals agree."""
        days = days_with(self.fest, person, self.site_pass)
        assert days == days_with(self.fest, person, self.meal) == on_site(self.fest, person)
        return days


def on_site(fest, person):
    return fest.get(f"participants/{person['id']}")["days_on_site"]


def days_with(fest, person, item):
    held = {day: fest.get(f"participants/{person['id']}/allowances", day=day)["data"] for day in EVERY_DAY}
    return [day for day, all_ in held.items() if any(each["entitlement_item_id"] == item["id"] for each in all_)]


def put_on_a_shift(fest, person, starts_at, ends_at):
    section = fest.group(f"From {starts_at}")
    times = {"starts_at": f"{starts_at}+02:00", "ends_at": f"{ends_at}+02:00"}
    shift = fest.post("shifts", title="Shift", section_id=section["id"], **times)
    fest.post(f"shifts/{shift['id']}/assignments", participant_id=person["id"])
    return shift
