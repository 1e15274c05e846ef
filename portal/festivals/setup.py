"""A festival's set-up (zones, items, rules, checkpoints) changes seldom and is read by every scan, so it is cached."""

from collections.abc import Callable
from functools import lru_cache, wraps
from itertools import chain
from typing import Any, TypeVar

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from portal.core.db.database import db
from portal.festivals.models import Festival, new_stamp
from portal.festivals.records import FestivalRecord

T = TypeVar("T")


class Setup(FestivalRecord):
    """Changing one of these through the ORM gives its festival a new `setup_stamp`."""

    __abstract__ = True
    restamps = True


def restamp(session: Session, *_: Any) -> None:
    """Gives a festival a new set-up stamp when its set-up changes, which ends what processes have cached of it."""
    changed = chain(session.new, session.dirty, session.deleted)
    for festival_id in sorted({record.festival_id for record in changed if isinstance(record, Setup)}):
        session.execute(update(Festival).where(Festival.id == festival_id).values(setup_stamp=new_stamp()))


def cached_with_setup(load: Callable[[Festival], T]) -> Callable[[Festival], T]:
    """Keeps what `load` returns until the set-up changes. It is shared by threads, so it must hold no ORM object."""

    @lru_cache(maxsize=16)
    def load_once(festival_id: int, stamp: str) -> T:
        return load(db.session.get_one(Festival, festival_id))

    @wraps(load)
    def cached(festival: Festival) -> T:
        return load_once(festival.id, festival.setup_stamp)

    return cached


def reload(festival_id: int) -> Festival:
    """Returns the festival as it is committed now, for long work that must notice a changed set-up."""
    query = select(Festival).where(Festival.id == festival_id)
    return db.session.scalars(query.execution_options(populate_existing=True)).one()
