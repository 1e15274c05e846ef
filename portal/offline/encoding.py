"""The engine's facts as a bundle holds them. Instants are milliseconds, and what is usual is left out."""

from collections.abc import Iterable, Mapping
from datetime import UTC, date, datetime, timedelta
from typing import Any

from portal.engine.allowances import Allowance
from portal.engine.days import ONE_DAY, Calendar
from portal.engine.enums import CredentialStatus
from portal.engine.holdings import Holding, Movement
from portal.engine.scans.facts import CheckpointRules, Item, Needs, Unit

Json = dict[str, Any]

HASH_BYTES = 10  # Too many to collide or to forge, and few enough to keep the bundle small.
LOCKED = "locked:"  # As in static/js/offline/gathering.js.
_DAYS_AHEAD = 14
_EPOCH, _MILLISECOND = datetime(1970, 1, 1, tzinfo=UTC), timedelta(milliseconds=1)


def ms(instant: datetime) -> int:
    return (instant - _EPOCH) // _MILLISECOND


def checkpoint_rules(checkpoint: CheckpointRules, shown: Iterable[Item]) -> Json:
    shown = list(shown)
    unusual = {
        "festival_closed": checkpoint.festival_closed,
        "hand_outs": [item._asdict() for item in checkpoint.hand_outs],
        "requirements": [each._asdict() for each in checkpoint.requirements],
        "show_shifts": checkpoint.show_shifts,
        "show_count": checkpoint.show_count,
        "deposits": {item.id: checkpoint.deposits[item.id] for item in shown if item.id in checkpoint.deposits},
    }
    return {
        "checkpoint_type": checkpoint.checkpoint_type,
        "items": [item._asdict() for item in shown],
        "zones": {zone.id: zone._asdict() for zone in checkpoint.zones.zones.values()},
        "zone_id": checkpoint.zone_id,
        "direction": checkpoint.direction,
        "reentry": checkpoint.reentry,
        "auto_dispense": checkpoint.auto_dispense,
        "scanning_enabled": checkpoint.scanning_enabled and not checkpoint.festival_closed,
    } | {name: value for name, value in unusual.items() if value}


def units(listed: Iterable[Unit], holders: Mapping[int, int]) -> list[Json]:
    described = (unit._asdict() | {"holder_id": holders.get(unit.id)} for unit in listed)
    return [{name: value for name, value in unit.items() if value is not None} for unit in described]


def day_starts(calendar: Calendar, now: datetime) -> list[int]:
    today = calendar.day_of(now)
    return [ms(calendar.span_of(today + ONE_DAY * n).start) for n in range(-1, _DAYS_AHEAD)]


def day_end(calendar: Calendar, day: date) -> int:
    return ms(calendar.span_of(day).end)


def credential(code_hash: bytes, status: CredentialStatus, reason: str | None, expires_at: datetime | None) -> Json:
    encoded: Json = {"hash": code_hash[:HASH_BYTES].hex()}
    if status is not CredentialStatus.ACTIVE:
        encoded |= {"status": status, "reason": reason}
    if expires_at:
        encoded["expires_at"] = ms(expires_at)
    return encoded


def add_needs(person: Json, needs: Needs, pass_ids: Iterable[int], until: datetime) -> None:
    """Adds what someone needs, and hides their passes if they will lack any of it before `until`.

    A phone may still run a script that knows no requirements. It does not find a pass under its other key, and refuses.
    """
    person["needs"] = {id_: lapses_at and ms(lapses_at) for id_, lapses_at in needs.items()}
    if any(lapses_at is None or lapses_at < until for lapses_at in needs.values()):
        holdings = person["holdings"]
        holdings |= {f"{LOCKED}{id_}": holdings.pop(id_) for id_ in pass_ids if id_ in holdings}


def movement(moved: Movement) -> Json:
    return {"at": ms(moved.at), "place": moved.place}


class Holdings:
    """Thousands of people have the same allowances, so each set is listed once and referred to by its place."""

    def __init__(self) -> None:
        self._places: dict[tuple[Allowance, ...], int] = {}

    def encode(self, holding: Holding) -> Json:
        allowances = tuple(balance.allowance for balance in holding.balances)
        encoded: Json = {"allowances": self._places.setdefault(allowances, len(self._places))}
        if holding.revoked:
            encoded["revoked"] = True
        if holding.last_taken:
            encoded["used"] = [balance.used for balance in holding.balances]
            encoded["last_taken"] = movement(holding.last_taken)
        if holding.loans:
            encoded["loans"] = [ms(loan.due) for loan in holding.loans]
            if any(loan.unit_id for loan in holding.loans):
                encoded["units"] = [loan.unit_id for loan in holding.loans]
        return encoded

    def allowances(self) -> list[list[Json]]:
        return [[_allowance(each) for each in allowances] for allowances in self._places]


def _allowance(allowance: Allowance) -> Json:
    return {
        "quantity": allowance.quantity,
        "spans": [[ms(span.start), ms(span.end)] for span in allowance.spans],
        "daily": allowance.day is not None,
        "has_hours": allowance.has_hours,
    } | ({"on_site": [[day.isoformat(), ms(opens)] for day, opens in allowance.on_site]} if allowance.on_site else {})
