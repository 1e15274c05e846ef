"""A gate's scan that arrives after newer ones is judged by where the person was then, and moves nobody back."""

from bisect import bisect_right, insort
from datetime import datetime
from operator import attrgetter

from sqlalchemy import bindparam, select

from portal.core.db.prepared import Prepared
from portal.engine.enums import Reentry
from portal.engine.scans.facts import Bearer
from portal.engine.zones import Passage, Place, ZoneTree
from portal.participants import merged
from portal.scanning.gathering import GatheredFacts
from portal.scanning.models import Scan
from portal.scanning.undoing import passages_of

_NEWER = Prepared(
    select(Scan.id)
    .where(Scan.participant_id.in_(merged.ids_with(bindparam("id"))), Scan.scanned_at > bindparam("at"))
    .where(Scan.zone_id.is_not(None))
    .limit(1)
)
_AT = attrgetter("at")


def is_late(gathered: GatheredFacts) -> bool:
    if gathered.holder is None or gathered.facts.rules.zone_id is None:
        return False
    at = gathered.facts.now
    moved_since = gathered.place is not None and gathered.place.since > at
    return moved_since or _NEWER.first({"id": gathered.holder.person.id, "at": at}) is not None


class Journeys:
    """The passages of those whose scans are late, read once and not for each scan. It lasts while they are locked."""

    def __init__(self, zones: ZoneTree) -> None:
        self._zones = zones
        self._passages: dict[int, list[Passage]] = {}

    def turn_back(self, gathered: GatheredFacts, participant_id: int, bearer: Bearer, is_entry: bool) -> None:
        """Makes the facts those of the scan's own time."""
        facts, rules, passages = gathered.facts, gathered.facts.rules, self._of(participant_id)
        place = self.place_of(participant_id, facts.now)
        bearer.zone_id = rules.zones.whereabouts(place.zone_id, place.day, gathered.day) if place else None
        facts.occupancy = {}  # Today's count says nothing about that moment.
        if not is_entry or rules.reentry is not Reentry.AFTER_EXIT:
            return
        later = passages[bisect_right(passages, facts.now, key=_AT) :]
        following = next((each for each in later if each.zone_id == rules.zone_id), None)
        # Two entries with no exit between them clash, whichever of them is handed in first.
        if following and following.is_entry:
            bearer.zone_id = rules.zones.whereabouts(rules.zone_id, gathered.day, following.day) or bearer.zone_id

    def place_of(self, participant_id: int, at: datetime | None = None) -> Place | None:
        """Returns where someone was then, or else is now. Nothing before their last entry matters to that."""
        passages = self._of(participant_id)
        end = len(passages) if at is None else bisect_right(passages, at, key=_AT)
        start = next((n for n in range(end - 1, -1, -1) if passages[n].is_entry), end)
        return self._zones.place_after(passages[start:end])

    def add(self, participant_id: int, passage: Passage) -> None:
        """Takes note of a passage that has just been logged."""
        if participant_id in self._passages:
            insort(self._passages[participant_id], passage, key=_AT)

    def forget(self) -> None:
        """Call it when a scan may have been undone."""
        self._passages.clear()

    def _of(self, participant_id: int) -> list[Passage]:
        if participant_id not in self._passages:
            self._passages[participant_id] = passages_of(participant_id)
        return self._passages[participant_id]
