"""The shifts in a bundle. Many people share one, so each is listed once and referred to by its place."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from sqlalchemy import bindparam, select

from portal.core.db.database import db
from portal.festivals.models import Festival
from portal.offline.encoding import Json, ms
from portal.shifts.models import WORKED, Assignment, Shift

_PEOPLE: Any = bindparam("people", expanding=True)
_WORKED = select(Assignment.participant_id, Assignment.shift_id).where(
    Assignment.participant_id.in_(_PEOPLE), Assignment.status.in_(WORKED)
)


class ShiftsReader:
    def __init__(self, festival: Festival, not_over_at: datetime) -> None:
        self.listed: list[Json] = []
        self._places: dict[int, int | None] = {}  # By the shift's id. None for one that is over.
        columns = Shift.id, Shift.title, Shift.starts_at, Shift.ends_at
        self._shifts = Shift.of(festival.id).where(Shift.ends_at > not_over_at).with_only_columns(*columns)

    def read(self, people: list[int]) -> Iterator[tuple[int, int]]:
        """Yields a person's id and a place in `listed` for each of their shifts."""
        worked = db.session.connection().execute(_WORKED, {"people": people}).all()
        if new := {shift_id for _person_id, shift_id in worked} - self._places.keys():
            self._places |= dict.fromkeys(new)
            for shift_id, title, start, end in db.session.execute(self._shifts.where(Shift.id.in_(new))):
                self._places[shift_id] = len(self.listed)
                self.listed.append({"title": title, "starts_at": ms(start), "ends_at": ms(end)})
        for person_id, shift_id in worked:
            if (place := self._places[shift_id]) is not None:
                yield person_id, place
