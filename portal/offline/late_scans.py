"""A gate's scan that arrives after newer ones is judged by where the person was then, and moves nobody back."""

from sqlalchemy import bindparam, select

from portal.core.db.prepared import Prepared
from portal.engine.enums import Reentry
from portal.engine.scans.facts import Bearer
from portal.scanning.gathering import GatheredFacts
from portal.scanning.models import Scan
from portal.scanning.undoing import passages_of

_NEWER = Prepared(
    select(Scan.id)
    .where(Scan.participant_id == bindparam("id"), Scan.scanned_at > bindparam("at"), Scan.zone_id.is_not(None))
    .limit(1)
)


def is_late(gathered: GatheredFacts) -> bool:
    if gathered.holder is None or gathered.facts.rules.zone_id is None:
        return False
    at = gathered.facts.now
    moved_since = gathered.place is not None and gathered.place.since > at
    return moved_since or _NEWER.first({"id": gathered.holder.person.id, "at": at}) is not None


def turn_back(gathered: GatheredFacts, participant_id: int, bearer: Bearer, is_entry: bool) -> None:
    facts, rules = gathered.facts, gathered.facts.rules
    passages = passages_of(participant_id)
    place = rules.zones.place_after(each for each in passages if each.at <= facts.now)
    bearer.zone_id = rules.zones.whereabouts(place.zone_id, place.day, gathered.day) if place else None
    facts.occupancy = {}  # Today's count says nothing about that moment.
    following = next((each for each in passages if each.at > facts.now and each.zone_id == rules.zone_id), None)
    # Two entries with no exit between them clash, whichever of them is handed in first.
    if is_entry and rules.reentry is Reentry.AFTER_EXIT and following and following.is_entry:
        bearer.zone_id = rules.zones.whereabouts(rules.zone_id, gathered.day, following.day) or bearer.zone_id
