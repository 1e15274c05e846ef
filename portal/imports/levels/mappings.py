"""Remembers how an organisation corrected the columns of a migration's tables, for its later runs."""

import json
from collections.abc import Iterable, Sequence

from pydantic import TypeAdapter
from sqlalchemy import select

from portal.core.db.database import db, upsert
from portal.core.security.keys import fingerprint
from portal.festivals.models import Festival
from portal.imports.levels.columns import Column, Meaning
from portal.imports.models import SavedMapping

_CHOICES = TypeAdapter(dict[str, Meaning])


def recall(festival: Festival, columns: Sequence[Column]) -> dict[str, Meaning]:
    """Returns the choices by title, in lower case."""
    saved = select(SavedMapping.targets).filter_by(organisation_id=festival.organisation_id, headers=_key(columns))
    return _CHOICES.validate_python(db.session.scalar(saved) or {})


def remember(festival: Festival, columns: Sequence[Column], chosen: dict[str, Meaning]) -> None:
    values = {"organisation_id": festival.organisation_id, "headers": _key(columns), "targets": chosen}
    row = upsert(SavedMapping.table()).values(values)
    db.session.execute(row.on_conflict_do_update(index_elements=["organisation_id", "headers"], set_=values))


def _key(columns: Iterable[Column]) -> bytes:
    """The same headers mean something else in a list of people."""
    return fingerprint(json.dumps({"migration": sorted(column.title.casefold() for column in columns)}))
