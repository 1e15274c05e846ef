"""Copies one festival's set-up into another, with the dates moved by as much as the first day is."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, TypeVar

from pydantic import BaseModel

from portal.core import wiring
from portal.core.validation import validate
from portal.core.wiring import Declaration
from portal.festivals.models import Festival
from portal.festivals.records import FestivalRecord, add_many

F = TypeVar("F", bound=BaseModel)
R = TypeVar("R", bound=FestivalRecord)


@dataclass(frozen=True)
class CopyStep(Declaration):
    """Copies what one feature has set up. It can refer to whatever the features before it have copied."""

    run: Callable[["Copier"], None]


@dataclass(frozen=True)
class CopyReference(Declaration):
    """A field that holds ids of a model's records. In a copy it gets the ids of their copies."""

    field: str
    model: type[FestivalRecord]

    @property
    def key(self) -> Hashable:
        return self.field


def copy_setup(original: Festival, festival: Festival) -> None:
    copier = Copier(original, festival)
    for step in wiring.declared(CopyStep):
        step.run(copier)


class Copier:
    """One copy in the making. It knows the new id of each record that it has copied."""

    def __init__(self, original: Festival, festival: Festival) -> None:
        self.original, self.festival = original, festival
        self._from, self._to = original.calendar, festival.calendar
        self._offset = festival.start_date - original.start_date
        self._new_ids: dict[tuple[type, int], int] = {}

    def copy(
        self,
        records: Iterable[R],
        fields: type[F],
        save: Callable[[Festival, F], FestivalRecord],
        fields_of: Callable[[R], F] | None = None,
    ) -> None:
        """Saves each record's fields in the new festival, with dates moved and declared references followed."""
        for record in records:
            values = self._carried_over("", (fields_of or fields.model_validate)(record).model_dump())
            self._new_ids[type(record), record.id] = save(self.festival, validate(fields, values)).id

    def copy_in_bulk(self, model: type[R], originals: Sequence[R], fields: type[F]) -> None:
        """Copies records of which there can be thousands. Their fields must be columns, and need no further check."""
        values = (self._carried_over("", fields.model_validate(record).model_dump()) for record in originals)
        ids = add_many(model, [each | {"festival_id": self.festival.id} for each in values])
        self._new_ids.update(zip(((model, record.id) for record in originals), ids, strict=True))

    def is_cut_off(self, instant: datetime) -> bool:
        """Tells whether an instant of the original lies on a day that the shorter copy does not have."""
        return self._to.last_day - self._offset < self._from.day_of(instant) <= self._from.last_day

    def remember(self, original: R, copy: R) -> None:
        """Takes note of a record that was copied in another way, so that references to it are followed."""
        self._new_ids[type(original), original.id] = copy.id

    def new_id(self, model: type[FestivalRecord], old_id: int) -> int | None:
        return self._new_ids.get((model, old_id))

    def _carried_over(self, name: str, value: Any) -> Any:
        match value:
            case dict():
                return {key: self._carried_over(key, each) for key, each in value.items()}
            case list():
                return [self._carried_over(name, each) for each in value]
            case datetime():  # The same time on the clock, whatever summer time does.
                local = value.astimezone(self._from.zone)
                return self._to.instant(local.date() + self._offset, local.time())
            case date():
                return value + self._offset
            case int() if reference := wiring.find_declared(CopyReference, name):
                return self._new_ids[reference.model, value]
        return value
