"""Who has unsubscribed from a festival's news. It stops mail only, and never what is operational or urgent."""

from collections.abc import Sequence

from sqlalchemy import delete, select

from portal.campaigns.models import OptOut
from portal.core.db.database import db, upsert
from portal.messaging.channels import Addressee

_MOST_ASKED_FOR = 500  # For more, reading all of the festival's is faster.


def among(festival_id: int, addressees: Sequence[Addressee]) -> set[Addressee]:
    """Returns those who have unsubscribed."""
    found = select(OptOut.email, OptOut.participant_id).where(OptOut.festival_id == festival_id)
    if len(addressees) <= _MOST_ASKED_FOR:
        ids = {each.participant_id for each in addressees} - {None}
        found = found.where(OptOut.email.in_({_key(each) for each in addressees}) | OptOut.participant_id.in_(ids))
    if not (keys := {key for row in db.session.execute(found) for key in row if key}):
        return set()
    return {each for each in addressees if each.email and (_key(each) in keys or each.participant_id in keys)}


def unsubscribe(festival_id: int, who: Addressee) -> None:
    if who.email:
        row = {"festival_id": festival_id, "email": _key(who), "participant_id": who.participant_id}
        db.session.execute(upsert(OptOut.table()).values(row).on_conflict_do_nothing())


def subscribe(festival_id: int, who: Addressee) -> None:
    theirs = (OptOut.email == _key(who)) | (OptOut.participant_id == (who.participant_id or 0))
    db.session.execute(delete(OptOut).where(OptOut.festival_id == festival_id, theirs))


def _key(who: Addressee) -> str:
    return (who.email or "").lower()
