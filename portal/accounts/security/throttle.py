"""Limits on guesses and on mail. They are counted in the database, so they hold when Redis is down or emptied.

A count must outlast the refusal that follows it, so these functions commit. Call them before writing or locking.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta
from typing import NamedTuple

from sqlalchemy import delete, select, update

from portal.accounts.security.models import AttemptCount
from portal.core import clock
from portal.core.db import work
from portal.core.db.database import db, upsert
from portal.core.i18n.translation import ngettext
from portal.core.problems import Problem
from portal.core.security.clients import limits_on
from portal.core.security.keys import fingerprint


class Limit(NamedTuple):
    what: str
    most: int
    minutes: int

    @property
    def key(self) -> str:
        return fingerprint(f"{self.minutes}:{self.what}").hex()


def count(*limits: Limit) -> None:
    """Counts one for each, or raises a 429 and counts nothing."""
    now = clock.now()
    _refuse_beyond(limits, adding=1)  # By reading alone, so that a flood does not keep gates from the write lock.
    with work.unit_of_work():
        db.session.execute(delete(AttemptCount).where(AttemptCount.ends_at <= now))
    with work.unit_of_work():
        for limit in sorted(limits):
            first = upsert(AttemptCount.table()).values(
                key=limit.key, used=1, ends_at=now + timedelta(minutes=limit.minutes)
            )
            more = {"used": AttemptCount.used + 1}
            db.session.execute(first.on_conflict_do_update(index_elements=["key"], set_=more))
        _refuse_beyond(limits, adding=0)


@contextmanager
def guessing(*limits: Limit) -> Iterator[None]:
    """Counts the block as a guess.

    Only a block that raises stays counted. It is counted first, so that guesses made at once gain nothing.
    """
    count(*limits)
    yield
    with work.unit_of_work():
        for limit in sorted(limits):
            counted = update(AttemptCount).where(AttemptCount.key == limit.key, AttemptCount.used > 0)
            db.session.execute(counted.values(used=AttemptCount.used - 1))


def forget(*limits: Limit) -> None:
    """Clears these counts. Unlike counting, this does not commit."""
    for limit in sorted(limits):
        db.session.execute(delete(AttemptCount).filter_by(key=limit.key))


def by_client(what: str, client: str, a_browser: int, an_address: int, minutes: int) -> list[Limit]:
    return [Limit(key, most, minutes) for key, most in limits_on(what, client, a_browser, an_address).items()]


def used(limit: Limit) -> int:
    running = select(AttemptCount.used).where(AttemptCount.key == limit.key, AttemptCount.ends_at > clock.now())
    return db.session.scalar(running) or 0


def rewrite(limit: Limit) -> None:
    """Writes a count without raising it, so that a transaction with nothing to store takes as long as one that has."""
    for step in (1, -1):
        db.session.execute(update(AttemptCount).filter_by(key=limit.key).values(used=AttemptCount.used + step))


def _refuse_beyond(limits: Sequence[Limit], adding: int) -> None:
    now, most = clock.now(), {limit.key: limit.most for limit in limits}
    running = select(AttemptCount.table()).where(AttemptCount.key.in_(most), AttemptCount.ends_at > now)
    if ends := [row.ends_at for row in db.session.execute(running) if row.used + adding > most[row.key]]:
        seconds = math.ceil((max(ends) - now).total_seconds())
        message = ngettext(
            "Too many attempts. Try again in %(num)s minute.",
            "Too many attempts. Try again in %(num)s minutes.",
            math.ceil(seconds / 60),
        )
        raise Problem(429, "rate_limited", message, retry_after=seconds)
