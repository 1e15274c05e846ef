"""Factories for shifts, and for the criteria that read them."""

from datetime import timedelta

from tests.support.clock import CALENDAR, oslo


def hours(least=None, most=None, every=None, **more):
    limits = {"min_shift_hours": least, "max_shift_hours": most, "every_hours": every}
    return {"criteria_type": "shift_hours", **limits, **more}


def times(start, length):
    return {"starts_at": oslo(start).isoformat(), "ends_at": (oslo(start) + timedelta(hours=length)).isoformat()}


def add_shift(fest, start="Fri 10:00", length=4, **fields):
    if "section_id" not in fields:
        fields["section_id"] = (fest.all("groups", kind="section") or [fest.group("Rota")])[0]["id"]
    return fest.post("shifts", **{"title": "Bar"} | times(start, length) | fields)


def assign(fest, shift, person, expect=None):
    return fest.post(f"shifts/{shift['id']}/assignments", expect, participant_id=person["id"])


def work(fest, person, start, length, **fields):
    shift = add_shift(fest, start, length, **fields)
    assign(fest, shift, person)
    return shift


def by_day(fest, person, item, what="quantity"):
    """From Thursday to Sunday, with 0 where the item is not held."""
    days = (fest.get(f"participants/{person['id']}/allowances", day=day.isoformat())["data"] for day in CALENDAR.days)
    return [next((each[what] for each in held if each["entitlement_item_id"] == item["id"]), 0) for held in days]
