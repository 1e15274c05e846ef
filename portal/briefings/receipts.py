"""Who has a briefing, and whether it was sent, opened and downloaded."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum, auto
from typing import Any

from sqlalchemy import Enum, Row, Select, case, func, select, type_coerce, update

from portal.briefings.models import Briefing, BriefingReceipt
from portal.core import clock
from portal.core.db.database import db
from portal.core.db.paging import Page, Paging, paginate
from portal.core.events import Event, emit
from portal.core.fields import Id
from portal.core.mail import queueing
from portal.core.mail.models import Mail, MailStatus
from portal.core.problems import not_found
from portal.participants import lifecycle
from portal.participants.lifecycle import Merge
from portal.participants.models import Participant


class BriefingReceiptStatus(StrEnum):
    """How far it has got. It is on the person's page in every case."""

    QUEUED = auto()
    SENT = auto()
    OPENED = auto()
    DOWNLOADED = auto()
    FAILED = auto()
    NO_ADDRESS = auto()
    NOT_MAILED = auto()  # There is no mail server.


STATUS = type_coerce(
    case(
        (BriefingReceipt.downloaded_at.is_not(None), "downloaded"),
        (BriefingReceipt.opened_at.is_not(None), "opened"),
        (BriefingReceipt.mail_id.is_(None), "no_address"),
        (Mail.status == MailStatus.SENT, "sent"),
        (Mail.status == MailStatus.FAILED, "failed"),
        (Mail.status.in_([MailStatus.QUEUED, MailStatus.HELD]), "queued"),
        else_="not_mailed",
    ),
    Enum(BriefingReceiptStatus, native_enum=False, values_callable=lambda kinds: [each.value for each in kinds]),
)


class BriefingReceiptQuery(Paging):
    participant_id: Id | None = None
    status: BriefingReceiptStatus | None = None
    opened: bool | None = None


@dataclass(frozen=True)
class BriefingCounts:
    """`sent` counts the mails that the mail server took. Whoever has downloaded it has also opened it."""

    people: int = 0
    sent: int = 0
    opened: int = 0
    downloaded: int = 0
    queued: int = 0
    failed: int = 0
    no_address: int = 0


def matching(festival_id: int, briefing_id: int | None, wanted: BriefingReceiptQuery) -> Select[BriefingReceipt]:
    query = BriefingReceipt.of(festival_id).join(Participant).outerjoin(Mail, Mail.id == BriefingReceipt.mail_id)
    given = (
        (BriefingReceipt.briefing_id, briefing_id),
        (BriefingReceipt.participant_id, wanted.participant_id),
        (STATUS, wanted.status),
        (BriefingReceipt.opened_at.is_not(None), wanted.opened),
    )
    return query.where(*(column == value for column, value in given if value is not None))


def find(briefing: Briefing, wanted: BriefingReceiptQuery) -> Page[Row[Any]]:
    query = matching(briefing.festival_id, briefing.id, wanted)
    orders = {"id": BriefingReceipt.id, "name": Participant.sort_name, "opened_at": BriefingReceipt.opened_at}
    page = paginate(query, wanted, orders, "name")
    person = (Participant.name, Participant.affiliation, Participant.deleted_at)
    told = (*BriefingReceipt.table().c, *person, STATUS.label("status"), Mail.sent_at, Mail.error)
    shown = query.with_only_columns(*told).where(BriefingReceipt.id.in_([each.id for each in page.rows]))
    rows = {row.id: row for row in db.session.execute(shown)}
    return Page([rows[each.id] for each in page.rows if each.id in rows], page.total, page.number, page.size)


def counts_of(briefing_ids: Collection[int]) -> dict[int, BriefingCounts]:
    counted = select(
        BriefingReceipt.briefing_id,
        func.count(),
        func.count().filter(Mail.status == MailStatus.SENT),
        func.count(BriefingReceipt.opened_at),
        func.count(BriefingReceipt.downloaded_at),
        *(func.count().filter(STATUS.in_([status])) for status in ("queued", "failed", "no_address")),
    ).outerjoin(Mail, Mail.id == BriefingReceipt.mail_id)
    rows: Iterable[Sequence[Any]] = db.session.execute(
        counted.where(BriefingReceipt.briefing_id.in_(briefing_ids)).group_by(BriefingReceipt.briefing_id)
    )
    return dict.fromkeys(briefing_ids, BriefingCounts()) | {row[0]: BriefingCounts(*row[1:]) for row in rows}


def of_person(person: Participant) -> Sequence[tuple[Briefing, BriefingReceipt]]:
    """Returns someone's briefings, the newest first. One who is blocked has none."""
    theirs = select(Briefing, BriefingReceipt).join(BriefingReceipt).where(BriefingReceipt.participant_id == person.id)
    rows = db.session.execute(theirs.where(Briefing.deleted_at.is_(None)).order_by(BriefingReceipt.id.desc()))
    return [(row[0], row[1]) for row in rows] if person.is_admitted else []


def get_own(person: Participant, briefing_id: int) -> tuple[Briefing, BriefingReceipt]:
    for briefing, receipt in of_person(person):
        if briefing.id == briefing_id:
            return briefing, receipt
    raise not_found()


def note_opened(receipt: BriefingReceipt) -> None:
    _note_first(receipt, "opened_at", Event.BRIEFING_OPENED)


def note_downloaded(receipt: BriefingReceipt) -> None:
    note_opened(receipt)
    _note_first(receipt, "downloaded_at", Event.BRIEFING_DOWNLOADED)


def _note_first(receipt: BriefingReceipt, column: str, event: Event) -> None:
    if getattr(receipt, column) is None:
        first = update(BriefingReceipt).filter_by(id=receipt.id, **{column: None}).values({column: clock.now()})
        if db.session.connection().execute(first).rowcount:
            emit(receipt.festival_id, event, [receipt.id])


def join(merge: Merge) -> None:
    """Gives the survivor the briefings of both, each mailed once. What either opened or downloaded stays so."""
    both = db.session.scalars(select(BriefingReceipt).where(BriefingReceipt.participant_id.in_(merge.ids))).all()
    own = {each.briefing_id: each for each in both if each.participant_id == merge.survivor.id}
    for other in both:
        if (kept := own.get(other.briefing_id, other)) is not other:
            if kept.mail_id and other.mail_id:
                queueing.cancel([other.mail_id])
            kept.opened_at, kept.mail_id = kept.opened_at or other.opened_at, kept.mail_id or other.mail_id
            kept.downloaded_at = kept.downloaded_at or other.downloaded_at
    lifecycle.move_rows(merge, BriefingReceipt, one_for_each=["briefing_id"])
