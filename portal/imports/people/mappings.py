"""Remembers how an organisation corrected the columns of lists with the same headers."""

import json
from collections.abc import Sequence

from sqlalchemy import select

from portal.core.db.database import db, upsert
from portal.core.security.keys import fingerprint
from portal.festivals.models import Festival
from portal.imports.models import SavedMapping
from portal.imports.people.columns import Column
from portal.imports.people.vocabulary import Target


def recall(festival: Festival, columns: Sequence[Column]) -> dict[str, Target]:
    saved = select(SavedMapping.targets).filter_by(organisation_id=festival.organisation_id, headers=_key(columns))
    return {title: Target(target) for title, target in (db.session.scalar(saved) or {}).items()}


def remember(festival: Festival, columns: Sequence[Column]) -> None:
    targets = {column.title: column.target for column in columns}
    row = upsert(SavedMapping.table()).values(
        organisation_id=festival.organisation_id, headers=_key(columns), targets=targets
    )
    db.session.execute(
        row.on_conflict_do_update(index_elements=["organisation_id", "headers"], set_={"targets": targets})
    )


def _key(columns: Sequence[Column]) -> bytes:
    return fingerprint(json.dumps(sorted(column.title.casefold() for column in columns)))
