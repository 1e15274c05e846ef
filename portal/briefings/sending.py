"""Starts and pauses briefings, and gives each to everyone in its audience for as long as its window is open."""

import logging
import re
from collections.abc import Sequence
from typing import Any

from sqlalchemy import Select, bindparam, insert, or_, select, update

from portal.briefings import briefings, rendering
from portal.briefings.contents import Contents
from portal.briefings.models import Briefing, BriefingReceipt, BriefingStatus
from portal.campaigns import audiences
from portal.campaigns.audiences import Audience
from portal.core import clock
from portal.core.db import work
from portal.core.db.database import batches, db
from portal.core.db.locks import lock
from portal.core.db.paging import count
from portal.core.events import Event, emit
from portal.core.http.urls import base_url, url_at
from portal.core.i18n.languages import current_language, speaking
from portal.core.i18n.translation import _
from portal.core.mail import queueing
from portal.core.mail.letters import Letter
from portal.core.mail.models import Rank
from portal.core.mail.queueing import Envelope
from portal.core.outbox.models import Job, JobStatus, Lane
from portal.core.outbox.running import Run
from portal.core.outbox.sending import enqueue
from portal.core.problems import Problem, conflict
from portal.festivals.models import Festival
from portal.messaging import notices
from portal.messaging.branding import stationery_of
from portal.messaging.resending import Draft, link_has_ended
from portal.participants.models import Participant
from portal.passes import mailing, pass_links

JOB = "briefing"
_AT_ONCE = 100

logger = logging.getLogger(__name__)


def start(festival: Festival, briefing: Briefing) -> int | None:
    """Starts a briefing, or lets a paused one go on. Lock it first. Returns a job's id if anyone is due now."""
    briefings.refuse_if_incomplete(briefing)
    if briefing.started_at is None and clock.now() >= briefings.window_end(festival, briefing):
        raise conflict("window_closed", _("The time for sending this briefing has passed. Choose a later end."))
    briefing.started_at, briefing.is_paused = briefing.started_at or clock.now(), False
    briefing.origin, briefing.language = base_url(), briefing.language or current_language()
    queueing.release(_mails_of(briefing))
    return _enqueue_if_due(festival, briefing)


def pause(briefing: Briefing) -> None:
    """Gives it to nobody else, and holds its mails that have not gone. Those who have it keep it."""
    if briefing.started_at is None:
        raise conflict("not_started", _("This briefing has not been started."))
    briefing.is_paused = True
    queueing.hold(_mails_of(briefing))


def cancel_mails(briefing: Briefing) -> None:
    """Cancels its mails that have not gone."""
    queueing.cancel(_mails_of(briefing))


def audience_of(festival: Festival, briefing: Briefing) -> Select[Participant]:
    people = audiences.people(festival, Audience.model_validate(briefing.audience))
    return people.where(Participant.erased_at.is_(None))


def due(festival: Festival, briefing: Briefing) -> Select[Participant]:
    """Selects those who do not have it yet, and those who have an address by now and have not opened it."""
    having = select(BriefingReceipt.participant_id).filter_by(briefing_id=briefing.id)
    unaware = having.filter_by(mail_id=None, opened_at=None)
    is_due = or_(Participant.id.not_in(having), Participant.email.is_not(None) & Participant.id.in_(unaware))
    return audience_of(festival, briefing).where(is_due)


def send_to_newcomers() -> None:
    """Sends each briefing whose window is open to those in its audience who do not have it yet."""
    started = select(Briefing.id).join(Festival).where(Briefing.started_at.is_not(None), ~Briefing.is_paused)
    with work.unit_of_work():
        listed = db.session.scalars(started.where(Briefing.deleted_at.is_(None), Festival.deleted_at.is_(None))).all()
    for briefing_id in listed:
        try:
            with work.unit_of_work():
                briefing = db.session.get_one(Briefing, briefing_id)
                _enqueue_if_due(db.session.get_one(Festival, briefing.festival_id), briefing)
        except Problem as problem:  # A filter on a field that is gone must not stop the other briefings.
            logger.warning("Briefing %s cannot be sent: %s", briefing_id, problem.message)


def run_sending(run: Run) -> dict[str, Any]:
    """Puts a briefing on the pages of those who are due, and mails it to them."""
    with work.unit_of_work():
        festival = db.session.get_one(Festival, run.festival_id)
        briefing = db.session.get_one(Briefing, run.payload["briefing_id"])
        ids = db.session.scalars(due(festival, briefing).with_only_columns(Participant.id)).all()
    done = given = 0
    for batch in batches(ids, _AT_ONCE):
        with work.unit_of_work():
            if not _is_sending(festival, db.session.get_one(Briefing, briefing.id, populate_existing=True)):
                break
            tokens = pass_links.tokens_of(batch)
        with work.unit_of_work():  # Writing the letters is slow, and takes no lock.
            mails = mails_for(festival, briefing, tokens)
        done += len(batch)
        with run.batch(done, len(ids)):
            given += give(festival, briefing, batch, mails)
    return {"people": given}


def mails_for(festival: Festival, briefing: Briefing, tokens: dict[int, str]) -> list[dict[str, Any]]:
    """Returns the rows of the mail log for those of some people who have an address. `tokens` is by person."""
    addressed = Participant.of(festival.id).where(Participant.id.in_(tokens), Participant.email.is_not(None))
    people = db.session.scalars(addressed.execution_options(populate_existing=True)).all()
    letters = _letters(festival, briefing, people, tokens)
    envelopes = [Envelope(each.email or "", letters[each.id], each.id) for each in people]
    with speaking(briefing.language):
        return queueing.rows_for(festival.id, envelopes, Rank.BULK)


def give(festival: Festival, briefing: Briefing, ids: Sequence[int], mails: Sequence[dict[str, Any]]) -> int:
    """Gives it to those of some people who are still due, and returns how many that is."""
    lock(Festival, [festival.id], shared=True)
    lock(Briefing, [briefing.id])
    lock(Participant, ids)
    db.session.refresh(briefing)
    if not _is_sending(festival, briefing):
        return 0
    still_due = due(festival, briefing).where(Participant.id.in_(ids))
    addresses = dict(db.session.execute(still_due.with_only_columns(Participant.id, Participant.email)).all())
    mail_ids = queueing.post_for_people(
        [row for row in mails if addresses.get(row["participant_id"]) == row["recipient"]]
    )
    own = select(BriefingReceipt.participant_id, BriefingReceipt.id).filter_by(briefing_id=briefing.id)
    receipts = own.where(BriefingReceipt.participant_id.in_(addresses))
    earlier, connection = dict(db.session.execute(receipts).all()), db.session.connection()
    common = {"festival_id": festival.id, "briefing_id": briefing.id}
    new = [common | {"participant_id": id_, "mail_id": mail_ids.get(id_)} for id_ in addresses if id_ not in earlier]
    if new:
        added = connection.scalars(insert(BriefingReceipt).returning(BriefingReceipt.id), new).all()
        emit(festival.id, Event.BRIEFING_ISSUED, added)
    if mailed := [{"receipt": receipt, "mail_id": mail_ids.get(id_)} for id_, receipt in earlier.items()]:
        connection.execute(update(BriefingReceipt).where(BriefingReceipt.id == bindparam("receipt")), mailed)
    return len(addresses)


def write_anew(festival: Festival, drafts: Sequence[Draft]) -> None:
    """Writes each mail again, with today's link, code and shifts. It refuses those of a briefing that is deleted."""
    mailing.renew_links(festival, drafts)
    for draft in drafts:
        briefing = Briefing.find(festival.id, int(re.findall(r"\d+$", draft.letter.url)[0]))
        if briefing is None:
            draft.refusal = link_has_ended()
        elif draft.person and not draft.refusal:
            [draft.letter] = _letters(
                festival, briefing, [draft.person], pass_links.tokens_of([draft.person.id])
            ).values()


def _letters(
    festival: Festival, briefing: Briefing, people: Sequence[Participant], tokens: dict[int, str]
) -> dict[int, Letter]:
    contents, stationery = Contents(festival, briefing, people, clock.now()), stationery_of(festival)
    languages, letters = notices.languages_of([each.id for each in people]), {}
    for person in people:
        with speaking(languages.get(person.id, briefing.language)):
            pieces = contents.pieces(
                person, url_at(briefing.origin or base_url(), "passes.show", token=tokens[person.id])
            )
            letters[person.id] = rendering.letter_of(stationery, briefing, pieces, tokens[person.id])
    return letters


def _is_sending(festival: Festival, briefing: Briefing) -> bool:
    return not briefing.deleted_at and briefings.status_of(festival, briefing, clock.now()) is BriefingStatus.SENDING


def _enqueue_if_due(festival: Festival, briefing: Briefing) -> int | None:
    if not _is_sending(festival, briefing) or not (waiting := count(due(festival, briefing))):
        return None
    payload = {"briefing_id": briefing.id}
    queued = select(Job).filter_by(festival_id=festival.id, kind=JOB, status=JobStatus.QUEUED)
    if job := next((each for each in db.session.scalars(queued) if each.payload == payload), None):
        return job.id
    return enqueue(JOB, festival.id, payload, Lane.SHORT if waiting <= _AT_ONCE else Lane.LONG, exclusive=True).id


def _mails_of(briefing: Briefing) -> Select[int | None]:
    return select(BriefingReceipt.mail_id).filter_by(briefing_id=briefing.id)
