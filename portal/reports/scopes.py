"""What the dashboard and the reports keep to when they are narrowed down to a sub-event."""

from collections.abc import Collection
from datetime import date
from functools import cached_property
from typing import Any

from sqlalchemy import ColumnElement, SQLColumnExpression, select, true

from portal.core.db.database import db
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.programme import sub_events
from portal.programme.sub_events import SubEventFilter
from portal.scanning.models import Checkpoint, Scan


class Scope:
    """A sub-event's people, days and scans. Without a sub-event it narrows nothing, and asks the database nothing."""

    def __init__(self, festival: Festival, wanted: SubEventFilter | None = None) -> None:
        self._festival, self.sub_event = festival, wanted.sub_event_in(festival) if wanted else None

    def covers(self, day: date | None) -> bool:
        """None, which stands for any day, is always covered."""
        return self.sub_event is None or day is None or day in self.sub_event.days

    def is_theirs(self, participant_id: SQLColumnExpression[Any]) -> ColumnElement[bool]:
        return participant_id.in_(sub_events.active_ids(self._festival, self.sub_event)) if self.sub_event else true()

    def among(self, participant_ids: Collection[int]) -> Collection[int]:
        return [each for each in participant_ids if each in self._people] if self.sub_event else participant_ids

    def has(self, participant_id: int) -> bool:
        return self.sub_event is None or participant_id in self._people

    def scans(self) -> ColumnElement[bool]:
        """Makes the condition that a `Scan` was made at a checkpoint of its own, or at a shared one by its people."""
        if self.sub_event is None:
            return true()
        places = select(Checkpoint.id).filter_by(festival_id=self._festival.id).correlate(None)
        own, shared = (places.filter_by(sub_event_id=each) for each in (self.sub_event.id, None))
        merged_away = select(Participant.id).where(self.is_theirs(Participant.merged_into_id)).correlate(None)
        by_its_people = self.is_theirs(Scan.participant_id) | Scan.participant_id.in_(merged_away)
        return Scan.checkpoint_id.in_(own) | (Scan.checkpoint_id.in_(shared) & by_its_people)

    def during(self, instant: SQLColumnExpression[Any]) -> ColumnElement[bool]:
        return sub_events.during(self._festival, self.sub_event, instant) if self.sub_event else true()

    @cached_property
    def _people(self) -> set[int]:
        return (
            set(db.session.scalars(sub_events.active_ids(self._festival, self.sub_event))) if self.sub_event else set()
        )


def is_active_at(festival: Festival, sub_event_id: int) -> ColumnElement[bool]:
    """Finds those who are active at a sub-event."""
    return Scope(festival, SubEventFilter(sub_event_id=sub_event_id)).is_theirs(Participant.id)
