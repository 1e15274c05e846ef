"""Mails people the links to their pass pages."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from portal.core import wiring
from portal.core.db.database import batches, db
from portal.core.http.urls import base_url
from portal.core.i18n.languages import speaking
from portal.core.i18n.translation import _
from portal.core.mail.queueing import Envelope, post
from portal.core.outbox.models import Lane
from portal.core.outbox.running import Run
from portal.core.outbox.sending import enqueue
from portal.core.problems import Problem, conflict
from portal.core.wiring import Declaration
from portal.festivals.models import Festival
from portal.messaging import notices
from portal.messaging.branding import stationery_of
from portal.messaging.resending import Draft
from portal.participants.models import EXPECTED, Participant, ParticipantStatus
from portal.passes import pass_links

JOB = "mailing"
_AT_ONCE = 100
_REACHABLE = (Participant.email.is_not(None), Participant.status == ParticipantStatus.ACTIVE, EXPECTED)


@dataclass(frozen=True)
class PassMailLinks(Declaration):
    """Gives further buttons for the mail with someone's pass, each a text and an address, from that pass's address."""

    run: Callable[[Festival, str], Sequence[tuple[str, str]]]


@dataclass(frozen=True)
class PassMailAsks(Declaration):
    """Names, by participant id, what people still have to do on their pass pages. The mail with their pass says so."""

    run: Callable[[Festival, Sequence[int]], Mapping[int, Sequence[str]]]


def reachable(festival: Festival, participant_ids: Sequence[int]) -> list[int]:
    """Returns those who have an address and are neither blocked nor cancelled."""
    query = Participant.of(festival.id).with_only_columns(Participant.id).where(*_REACHABLE)
    return [id_ for ids in batches(participant_ids) for id_ in db.session.scalars(query.where(Participant.id.in_(ids)))]


def why_not(person: Participant) -> Problem | None:
    """Returns why a person's pass cannot be mailed."""
    if person.cancelled:
        return conflict("participant_cancelled", _("%(name)s is cancelled, so no pass was sent.", name=person.name))
    if not person.is_admitted:
        return conflict("participant_blocked", _("%(name)s is blocked, so no pass was sent.", name=person.name))
    if not person.email:
        return conflict("no_email", _("There is no email address for %(name)s.", name=person.name))
    return None


def renew_links(festival: Festival, drafts: Sequence[Draft]) -> None:
    """Puts the pass link that works today in each mail, and refuses those to blocked and cancelled people."""
    for draft in drafts:
        draft.refusal = why_not(draft.person) if draft.person else None
    going = [(draft, draft.person.id) for draft in drafts if draft.person and not draft.refusal]
    tokens = pass_links.tokens_of({id_ for _draft, id_ in going})
    for draft, id_ in going:
        draft.use_secret(tokens[id_])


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
    people = db.session.scalars(
        Participant.of(festival.id).where(Participant.id.in_(participant_ids), *_REACHABLE)
    ).all()
    languages, envelopes = notices.languages_of(participant_ids), []
    asked = [declared.run(festival, participant_ids) for declared in wiring.declared(PassMailAsks)]
    for each in people:
        with speaking(languages.get(each.id)):
            letter = stationery.pass_letter(each.name, each.affiliation, urls[each.id])
            if names := ", ".join(name for of_feature in asked for name in of_feature.get(each.id, ())):
                to_do = _("Still to do on your pass page: %(names)s", names=names)
                letter = replace(letter, text=f"{letter.text}\n\n{to_do}")
            links = [link for more in wiring.declared(PassMailLinks) for link in more.run(festival, urls[each.id])]
        envelopes.append(Envelope(each.email or "", replace(letter, links=links), each.id))
    post(festival.id, envelopes)
