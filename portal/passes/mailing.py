"""Mails people the links to their pass pages."""

from collections.abc import Sequence
from typing import Any

from portal.core.db.database import batches, db
from portal.core.http.urls import base_url
from portal.core.i18n.languages import speaking
from portal.core.mail.queueing import Envelope, post
from portal.core.outbox.models import Lane
from portal.core.outbox.running import Run
from portal.core.outbox.sending import enqueue
from portal.festivals.models import Festival
from portal.messaging import notices
from portal.messaging.branding import stationery_of
from portal.participants.models import Participant, ParticipantStatus
from portal.passes import pass_links

JOB = "mailing"
_AT_ONCE = 100
_REACHABLE = (Participant.email.is_not(None), Participant.status == ParticipantStatus.ACTIVE)


def reachable(festival: Festival, participant_ids: Sequence[int]) -> list[int]:
    """Returns those who have an address and are not blocked."""
    query = Participant.of(festival.id).with_only_columns(Participant.id).where(*_REACHABLE)
    return [id_ for ids in batches(participant_ids) for id_ in db.session.scalars(query.where(Participant.id.in_(ids)))]


def send_passes(festival: Festival, participant_ids: Sequence[int]) -> int:
    """Returns how many are written to."""
    ids = reachable(festival, participant_ids)
    if len(ids) <= _AT_ONCE:
        post_passes(festival, ids, base_url())
    else:
        enqueue(JOB, festival.id, {"participant_ids": ids, "origin": base_url()}, Lane.LONG)
    return len(ids)


def run_mailing(run: Run) -> dict[str, Any]:
    """Writes each participant a mail with the link to their pass page."""
    ids, done = run.payload["participant_ids"], run.done
    for batch in batches(ids[done:], _AT_ONCE):
        done += len(batch)
        with run.batch(done, len(ids)):
            post_passes(db.session.get_one(Festival, run.festival_id), batch, run.payload["origin"])
    return {"mails": len(ids)}


def post_passes(festival: Festival, participant_ids: Sequence[int], origin: str) -> None:
    stationery, urls = stationery_of(festival), pass_links.urls_of(participant_ids, origin)
    people = db.session.scalars(Participant.of(festival.id).where(Participant.id.in_(participant_ids), *_REACHABLE))
    languages, envelopes = notices.languages_of(participant_ids), []
    for each in people.all():
        with speaking(languages.get(each.id)):
            letter = stationery.pass_letter(each.name, each.affiliation, urls[each.id])
        envelopes.append(Envelope(each.email or "", letter, each.id))
    post(festival.id, envelopes)
