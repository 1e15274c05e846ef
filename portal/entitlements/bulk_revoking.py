"""Revoking an item from many people at once, a few at a time, so that no gate waits."""

from collections.abc import Sequence

from pydantic import Field
from sqlalchemy import ColumnElement, select, update

from portal.core import clock
from portal.core.db import work
from portal.core.db.database import batches, db
from portal.core.db.locks import lock
from portal.core.events import Event, emit
from portal.core.fields import Fields, Id
from portal.entitlements.listing import STANDS
from portal.entitlements.models import Entitlement, Item
from portal.festivals.models import Festival
from portal.participants.bulk import AT_A_TIME, MOST_PEOPLE
from portal.participants.models import Participant


class RevokeFields(Fields):
    participant_ids: list[Id] = Field(max_length=MOST_PEOPLE)
    entitlement_item_id: Id


def holders_among(festival: Festival, fields: RevokeFields) -> list[int]:
    """Refuses ids that are not the festival's, and returns those who hold the item."""
    ids = Participant.checked_ids(festival.id, fields.participant_ids, "participant_ids")
    Item.referenced(festival.id, fields.entitlement_item_id, "entitlement_item_id")
    holders = select(Entitlement.participant_id).distinct()
    queries = (holders.where(*_held(fields, batch)) for batch in batches(ids))
    return sorted(each for query in queries for each in db.session.scalars(query))


def revoke(festival: Festival, fields: RevokeFields) -> int:
    """Revokes all that they hold of the item, and returns from how many people. It commits on the way.

    Where a rule gave it, the item is pinned for that person, as it is when one entitlement is revoked.
    """
    people = 0
    for batch in work.in_turns(holders_among(festival, fields), AT_A_TIME):
        lock(Participant, batch)
        revoking = update(Entitlement).where(*_held(fields, batch))
        revoking = revoking.values(revoked_at=clock.now(), rule_overridden=Entitlement.entitlement_rule_id.is_not(None))
        revoked = db.session.execute(revoking.returning(Entitlement.id, Entitlement.participant_id)).all()
        emit(festival.id, Event.ENTITLEMENT_REVOKED, [row.id for row in revoked])
        people += len({row.participant_id for row in revoked})
    return people


def _held(fields: RevokeFields, participant_ids: Sequence[int]) -> tuple[ColumnElement[bool], ...]:
    theirs = Entitlement.participant_id.in_(participant_ids)
    return theirs, Entitlement.entitlement_item_id == fields.entitlement_item_id, STANDS
