"""Puts mail in the log, and on its way if there is an SMTP server."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

from sqlalchemy import Select, bindparam, insert, select, update

from portal.core import clock
from portal.core.db.database import db
from portal.core.i18n.languages import current_language
from portal.core.i18n.translation import _
from portal.core.mail import delivery
from portal.core.mail.letters import Letter
from portal.core.mail.models import Mail, MailServer, MailStatus, Rank
from portal.core.problems import conflict
from portal.core.settings import current_settings

Ids = Collection[int] | Select[Any]


class Envelope(NamedTuple):
    recipient: str
    letter: Letter
    participant_id: int | None = None
    account_id: int | None = None


def can_send() -> bool:
    return current_settings().smtp_url is not None


def post(festival_id: int | None, envelopes: Sequence[Envelope]) -> list[int]:
    """Returns the mails' ids, in no certain order."""
    return post_rows(rows_for(festival_id, envelopes))


def rows_for(festival_id: int | None, envelopes: Sequence[Envelope], rank: Rank | None = None) -> list[dict[str, Any]]:
    """Does the slow part of posting, for whoever has many mails and can do it before taking a lock."""
    shared = {
        "festival_id": festival_id,
        "status": MailStatus.QUEUED if can_send() else MailStatus.KEPT,
        "rank": Rank.ACCOUNT if festival_id is None else rank or _rank_among(len(envelopes)),
        "language": current_language(),
    }
    return [
        shared | _columns(each) | {"participant_id": each.participant_id, "account_id": each.account_id}
        for each in envelopes
    ]


def post_rows(rows: Sequence[dict[str, Any]]) -> list[int]:
    if not rows:
        return []
    db.session.flush()
    ids = list(db.session.connection().scalars(insert(Mail).returning(Mail.id), rows))
    if can_send():
        delivery.wake()
    return ids


def post_for_people(rows: Sequence[dict[str, Any]]) -> dict[int, int]:
    """As `post_rows`, for one mail to each of some participants. Returns the mails' ids by participant."""
    posted = select(Mail.participant_id, Mail.id).where(Mail.id.in_(post_rows(rows)))
    return {participant_id: id_ for participant_id, id_ in db.session.execute(posted) if participant_id}


def hold(mail_ids: Ids) -> None:
    """Keeps those of the mails that still wait from going, until they are released. Up to four may be on their way."""
    _move(mail_ids, [MailStatus.QUEUED], MailStatus.HELD)


def release(mail_ids: Ids) -> None:
    if _move(mail_ids, [MailStatus.HELD], MailStatus.QUEUED, resent_at=clock.now()):
        delivery.wake()


def cancel(mail_ids: Ids) -> None:
    _move(mail_ids, [MailStatus.QUEUED, MailStatus.HELD], MailStatus.CANCELLED)


def _move(mail_ids: Ids, before: Sequence[MailStatus], after: MailStatus, **values: Any) -> int:
    moved = update(Mail).where(Mail.id.in_(mail_ids), Mail.status.in_(before)).values(status=after, **values)
    return db.session.connection().execute(moved).rowcount


def need_server() -> None:
    if not can_send():
        raise conflict("no_mail_server", _("No mail server is set up, so this cannot be sent. Copy its link instead."))


def post_again(envelopes: Mapping[int, Envelope], only_if_failed: bool = False) -> None:
    """Queues mails anew, by id. It ends a pause, since whoever asks may have mended its cause."""
    if not envelopes:
        return
    rows = [_columns(envelope) | {"mail_id": mail_id} for mail_id, envelope in envelopes.items()]
    fresh = {"attempts": 0, "error": None, "sent_at": None, "retry_at": None, "was_cut_off": False}
    queued = {"status": MailStatus.QUEUED, "resent_at": clock.now(), "language": current_language()}
    again = update(Mail).where(Mail.id == bindparam("mail_id")).values(**fresh, **queued, rank=_rank_among(len(rows)))
    connection = db.session.connection()
    connection.execute(update(MailServer).where(~MailServer.is_throttling).values(paused_until=None))
    connection.execute(again.where(Mail.status == MailStatus.FAILED) if only_if_failed else again, rows)
    delivery.wake()


def _rank_among(count: int) -> Rank:
    return Rank.SINGLE if count == 1 else Rank.BULK


def _columns(envelope: Envelope) -> dict[str, Any]:
    letter = envelope.letter
    return {"recipient": envelope.recipient, "subject": letter.subject, "sealed_letter": letter.sealed()}
