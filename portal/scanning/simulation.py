"""What a scan would answer at another time: the same facts and the same decision, with nothing locked or written."""

from datetime import datetime, timedelta
from typing import Any

from pydantic import Field
from sqlalchemy import func, select

from portal.core import clock
from portal.core.db.database import db
from portal.core.fields import Instant
from portal.core.i18n.translation import _
from portal.engine.holdings import Movement, hold
from portal.engine.scans.decision import decide_scan
from portal.engine.scans.facts import Bearer
from portal.entitlements import ledger
from portal.entitlements.catalogue import catalogue_of
from portal.entitlements.models import MOVES_A_UNIT, Transaction
from portal.festivals.models import Festival
from portal.scanning.answers import ScanAnswer
from portal.scanning.checkpoint_setups import CheckpointSetup
from portal.scanning.gathering import GatheredFacts, gather
from portal.scanning.recording import add_details, answer_for
from portal.scanning.requests import ScanFields, request_of
from portal.scanning.undoing import passages_of

# The page offers the present minute, and its user then takes a while to choose someone.
_STILL_NOW = timedelta(minutes=2)


class SimulationFields(ScanFields):
    at: Instant | None = Field(None, description="Now, unless given.")


class SimulatedAnswer(ScanAnswer):
    notice: str | None = Field(None, description="For a past time: which facts are of then, and which are of today.")


def simulate(festival: Festival, setup: CheckpointSetup, fields: SimulationFields) -> SimulatedAnswer:
    now, request = clock.now(), request_of(setup, fields)
    at = fields.at or now
    gathered = gather(festival, setup, fields.identifier, request, at, locked=False)
    is_past = at < now - _STILL_NOW
    if is_past and gathered.holder and gathered.facts.bearer:
        _turn_back_uses(festival, gathered, gathered.facts.bearer, gathered.holder.person.id)
        _turn_back_passages(gathered, gathered.facts.bearer, gathered.holder.person.id)
    verdict = decide_scan(gathered.facts, request)
    answer = add_details(festival, setup, request.action, answer_for(setup, gathered, verdict))
    notice = _(
        "This time is in the past. What they had used and where they were are as they were then. What they hold, "
        "their code, blocks, requirements and the set-up are as they are now, not as they were then, and the count "
        "in a zone is left out. The scan log has what really happened."
    )
    changes: dict[str, Any] = {"notice": notice, "headcount": None} if is_past else {}
    return SimulatedAnswer.model_construct(**dict(answer) | changes)


def _turn_back_uses(festival: Festival, gathered: GatheredFacts, bearer: Bearer, participant_id: int) -> None:
    facts, items, holdings = gathered.facts, catalogue_of(festival).items, {}
    for item_id, holding in bearer.holdings.items():
        taken = (each for each in ledger.standing_movements(participant_id, item_id) if each.modifier)
        movements = [
            Movement(each.timestamp, each.modifier, each.place, each.entitlement_id, each.notes, each.unit_id)
            for each in taken
            if each.timestamp <= facts.now
        ]
        allowances = [(balance.entitlement_id, balance.allowance) for balance in holding.balances]
        holdings[item_id] = hold(items[item_id].item_type, allowances, movements, holding.revoked)
    bearer.holdings = holdings
    facts.stock = {item_id: left + _taken_after(item_id, facts.now) for item_id, left in facts.stock.items()}


def _taken_after(item_id: int, at: datetime) -> int:
    later = select(func.sum(Transaction.modifier)).where(MOVES_A_UNIT, Transaction.timestamp > at)
    return db.session.scalar(later.where(Transaction.entitlement_item_id == item_id)) or 0


def _turn_back_passages(gathered: GatheredFacts, bearer: Bearer, participant_id: int) -> None:
    facts, rules = gathered.facts, gathered.facts.rules
    passages = [each for each in passages_of(participant_id) if each.at <= facts.now]
    place = rules.zones.place_after(each for each in passages if each.zone_id in rules.zones.zones)
    bearer.zone_id = rules.zones.whereabouts(place.zone_id, place.day, gathered.day) if place else None
    if bearer.last_entry and bearer.last_entry.at > facts.now:
        entries = [each.at for each in passages if each.is_entry and each.zone_id == rules.zone_id]
        bearer.last_entry = Movement(entries[-1], 0, rules.zones.zones[rules.zone_id or 0].name) if entries else None
    facts.occupancy = {}
