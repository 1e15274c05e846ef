"""The ids that migrated people had in the former system, by which its files find them in a later import."""

from collections import defaultdict
from collections.abc import Sequence

from sqlalchemy import select

from portal.core.db.database import db
from portal.engine.identity.people import Person
from portal.entitlements.models import Entitlement
from portal.imports.levels.models import Kind, Migrated
from portal.participants.models import Participant


def former_ids(festival_id: int, rows: Sequence[Person]) -> dict[int, list[tuple[str, str]]]:
    """Returns, by participant, the rows' ids that they had, each with the row's name.

    Another list may use the same numbers, so an id counts only where the name fits too.
    """
    names = {row.external_id: row.name for row in rows if row.external_id}
    if not names:
        return {}
    migrated = select(Migrated).where(Migrated.festival_id == festival_id)
    accreditations = (
        migrated.with_only_columns(Entitlement.participant_id, Migrated.key)
        .join_from(Migrated, Entitlement, Entitlement.id == Migrated.record_id)
        .where(Migrated.kind == Kind.ACCREDITATIONS)
    )
    people = (
        migrated.with_only_columns(Participant.id, Participant.external_id)
        .join_from(Migrated, Participant, Participant.id == Migrated.record_id)
        .where(Migrated.kind == Kind.PEOPLE, Participant.external_id.is_not(None))
    )
    had = [*db.session.execute(accreditations)]
    had += ((id_, typed_id.partition(":")[2]) for id_, typed_id in db.session.execute(people) if typed_id)
    found = defaultdict(list)
    for participant_id, former_id in had:
        if former_id in names:
            found[participant_id].append((former_id, names[former_id]))
    return found
