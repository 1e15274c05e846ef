"""Remembers how an organisation corrected the columns of lists with the same headers."""

import json
from collections.abc import Sequence
from enum import StrEnum
from typing import Protocol, TypeVar

from sqlalchemy import select

from portal.core.db.database import db, upsert
from portal.core.security.keys import fingerprint
from portal.festivals.models import Festival
from portal.imports.models import SavedMapping
from portal.imports.people.vocabulary import Target

T = TypeVar("T", bound=StrEnum)


class Mapped(Protocol):
    @property
    def title(self) -> str: ...
    @property
    def target(self) -> str: ...


def recall(festival: Festival, columns: Sequence[Mapped]) -> dict[str, Target]:
    return recall_as(Target, festival, columns)


def remember(festival: Festival, columns: Sequence[Mapped]) -> None:
    remember_as(Target, festival, columns)


def recall_as(kind: type[T], festival: Festival, columns: Sequence[Mapped]) -> dict[str, T]:
    """Each kind of file has its own targets, and so its own memory."""
    saved = select(SavedMapping.targets).filter_by(
        organisation_id=festival.organisation_id, headers=_key(kind, columns)
    )
    return {title: kind(target) for title, target in (db.session.scalar(saved) or {}).items()}


def remember_as(kind: type[StrEnum], festival: Festival, columns: Sequence[Mapped]) -> None:
    targets = {column.title: column.target for column in columns}
    row = upsert(SavedMapping.table()).values(
        organisation_id=festival.organisation_id, headers=_key(kind, columns), targets=targets
    )
    db.session.execute(
        row.on_conflict_do_update(index_elements=["organisation_id", "headers"], set_={"targets": targets})
    )


def _key(kind: type[StrEnum], columns: Sequence[Mapped]) -> bytes:
    titles = sorted(column.title.casefold() for column in columns)
    return fingerprint(json.dumps(titles if kind is Target else {kind.__name__: titles}))
