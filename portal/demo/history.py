"""Scans up to now, made through the real decision."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from random import Random

from portal.core import clock, work
from portal.core.database import batches
from portal.credentials.lookup import printable_codes
from portal.engine.words import Action, ItemType
from portal.entitlements.holdings import holdings_of_many
from portal.festivals.models import Festival
from portal.scanning.recording import record_scan
from portal.scanning.requests import Operator, ScanFields
from portal.scanning.stations import stations_of

_MOST_PEOPLE = 300
# Where people go, how likely that is, and how many hours after the day starts.
_ROUND = [("Main gate", 0.8, 2, 5), ("Stage door", 0.5, 5, 9), ("Crew catering", 0.5, 6, 8), ("Crew office", 0.2, 5, 7)]


def add_history(festival: Festival, participant_ids: list[int], chance: Random) -> None:
    stations = {station.name: station for station in stations_of(festival).values()}
    visits = sorted(_visits(festival, list(printable_codes(participant_ids[:_MOST_PEOPLE]).values()), chance))
    for batch in batches((visit for visit in visits if visit[0] < clock.now()), 50):
        with work.unit_of_work():
            for at, place, code in batch:
                record_scan(festival, stations[place], ScanFields(identifier=code), Operator(None), at)
    with work.unit_of_work():
        _lend_gear(festival, participant_ids[:_MOST_PEOPLE])


def _lend_gear(festival: Festival, participant_ids: list[int]) -> None:
    for station in stations_of(festival).values():
        for item in station.post.items:
            if item.item_type is ItemType.RETURNABLE:
                holders = [person for person, held in holdings_of_many(festival, participant_ids, [item.id]) if held]
                for number, code in enumerate(printable_codes(holders[:6]).values(), 1):
                    loan = ScanFields(identifier=code, action=Action.DISPENSE, items=[item.id], notes=f"No. {number}")
                    record_scan(festival, station, loan, Operator(None), clock.now())


def _visits(festival: Festival, codes: list[str], chance: Random) -> Iterator[tuple[datetime, str, str]]:
    for day in festival.calendar.days:
        start = festival.calendar.span_of(day).start
        for code in codes:
            for place, likelihood, earliest, latest in _ROUND:
                if chance.random() < likelihood:
                    yield start + timedelta(hours=chance.uniform(earliest, latest)), place, code
