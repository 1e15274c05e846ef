"""The parts of the events about briefings and information."""

from collections.abc import Iterator, Sequence
from typing import Any

from sqlalchemy import select

from portal.briefings.models import Briefing, BriefingReceipt
from portal.core.db.database import db
from portal.information.models import InfoBlock
from portal.webhooks.payloads.reading import PARTICIPANTS


def about_receipts(ids: Sequence[int]) -> Iterator[tuple[int | None, dict[str, Any]]]:
    query = select(BriefingReceipt.participant_id, Briefing).join(Briefing).where(BriefingReceipt.id.in_(ids))
    rows = db.session.execute(query.order_by(BriefingReceipt.id)).all()
    people = PARTICIPANTS.by_id(participant_id for participant_id, _briefing in rows)
    for participant_id, briefing in rows:
        yield participant_id, {"participant": people[participant_id], "briefing": briefing}


def about_information(ids: Sequence[int]) -> Iterator[tuple[int | None, dict[str, Any]]]:
    for block in db.session.scalars(select(InfoBlock).where(InfoBlock.id.in_(ids)).order_by(InfoBlock.id)):
        yield None, {"info_block": block}
