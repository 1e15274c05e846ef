"""Remembers how an organisation corrected the columns of lists with the same headers."""

import json
from collections.abc import Sequence
from enum import StrEnum
from typing import Protocol, TypeVar

from sqlalchemy import select

from portal.core.db.database import db, upsert
from portal.core.security.keys import fingerprint
from portal.engine.enums import ItemType
from portal.extra_fields.models import ValueType
from portal.festivals.models import Festival
from portal.imports.models import SavedMapping
from portal.imports.people import exported
from portal.imports.people.columns import Column
from portal.imports.people.vocabulary import DAY_TARGETS, Target

T = TypeVar("T", bound=StrEnum)


class Mapped(Protocol):
    @property
    def title(self) -> str: ...
    @property
    def target(self) -> str: ...


class DayTarget(StrEnum):
    """What a column is read as while days are read. That is remembered apart, since a program may not ask for them."""

    ARRIVAL = Target.ARRIVAL.value
    DEPARTURE = Target.DEPARTURE.value
    DAYS = Target.DAYS.value
    DAY = Target.DAY.value
    FIELD = Target.FIELD.value


def recall(festival: Festival, columns: Sequence[Mapped]) -> dict[str, Target]:
    return recall_as(Target, festival, columns)


def remember(festival: Festival, columns: Sequence[Column], with_days: bool = False) -> None:
    is_ours = any(column.target is Target.OWN_ID for column in columns)

    def is_guessed_apart(column: Column) -> bool:
        return column.target in DAY_TARGETS and not (is_ours and column.title == exported.DAYS)

    remember_as(
        Target, festival, [each._replace(target=Target.FIELD) if is_guessed_apart(each) else each for each in columns]
    )
    if with_days:
        of_days = [each if each.target in DAY_TARGETS else each._replace(target=Target.FIELD) for each in columns]
        remember_as(DayTarget, festival, of_days)


def recall_days(festival: Festival, columns: Sequence[Column]) -> dict[str, Target]:
    """Returns what was chosen while days were read, for the columns that hold nothing else."""
    free = {column.title.casefold() for column in columns if column.target in (Target.FIELD, *DAY_TARGETS)}
    chosen = recall_as(DayTarget, festival, columns)
    return {title: Target(target) for title, target in chosen.items() if title.casefold() in free}


def recall_fields(festival: Festival, columns: Sequence[Mapped]) -> dict[str, str]:
    """Returns the label of the extra field that each of these columns was last read into."""
    saved = select(SavedMapping.targets).filter_by(
        organisation_id=festival.organisation_id, headers=_key(ValueType, columns)
    )
    return db.session.scalar(saved) or {}


def remember_fields(festival: Festival, columns: Sequence[Mapped], labels: dict[str, str]) -> None:
    _store(festival, _key(ValueType, columns), labels)


def recall_items(festival: Festival, columns: Sequence[Mapped]) -> dict[str, str]:
    """Returns the name of the item whose quota each of these columns last held, which is empty for none."""
    saved = select(SavedMapping.targets).filter_by(
        organisation_id=festival.organisation_id, headers=_key(ItemType, columns)
    )
    return db.session.scalar(saved) or {}


def remember_items(festival: Festival, columns: Sequence[Mapped], names: dict[str, str]) -> None:
    _store(festival, _key(ItemType, columns), names)


def recall_as(kind: type[T], festival: Festival, columns: Sequence[Mapped]) -> dict[str, T]:
    """Each kind of file has its own targets, and so its own memory."""
    saved = select(SavedMapping.targets).filter_by(
        organisation_id=festival.organisation_id, headers=_key(kind, columns)
    )
    return {title: kind(target) for title, target in (db.session.scalar(saved) or {}).items()}


def remember_as(kind: type[StrEnum], festival: Festival, columns: Sequence[Mapped]) -> None:
    _store(festival, _key(kind, columns), {column.title: column.target for column in columns})


def _store(festival: Festival, headers: bytes, targets: dict[str, str]) -> None:
    row = upsert(SavedMapping.table()).values(
        organisation_id=festival.organisation_id, headers=headers, targets=targets
    )
    db.session.execute(
        row.on_conflict_do_update(index_elements=["organisation_id", "headers"], set_={"targets": targets})
    )


def _key(kind: type[StrEnum], columns: Sequence[Mapped]) -> bytes:
    titles = sorted(column.title.casefold() for column in columns)
    return fingerprint(json.dumps(titles if kind is Target else {kind.__name__: titles}))
