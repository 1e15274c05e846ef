"""Whose badge has been printed with which template, and what it said."""

from collections.abc import Collection, Sequence
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import Table, func, select

from portal.badges.models import PrintedBadge, PrintedTemplate
from portal.core import clock
from portal.core.db.database import db, upsert
from portal.festivals.models import Festival
from portal.participants.models import Participant, ParticipantStatus


class Print(NamedTuple):
    """One person's badge in one template."""

    participant_id: int
    template_id: int  # `templates.BUILT_IN` for none.
    fingerprint: str
    is_their_own: bool  # The template is the one that they get when none is chosen.


def remember(prints: Collection[Print]) -> None:
    ordered = sorted(prints)
    _write(PrintedTemplate.table(), ordered)
    _write(PrintedBadge.table(), [each for each in ordered if each.is_their_own])


def earlier_fingerprints(prints: Sequence[Print]) -> list[str | None]:
    """Returns what each badge said when it was last printed with the same template, or None if it never was."""
    ids = [each.participant_id for each in prints]
    known = db.session.scalars(select(PrintedTemplate).where(PrintedTemplate.participant_id.in_(ids)))
    said = {(each.participant_id, each.template_id): each.fingerprint for each in known}
    untold = select(PrintedBadge.participant_id, PrintedBadge.fingerprint).filter_by(template_id=None)
    own = dict(db.session.execute(untold.where(PrintedBadge.participant_id.in_(ids))).all())
    return [
        said.get((each.participant_id, each.template_id), own.get(each.participant_id) if each.is_their_own else None)
        for each in prints
    ]


def count_printed(festival: Festival) -> tuple[int, int]:
    """Counts the people whose badge is printed, and all who get one."""
    people = Participant.expected(festival.id).filter_by(status=ParticipantStatus.ACTIVE).outerjoin(PrintedBadge)
    counts = people.with_only_columns(func.count(PrintedBadge.participant_id), func.count(Participant.id))
    printed, everyone = db.session.execute(counts).one()
    return printed, everyone


def printed_at(participant_id: int) -> datetime | None:
    """Returns when someone's own badge was last printed."""
    return db.session.scalar(select(PrintedBadge.printed_at).filter_by(participant_id=participant_id))


def _write(table: Table, prints: Sequence[Print]) -> None:
    now, insert = clock.now(), upsert(table)
    rows = [
        {"participant_id": person, "template_id": template, "fingerprint": fingerprint, "printed_at": now}
        for person, template, fingerprint, _is_their_own in prints
    ]
    newer = {column.name: insert.excluded[column.name] for column in table.c if not column.primary_key}
    if rows:
        db.session.connection().execute(
            insert.on_conflict_do_update(index_elements=list(table.primary_key), set_=newer), rows
        )
