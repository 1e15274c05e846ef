"""Reading the scan log."""

from collections.abc import Sequence

from sqlalchemy import Select, select

from portal.core.database import db
from portal.core.fields import Fields, Id
from portal.core.paging import Orders, Page, Paging, paginate
from portal.core.problems import not_found
from portal.engine.words import Reason, Result
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.scanning.models import Checkpoint, Scan

ORDERS: Orders = {"id": Scan.id, "timestamp": Scan.scanned_at, "scanned_at": Scan.scanned_at}


class ScanFilter(Fields):
    checkpoint_id: Id | None = None
    participant_id: Id | None = None
    result: Result | None = None
    reason: Reason | None = None


class ScanQuery(ScanFilter, Paging):
    pass


def matching(festival: Festival, wanted: ScanFilter) -> Select[Scan]:
    equal = wanted.model_dump(include=set(ScanFilter.model_fields), exclude_none=True)
    return select(Scan).filter_by(festival_id=festival.id, **equal)


def find_scans(festival: Festival, query: ScanQuery) -> Page[Scan]:
    return paginate(matching(festival, query), query, ORDERS, default_sort="-scanned_at")


def get_scan(festival: Festival, scan_id: int) -> Scan:
    if scan := db.session.scalar(select(Scan).filter_by(festival_id=festival.id, id=scan_id)):
        return scan
    raise not_found()


def names_in(scans: Sequence[Scan]) -> tuple[dict[int, Participant], dict[int, str]]:
    """The people and the checkpoints' names that the scans refer to, deleted ones too."""
    people = select(Participant).where(Participant.id.in_({scan.participant_id for scan in scans}))
    places = select(Checkpoint.id, Checkpoint.name).where(Checkpoint.id.in_({scan.checkpoint_id for scan in scans}))
    return {person.id: person for person in db.session.scalars(people)}, dict(db.session.execute(places).all())


def latest(festival: Festival, wanted: ScanFilter, limit: int) -> Select[Scan]:
    return matching(festival, wanted).order_by(Scan.scanned_at.desc(), Scan.id.desc()).limit(limit)
