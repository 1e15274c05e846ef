"""Scans up to now, made through the real decision."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, time, timedelta
from random import Random
from typing import NamedTuple

from portal.core import clock
from portal.core.db import work
from portal.core.db.database import batches
from portal.credentials.lookup import printable_codes
from portal.days.on_site import days_of
from portal.demo.days import show_days
from portal.engine.enums import Action, ParticipantType
from portal.engine.on_site import Days
from portal.entitlements import giving
from portal.entitlements.holdings import holdings_of_many
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.scanning.checkpoint_setups import CheckpointSetup, setups_of
from portal.scanning.recording import record_scan
from portal.scanning.requests import Operator, ScanFields

_MOST_PEOPLE = 300
_NEVER_COME = 0.08
_SCANNED_OF_THE_BUILD = timedelta(days=1)  # Scans take most of the time that the demo needs.
_IN, _OUT, _GIVE = Action.ACCESS_IN, Action.ACCESS_OUT, Action.DISPENSE
_GATES = ("Main gate", "Stage door", "Green room door")


class Habit(NamedTuple):
    """Hours count from midnight, so 25 is 01:00 the next morning."""

    comes: float  # How likely on any day.
    arrives: float
    leaves: float
    stops: list[tuple[str, float, float]]  # Where, how likely, and around which hour.


_LUNCH, _DINNER = ("Crew catering", 0.65, 12.8), ("Crew catering", 0.55, 18.7)
_HABITS = {
    ParticipantType.CREW: Habit(0.85, 9.5, 23.5, [_LUNCH, _DINNER, ("Stage door", 0.5, 15.5), ("Guest bar", 0.1, 22)]),
    ParticipantType.TRAVEL_PARTY: Habit(
        0.7, 13, 25, [_DINNER, ("Stage door", 0.9, 14.5), ("Green room door", 0.6, 17)]
    ),
    ParticipantType.GUEST: Habit(
        0.7, 15.5, 24, [("Guest bar", 0.7, 17), ("Guest bar", 0.7, 21), ("Stage door", 0.15, 19)]
    ),
}


class Visit(NamedTuple):
    at: datetime
    place: str
    code: str
    action: Action = Action.AUTO
    item_id: int | None = None
    unit: str | None = None


def add_history(festival: Festival, participant_ids: list[int], chance: Random) -> None:
    now, item_ids = clock.now(), {item.name: item.id for item in Item.all_of(festival.id)}
    listed = Participant.all_referenced(festival.id, participant_ids[:_MOST_PEOPLE], "participant_ids")
    people = [person for person in listed if chance.random() > _NEVER_COME]
    codes = printable_codes([person.id for person in people])
    on_site = days_of(festival, codes)
    visits = [
        visit
        for person in people
        for visit in _days_of(festival, person, on_site[person.id], codes[person.id], item_ids, chance)
    ]
    with work.unit_of_work():
        visits += _radios(festival, codes, item_ids["Radio"], chance)
    visits += _last_hour(list(codes.values()), now, chance)
    setups = {setup.name: _without_limits(setup) for setup in setups_of(festival).values()}
    for batch in batches(sorted((visit for visit in visits if visit.at < now), key=lambda visit: visit.at), 50):
        with work.unit_of_work():
            for at, place, code, action, item_id, unit in batch:
                fields = ScanFields(
                    identifier=code, action=action, items=[item_id] if item_id else None, unit=unit, device_id=place
                )
                record_scan(festival, setups[place], fields, Operator(None), at)


def _without_limits(setup: CheckpointSetup) -> CheckpointSetup:
    """Days of scans are made in seconds."""
    unlimited = {"scans_per_minute_per_device": 0, "scans_per_minute_per_user": 0}
    return replace(setup, settings=setup.settings.model_copy(update=unlimited))


def _days_of(
    festival: Festival, person: Participant, on_site: Days, code: str, item_ids: dict[str, int], chance: Random
) -> Iterator[Visit]:
    habit, wants_a_shirt = _HABITS[person.participant_type], person.participant_type is ParticipantType.CREW
    for day in on_site:
        if day < show_days(festival)[0] - _SCANNED_OF_THE_BUILD or chance.random() > habit.comes:
            continue
        midnight = festival.calendar.instant(day, time())
        arrives = midnight + timedelta(hours=max(6.1, chance.gauss(habit.arrives, 1.3)))
        leaves = midnight + timedelta(hours=min(29, chance.gauss(habit.leaves, 1.5)))
        yield Visit(arrives, "Main gate", code, _IN)
        if wants_a_shirt and chance.random() < 0.7:
            wants_a_shirt = False
            yield Visit(
                arrives + timedelta(minutes=chance.uniform(5, 40)), "Crew office", code, _GIVE, item_ids["T-shirt"]
            )
        for place, likelihood, hour in habit.stops:
            at = midnight + timedelta(hours=chance.gauss(hour, 0.7 if place == "Crew catering" else 1.6))
            if chance.random() < likelihood and arrives < at < leaves:
                yield Visit(at, place, code, _IN if place in _GATES else Action.AUTO)
                back = at + timedelta(hours=chance.uniform(1, 5))
                if place == "Stage door" and back < leaves and person.participant_type is ParticipantType.CREW:
                    yield Visit(back, "Stage door", code, _OUT)
        if person.participant_type is ParticipantType.TRAVEL_PARTY:
            yield Visit(leaves - timedelta(minutes=5), "Stage door", code, _OUT)
        yield Visit(leaves, "Main gate", code, _OUT)


def _radios(festival: Festival, codes: dict[int, str], radio: int, chance: Random) -> Iterator[Visit]:
    """Security's go out on the first show day. A few more are lent for that day only, and two are not brought back."""
    holders = [person for person, held in holdings_of_many(festival, codes, [radio]) if held]
    first_day, for_a_day = festival.calendar.span_of(show_days(festival)[0]), sorted(codes.keys() - holders)[:5]
    giving.give_many(festival, for_a_day, giving.GiftFields(entitlement_item_id=radio, valid_to=first_day.end))
    for number, person in enumerate([*for_a_day, *holders[:18]], 1):
        lent = first_day.start + timedelta(hours=chance.uniform(3, 7))
        yield Visit(lent, "Crew office", codes[person], _GIVE, radio, f"R-{number:02}")
        if person in for_a_day[2:]:
            yield Visit(
                lent + timedelta(hours=chance.uniform(6, 11)), "Crew office", codes[person], Action.RETURN, radio
            )


def _last_hour(codes: list[str], now: datetime, chance: Random) -> Iterator[Visit]:
    """So that the dashboard is alive at whatever hour the demo is made."""
    for code in chance.sample(codes, len(codes) // 3):
        place = chance.choices([*_GATES, "Guest bar"], [12, 6, 1, 1])[0]
        shown = "A ticket for another event" if chance.random() < 0.04 else code
        yield Visit(
            now - timedelta(minutes=chance.triangular(0, 70, 0)), place, shown, _IN if place in _GATES else Action.AUTO
        )
