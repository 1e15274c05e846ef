"""The unit of work: one transaction for each request, command or batch of a job. Use cases never commit."""

import time
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeVar

from portal.core import wiring
from portal.core.db.database import batches, db
from portal.core.wiring import Declaration

T = TypeVar("T")

_GAP_SECONDS = 0.002


@dataclass(frozen=True)
class Evaluator(Declaration):
    """The one function that brings stale participants' entitlements up to date, before the commit.

    It takes the festival's id, the participants' ids and the items' ids, where None is all. It returns a job's id if
    the work goes on in the background.
    """

    run: Callable[[int, Collection[int] | None, Collection[int] | None], int | None]

    @property
    def key(self) -> Hashable:
        return "the evaluator"


class LastStep(Protocol):
    def finish(self) -> None: ...


S = TypeVar("S", bound=LastStep)


@dataclass
class _Pending:
    stale: dict[int, set[int] | None] = field(default_factory=dict)
    stale_items: dict[int, set[int] | None] = field(default_factory=dict)
    last_steps: dict[type[LastStep], Any] = field(default_factory=dict)
    after_commit: list[Callable[[], None]] = field(default_factory=list)


def _pending() -> _Pending:
    info = db.session().info
    pending: _Pending = info.get("pending") or info.setdefault("pending", _Pending())
    return pending


def mark_stale(festival_id: int, participant_ids: Iterable[int]) -> None:
    """Has these participants evaluated before the commit. Call it after changing a fact that rules read."""
    _pending().stale_items[festival_id] = None
    stale = _pending().stale.setdefault(festival_id, set())
    if stale is not None:
        stale.update(participant_ids)


def mark_everyone_stale(festival_id: int, item_ids: Iterable[int] | None = None) -> None:
    """Has everyone evaluated before the commit. Give the items if only their rules have changed."""
    pending = _pending()
    earlier = pending.stale_items.get(festival_id, set())
    pending.stale[festival_id] = None
    pending.stale_items[festival_id] = None if earlier is None or item_ids is None else earlier.union(item_ids)


def last_step(kind: type[S]) -> S:
    """Returns this unit of work's one object of a kind, whose `finish` runs just before the commit."""
    steps = _pending().last_steps
    step: S = steps[kind] if kind in steps else steps.setdefault(kind, kind())
    return step


def after_commit(action: Callable[[], None]) -> None:
    """Puts off what cannot be rolled back until after the commit. It must not fail, and must not use the database."""
    _pending().after_commit.append(action)


def settle() -> int | None:
    """Has the stale participants re-evaluated now, for a door that shows the outcome. Returns the job's id, if any."""
    db.session.flush()
    stale, job_id = _pending().stale, None
    while stale:
        festival_id, participant_ids = stale.popitem()
        item_ids = _pending().stale_items.pop(festival_id)
        if participant_ids is None or participant_ids:
            [evaluator] = wiring.declared(Evaluator)
            job_id = evaluator.run(festival_id, participant_ids, item_ids) or job_id
    return job_id


def commit() -> None:
    settle()
    for step in list(_pending().last_steps.values()):
        step.finish()
    db.session.commit()
    for action in db.session.info.pop("pending").after_commit:
        action()


def in_turns(things: Iterable[T], size: int) -> Iterator[list[T]]:
    """Yields the things in batches and commits between them, so that gates get their turn during a long request.

    Refuse all that can be refused first. Each batch must take its locks and read its records anew, and leave out what
    is done already: a request that is cut off or sent twice then ends as if it had run once.
    """
    for number, batch in enumerate(batches(things, size)):
        if number:
            commit()
            db.session.expire_all()
            let_others_in()
        yield batch


def let_others_in() -> None:
    """Gives a waiting scan the time to take the write lock. Call it between two commits."""
    time.sleep(_GAP_SECONDS)


def rollback() -> None:
    db.session.rollback()
    db.session.info.pop("pending", None)


@contextmanager
def unit_of_work() -> Iterator[None]:
    try:
        yield
        commit()
    except BaseException:
        rollback()
        raise
