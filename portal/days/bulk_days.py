"""Changing the days on site of many people."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Literal

from portal.core.db import work
from portal.core.db.database import db
from portal.core.fields import Fields
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.days.on_site import days_of
from portal.engine.on_site import Days
from portal.festivals import day_lists
from portal.festivals.day_lists import DayList
from portal.festivals.models import Festival
from portal.participants import bulk
from portal.participants.bulk import BulkFields, SharedFields
from portal.participants.models import Participant


class DaysChange(Fields):
    how: Literal["set", "add", "remove", "follow"] = "set"
    days: DayList = None


def who_would_change(festival: Festival, participant_ids: Sequence[int], wanted: DaysChange) -> list[int]:
    parts = _by_outcome(festival, participant_ids, wanted)
    return sorted(each for part in parts for each in bulk.who_would_change(festival, part))


def change(festival: Festival, participant_ids: Sequence[int], wanted: DaysChange) -> int:
    """Makes the change, and returns how many people it changed. It commits on the way, and can be repeated."""
    return sum(
        bulk.change(festival, part) for [part] in work.in_turns(_by_outcome(festival, participant_ids, wanted), 1)
    )


def _by_outcome(festival: Festival, participant_ids: Sequence[int], wanted: DaysChange) -> list[BulkFields]:
    """Sorts the people by the days that they end up with. One who gains or loses none stays as they are."""
    if wanted.how == "follow":
        return [BulkFields(participant_ids=list(participant_ids), set=SharedFields(days=None))]
    if not wanted.days:
        raise invalid("days", _("Tick at least one day."))
    day_lists.refuse_outside(festival, wanted.days)
    if wanted.how == "set":
        return [BulkFields(participant_ids=list(participant_ids), set=SharedFields(days=wanted.days))]
    chosen, alike = set(wanted.days), defaultdict[Days, list[int]](list)
    for participant_id, had in days_of(festival, participant_ids, with_shifts=False).items():
        days = tuple(sorted(chosen.union(had) if wanted.how == "add" else set(had) - chosen))
        if days != had:
            alike[days].append(participant_id)
    if stranded := alike.get(()):
        name = db.session.get_one(Participant, stranded[0]).name
        raise invalid("days", _("%(name)s would have no day left. Cancel those who are not coming.", name=name))
    return [BulkFields(participant_ids=ids, set=SharedFields(days=list(days))) for days, ids in alike.items()]
