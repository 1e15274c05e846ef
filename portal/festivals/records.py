"""What belongs to a festival. Every lookup starts from one, so nothing of another can be reached."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from operator import itemgetter
from typing import Any, ClassVar, Generic, Self, TypeVar

from sqlalchemy import ColumnElement, Connection, ForeignKey, Index, Select, insert, inspect, select, update
from sqlalchemy.orm import Mapped, Session, mapped_column

from portal.core import audit, clock, wiring
from portal.core.audit.tables import NotAudited
from portal.core.db import work
from portal.core.db.database import Record, batches, db
from portal.core.db.locks import has_written, lock, lock_against_deletion, lock_to_delete
from portal.core.db.races import Overtaken
from portal.core.i18n.translation import _
from portal.core.problems import conflict, invalid, not_found
from portal.core.wiring import Declaration
from portal.festivals.models import Festival, new_stamp


class SoftDeleted:
    """For records that the scan log refers to: deleting one only hides it."""

    deleted_at: Mapped[datetime | None] = mapped_column(sort_order=2)


class FestivalRecord(Record):
    __abstract__ = True
    restamps: ClassVar[bool] = False
    api_path: ClassVar[str | None] = None  # Its collection in the API, under which its deletion is listed.

    festival_id: Mapped[int] = mapped_column(ForeignKey("festivals.id"), sort_order=-1)

    @classmethod
    def of(cls, festival_id: int) -> Select[Self]:
        query = select(cls).where(cls.festival_id == festival_id)
        return query.where(cls.deleted_at.is_(None)) if issubclass(cls, SoftDeleted) else query

    @classmethod
    def all_of(cls, festival_id: int, *order: Any) -> Sequence[Self]:
        return db.session.scalars(cls.of(festival_id).order_by(*order, cls.id)).all()

    @classmethod
    def find(cls, festival_id: int, record_id: int) -> Self | None:
        return db.session.scalar(cls.of(festival_id).where(cls.id == record_id))

    @classmethod
    def get(cls, festival_id: int, record_id: int) -> Self:
        if record := cls.find(festival_id, record_id):
            return record
        raise not_found()

    @classmethod
    def get_locked(cls, festival_id: int, record_id: int) -> Self:
        """Locks and gets a record, so that a change to it does not undo another made at the same moment."""
        lock(Festival, [festival_id], shared=not cls.restamps)
        lock(cls, [record_id])
        return cls.get(festival_id, record_id)

    @classmethod
    def get_to_delete(cls, festival_id: int, record_id: int) -> Self:
        """Locks and gets a record, so that nothing comes to refer to it while its use is being checked."""
        lock(Festival, [festival_id], shared=not cls.restamps)
        lock_to_delete(cls, [record_id])
        return cls.get(festival_id, record_id)

    @classmethod
    def referenced(cls, festival_id: int, record_id: int, field: str) -> Self:
        """Gets the record whose id a form or a body names, or refuses that field."""
        return cls.all_referenced(festival_id, [record_id], field)[0]

    @classmethod
    def all_referenced(cls, festival_id: int, record_ids: Iterable[int], field: str) -> list[Self]:
        ids = cls.checked_ids(festival_id, record_ids, field)
        return [record for batch in batches(ids) for record in db.session.scalars(select(cls).where(cls.id.in_(batch)))]

    @classmethod
    def checked_ids(cls, festival_id: int, record_ids: Iterable[int], field: str) -> list[int]:
        """Returns the ids without repeats, once each is known to be this festival's.

        This takes no lock. If the unit of work goes on to write, they are checked again under one before it commits.
        """
        ids = list(dict.fromkeys(record_ids))
        if missing := _missing(db.session(), cls, festival_id, ids):
            raise invalid(field, _("This festival has nothing of this kind with the id %(id)s.", id=min(missing)))
        if ids:
            work.last_step(_References).ids[cls, festival_id].update(ids)
        return ids


class _References:
    """The records that a unit of work has found to exist."""

    def __init__(self) -> None:
        self.ids: defaultdict[tuple[type[FestivalRecord], int], set[int]] = defaultdict(set)

    def finish(self) -> None:
        if not has_written():
            return
        for (model, festival_id), ids in self.ids.items():
            lock_against_deletion(model, ids)
            if gone := _missing(db.session(), model, festival_id, ids):
                with db.engine.connect() as outside:  # From there, what this unit of work has deleted still exists.
                    if _missing(outside, model, festival_id, gone):
                        raise Overtaken(f"A record in {model.__tablename__} was deleted meanwhile.")


def _missing(
    source: Session | Connection, model: type[FestivalRecord], festival_id: int, ids: Iterable[int]
) -> set[int]:
    existing, missing = model.of(festival_id).with_only_columns(model.id), set[int]()
    for batch in batches(ids):
        missing |= set(batch).difference(source.scalars(existing.where(model.id.in_(batch))))
    return missing


R = TypeVar("R", bound=FestivalRecord)


def touch_changed_owners(session: Session, *_: Any) -> None:
    """Sets `updated_at` on a record of which only the parts changed, such as a rule's criteria."""
    for record in session.dirty:
        if isinstance(record, FestivalRecord):
            state = inspect(record)
            if any(state.attrs[each.key].history.has_changes() for each in state.mapper.relationships):
                record.updated_at = clock.now()


def write(model: type[R], festival: Festival, existing: R | None, values: dict[str, Any]) -> R:
    """Sets the values on the existing record, or on a new one."""
    record = existing or model(festival_id=festival.id)
    with db.session.no_autoflush:
        for name, value in values.items():
            setattr(record, name, value)
    db.session.add(record)
    db.session.flush()
    return record


def add_many(model: type[Record], rows: Sequence[dict[str, Any]]) -> list[int]:
    """Adds records in bulk, logs them, and returns their ids in order. The ORM would take a statement for each."""
    if not rows:
        return []
    table = model.table()
    if issubclass(model, FestivalRecord) and model.restamps:
        stamped = update(Festival).where(Festival.id.in_({row["festival_id"] for row in rows}))
        db.session.execute(stamped.values(setup_stamp=new_stamp()))
    added = sorted(
        db.session.connection().execute(insert(table).returning(table), rows).mappings(), key=itemgetter("id")
    )
    audit.compared(table, ((None, dict(row)) for row in added))
    return [row["id"] for row in added]


def refuse_duplicate(
    model: type[R], festival: Festival, existing: R | None, field: str, *same: ColumnElement[bool]
) -> None:
    others = model.of(festival.id).where(*same, model.id != (existing.id if existing else 0))
    if db.session.scalar(others.limit(1)):
        raise conflict("already_exists", _("There is already one like this."), field)


@dataclass(frozen=True)
class DeleteCheck(Declaration, Generic[R]):
    """Refuses the deletion of a record that is in use, by raising a problem. All checks run before any `OnDelete`."""

    model: type[R]
    run: Callable[[R], None]


@dataclass(frozen=True)
class OnDelete(Declaration, Generic[R]):
    """Ends or removes what depends on a record that is being deleted."""

    model: type[R]
    run: Callable[[R], None]


class Deletion(FestivalRecord):
    """That a record was deleted, for programs that keep a copy of a list and ask only for what changed."""

    __tablename__ = "deletions"
    __table_args__ = (Index(None, "festival_id", "updated_at"),)
    __audit__ = NotAudited.DERIVED

    resource: Mapped[str]
    resource_id: Mapped[int]


def delete(record: FestivalRecord) -> None:
    """Deletes a record, unless a feature refuses. docs/wiring.md lists what happens for each kind of record."""
    if record.restamps:
        lock(Festival, [record.festival_id])
    lock_to_delete(type(record), [record.id])
    steps: list[DeleteCheck[Any] | OnDelete[Any]] = [*wiring.declared(DeleteCheck), *wiring.declared(OnDelete)]
    for step in steps:
        if step.model is type(record):
            step.run(record)
    if record.api_path:
        db.session.add(Deletion(festival_id=record.festival_id, resource=record.api_path, resource_id=record.id))
    if isinstance(record, SoftDeleted):
        record.deleted_at = clock.now()
    else:
        db.session.delete(record)
    db.session.flush()
