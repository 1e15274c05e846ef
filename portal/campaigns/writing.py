"""The job that gives everyone in a message's audience a receipt, and then queues their deliveries.

Each receipt says how far it has come, so the job goes on where it was, and two of them at once write nothing twice.
"""

import secrets
import time
from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy import Select, bindparam, insert, select, update

from portal.campaigns import audiences, messages, phones, reach, receipts, sending, wording
from portal.campaigns.audiences import Audience
from portal.campaigns.models import EMAIL, Delivery, Message, MessageStatus, Receipt, SendStatus
from portal.core import clock
from portal.core.db import work
from portal.core.db.database import batches, db, upsert
from portal.core.db.locks import lock
from portal.core.db.paging import count
from portal.core.i18n.languages import speaking
from portal.core.mail import queueing
from portal.core.mail.queueing import Envelope
from portal.core.outbox.models import Lane
from portal.core.outbox.running import Run
from portal.core.security.keys import fingerprint, seal
from portal.festivals.models import Festival
from portal.messaging import notices
from portal.messaging.channels import Urgency
from portal.participants.models import Participant
from portal.passes import pass_links

_LISTED_AT_A_TIME, _WRITTEN_AT_A_TIME = 1000, 200  # Gates wait for each batch.
# The senders are threads of the same process. Writing stays ahead of them although it rests twice as long.
_REST = 2
_URGENT_TURN = 10  # The batches that an urgent message writes before it lets another job in.


def write_message(run: Run) -> dict[str, Any]:
    """Finds whom a message goes to, and queues it for each by every channel."""
    festival = db.session.get_one(Festival, run.festival_id)
    with work.unit_of_work():
        message = messages.find_locked(run.payload["message_id"])
        if message and message.status is MessageStatus.SCHEDULED and (message.send_at or clock.now()) <= clock.now():
            sending.begin(message)
            message.job_id = run.job_id
    if message is None or message.status is not MessageStatus.SENDING:
        return {"recipients": 0}
    if not message.is_listed:
        _list_recipients(run, festival, message)
    _write_deliveries(run, festival, message)
    return {"recipients": count(select(Receipt).filter_by(message_id=message.id))}


def _is_going(message: Message) -> bool:
    """Locks a message, and tells whether it is still being sent."""
    return messages.find_locked(message.id) is not None and message.status is MessageStatus.SENDING


def _list_recipients(run: Run, festival: Festival, message: Message) -> None:
    people = reach.people_of(festival, message).with_only_columns(Participant.id).order_by(Participant.id)
    ids, shared = db.session.scalars(people).all(), {"festival_id": festival.id, "message_id": message.id}
    contacts = [
        shared | {"name": to.name, "email": to.email, "phone": to.phone, "affiliation": groups}
        for to, groups in audiences.contacts(festival, Audience.model_validate(message.audience))
    ]
    for batch in batches(ids, _LISTED_AT_A_TIME):
        with run.batch(0, len(ids)):
            if not _is_going(message):
                return
            new = upsert(Receipt.table()).on_conflict_do_nothing()
            db.session.connection().execute(new, [shared | {"participant_id": id_} for id_ in batch])
    with run.batch(0, len(ids) + len(contacts)):
        if _is_going(message) and not message.is_listed:
            message.is_listed = True
            if contacts:
                db.session.connection().execute(insert(Receipt), contacts)


def _unwritten(message: Message) -> Select[Receipt]:
    """A reminder is only for the rest."""
    due = receipts.the_rest(message) if message.round > 1 else select(Receipt).filter_by(message_id=message.id)
    return due.where(Receipt.round < message.round).order_by(Receipt.id).execution_options(populate_existing=True)


def _write_deliveries(run: Run, festival: Festival, message: Message) -> None:
    turn, total = 0, run.state.get("total") or count(_unwritten(message))
    run.state["total"] = total
    while message.is_listed:
        after = Receipt.id > run.state.get("after", 0)
        if due := db.session.scalars(_unwritten(message).where(after).limit(_WRITTEN_AT_A_TIME)).all():
            began = time.thread_time()
            if not _Batch(festival, message, due).write(run, total):
                return
            if len(due) == _WRITTEN_AT_A_TIME and queueing.can_send():
                time.sleep(_REST * (time.thread_time() - began))
            turn += 1
            has_had_its_turn = message.urgency is Urgency.NORMAL or turn >= _URGENT_TURN
            if has_had_its_turn and len(due) == _WRITTEN_AT_A_TIME and run.others_wait(Lane.SHORT):
                run.give_way(Lane.SHORT)
            continue
        run.state["after"] = 0  # A merge can have put one back behind it.
        with run.batch(total, total):
            if not _is_going(message):
                return
            if not db.session.scalar(_unwritten(message).limit(1)):
                message.written_round = message.round
                sending.settle(message)
                return


class _Batch:
    """Words and seals its mails before it takes the lock."""

    def __init__(self, festival: Festival, message: Message, due: Sequence[Receipt]) -> None:
        self._message, self._round = message, message.round
        self._ids = {each.id: each.participant_id for each in due}
        people = wording.people_of(due)
        admitted = {id_ for id_, person in people.items() if person.is_admitted and not person.erased_at}
        self._give_links(due)
        with work.unit_of_work():
            pass_tokens = pass_links.tokens_of(admitted)
        readers = wording.readers_of(festival, message, due, people, pass_tokens)
        outcomes = reach.outcomes(message, message.channels, [each.to for each in readers.values()])
        languages, author = notices.languages_of(admitted), wording.Author(festival, message)
        self._statuses: dict[tuple[int, str], SendStatus] = {}
        envelopes = {}
        for receipt_id, reader in readers.items():
            person_id = reader.to.participant_id
            for channel, found in outcomes.items():
                status = SendStatus.CANCELLED if person_id and person_id not in admitted else found[reader.to]
                self._statuses[receipt_id, channel] = status
            if self._statuses.get((receipt_id, EMAIL)) is SendStatus.QUEUED:
                with speaking(languages.get(person_id or 0)):
                    letter = author.letter(reader, is_reminder=self._round > 1)
                envelopes[receipt_id] = Envelope(reader.to.email or "", letter, person_id)
        rows = queueing.rows_for(festival.id, list(envelopes.values()), message.rank)
        self._mails = dict(zip(envelopes, rows, strict=True))

    @staticmethod
    def _give_links(due: Sequence[Receipt]) -> None:
        tokens = {each.id: secrets.token_urlsafe(wording.TOKEN_BYTES) for each in due if each.sealed_token is None}
        if rows := [{"key": id_, "token_hash": fingerprint(t), "sealed_token": seal(t)} for id_, t in tokens.items()]:
            lacking = update(Receipt).where(Receipt.id == bindparam("key"), Receipt.sealed_token.is_(None))
            with work.unit_of_work():
                db.session.connection().execute(lacking, rows)
            stored = select(Receipt).where(Receipt.id.in_(tokens)).execution_options(populate_existing=True)
            db.session.scalars(stored).all()

    def write(self, run: Run, total: int) -> bool:
        """Returns False if the message is no longer being sent."""
        run.state["after"] = max(self._ids)
        run.done = min(total, run.done + len(self._ids))
        with run.batch(run.done, total):
            if not _is_going(self._message) or self._message.round != self._round:
                return False
            lock(Receipt, self._ids)
            # Meanwhile another job may have written some, and people may have been erased or merged.
            left = select(Receipt.id, Receipt.participant_id).where(
                Receipt.id.in_(self._ids), Receipt.round < self._round
            )
            ids = {id_ for id_, person_id in db.session.execute(left) if person_id == self._ids[id_]}
            self._queue({key: status for key, status in self._statuses.items() if key[0] in ids})
            db.session.connection().execute(update(Receipt).where(Receipt.id.in_(ids)).values(round=self._round))
        return True

    def _queue(self, statuses: Mapping[tuple[int, str], SendStatus]) -> None:
        covered = (Delivery.round == self._round) | receipts.STATUS.in_(receipts.WAITING)
        theirs = receipts.with_mail(select(Delivery.receipt_id, Delivery.channel)).where(
            Delivery.receipt_id.in_(self._ids)
        )
        done = {(id_, channel) for id_, channel in db.session.execute(theirs.where(covered))}
        wanted = {
            key: status
            for key, status in statuses.items()
            if key not in done and (self._round == 1 or status is SendStatus.QUEUED)
        }
        mailed = [id_ for id_ in self._mails if (id_, EMAIL) in wanted]
        mail_ids = dict(zip(mailed, sorted(queueing.post_rows([self._mails[id_] for id_ in mailed])), strict=True))
        message = self._message
        shared = {"message_id": message.id, "round": self._round, "rank": message.rank, "queued_at": clock.now()}
        rows = [
            shared
            | {
                "receipt_id": id_,
                "channel": channel,
                "status": status,
                "mail_id": mail_ids.get(id_) if channel == EMAIL else None,
            }
            for (id_, channel), status in wanted.items()
        ]
        if rows:
            db.session.connection().execute(insert(Delivery), rows)
        if any(channel != EMAIL and status is SendStatus.QUEUED for (_id, channel), status in wanted.items()):
            phones.wake()
