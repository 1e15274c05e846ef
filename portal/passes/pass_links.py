"""Each participant's secret link to their own pass. It is made when first asked for."""

from collections.abc import Collection

from sqlalchemy import delete, select

from portal.core.db.database import db, upsert
from portal.core.http.urls import base_url, url_at
from portal.core.security.keys import fingerprint, unseal
from portal.core.security.secret_links import new_stored_token
from portal.core.wiring import Signal
from portal.participants.lifecycle import made_by_links
from portal.participants.models import EXPECTED, Participant
from portal.passes.models import PassLink

link_ended: Signal[[Participant]] = Signal("The link to someone's pass page has ended")


def tokens_of(participant_ids: Collection[int]) -> dict[int, str]:
    stored = select(PassLink.participant_id, PassLink.sealed_token).where(PassLink.participant_id.in_(participant_ids))
    sealed = dict(db.session.execute(stored).all())
    if missing := [
        new_stored_token()._asdict() | {"participant_id": id_} for id_ in participant_ids if id_ not in sealed
    ]:
        db.session.connection().execute(upsert(PassLink.table()).on_conflict_do_nothing(), missing)
        sealed = dict(db.session.execute(stored).all())
    return {id_: unseal(token) for id_, token in sealed.items()}


def urls_of(participant_ids: Collection[int], origin: str) -> dict[int, str]:
    return {id_: url_at(origin, "passes.show", token=token) for id_, token in tokens_of(participant_ids).items()}


def url_of(participant: Participant) -> str:
    return urls_of([participant.id], base_url())[participant.id]


def find_holder(token: str) -> Participant | None:
    holder = select(Participant).join(PassLink).where(PassLink.token_hash == fingerprint(token))
    return db.session.scalar(holder.where(EXPECTED))


def shared_with(festival_id: int, participant_ids: Collection[int] | None = None) -> dict[int, str]:
    """Returns those whose link a tour manager can copy, having added them, each with the name of that group."""
    return made_by_links(festival_id, participant_ids)


def end(participant: Participant) -> None:
    """Ends the link to the participant's pass page.

    Rotating a link is this alone, since a new one is made when it is next asked for.
    """
    db.session.execute(delete(PassLink).where(PassLink.participant_id == participant.id))
    link_ended.send(participant)
