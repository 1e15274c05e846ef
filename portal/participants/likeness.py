"""Finds which listed people a newcomer resembles."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from sqlalchemy import select

from portal.core.db.database import batches, db
from portal.core.i18n.folding import fold
from portal.participants.models import Participant

COMPARED = ("name", "email", "phone", "date_of_birth")
Details = Mapping[str, Any]  # A person's columns. Only `name` must be there.


class Watchlist:
    """Some people, under every name and contact that they are known by."""

    def __init__(self, festival_id: int, ids: Collection[int]) -> None:
        self._by_key: dict[tuple[str, Any], set[int]] = defaultdict(set)
        columns = select(Participant.id, *(Participant.table().c[name] for name in COMPARED))
        for batch in batches(ids):
            for row in db.session.execute(columns.where(Participant.id.in_(batch))):
                for key in _keys(row._asdict()):
                    self._by_key[key].add(row.id)

    def resembling(self, details: Details) -> list[tuple[int, bool, bool]]:
        """Returns the id of each who shares something, whether that is the name, and whether it is a contact."""
        shared = defaultdict(set)
        for key in _keys(details):
            for id_ in self._by_key.get(key, ()):
                shared[id_].add(key[0])
        return [(id_, "name" in kinds, bool(kinds - {"name"})) for id_, kinds in shared.items()]


def _keys(details: Details) -> Iterator[tuple[str, Any]]:
    yield "name", tuple(sorted(fold(details["name"]).split()))
    yield from ((name, str(details[name]).lower()) for name in COMPARED[1:] if details.get(name))
