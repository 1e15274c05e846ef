"""What has been deleted, for programs that keep a copy of a list and ask only for what changed."""

from sqlalchemy import Index
from sqlalchemy.orm import Mapped

from portal.core.database import db
from portal.festivals.records import FestivalRecord, before_deleting


class Deletion(FestivalRecord):
    __tablename__ = "deletions"
    __table_args__ = (Index(None, "festival_id", "updated_at"),)

    resource: Mapped[str]
    resource_id: Mapped[int]


def note_deletions(model: type[FestivalRecord], resource: str) -> None:
    @before_deleting(model)
    def note(record: FestivalRecord) -> None:
        db.session.add(Deletion(festival_id=record.festival_id, resource=resource, resource_id=record.id))
