"""Remembers whose badge has been printed, and what it said."""

from collections.abc import Iterable, Mapping

from sqlalchemy import func, select

from portal.badges.models import PrintedBadge
from portal.core import clock
from portal.core.db.database import db, upsert
from portal.festivals.models import Festival
from portal.participants.models import Participant


def mark(fingerprints: Mapping[int, str]) -> None:
    """By participant id."""
    now, insert = clock.now(), upsert(PrintedBadge.table())
    rows = [
        {"participant_id": id, "fingerprint": value, "printed_at": now} for id, value in sorted(fingerprints.items())
    ]
    newer = {"fingerprint": insert.excluded.fingerprint, "printed_at": insert.excluded.printed_at}
    db.session.connection().execute(insert.on_conflict_do_update(index_elements=["participant_id"], set_=newer), rows)


def fingerprints_of(participant_ids: Iterable[int]) -> dict[int, str]:
    columns = select(PrintedBadge.participant_id, PrintedBadge.fingerprint)
    return dict(db.session.execute(columns.where(PrintedBadge.participant_id.in_(participant_ids))).all())


def count(festival: Festival) -> int:
    people = Participant.of(festival.id).join(PrintedBadge).with_only_columns(func.count(Participant.id))
    return db.session.scalar(people) or 0
