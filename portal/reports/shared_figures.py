"""Lets all viewers share figures that were just worked out, so that more screens cost no more."""

import time
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime, timedelta
from typing import TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from portal.core.redis import current_redis
from portal.festivals.models import Festival

_KEPT_FOR_ITS_COST_TIMES = 100  # So that working them out takes about a hundredth of one core.


class SharedFigures(BaseModel):
    model_config = ConfigDict(defer_build=True)

    at: datetime


S = TypeVar("S", bound=SharedFigures)


def shared(
    shape: type[S],
    festival: Festival,
    now: datetime,
    longest: timedelta,
    work_out: Callable[[], S],
    of: int | None = None,
) -> S:
    """Shares figures between viewers for a while.

    What is cheap is hardly kept, so a small festival sees every change at once. Without Redis nothing is. `of` is
    the id of the sub-event that they are narrowed down to.
    """
    redis, today = current_redis(), festival.calendar.day_of(now)
    key = f"stagedoor:figures:{shape.__name__}:{festival.id}:{festival.setup_stamp}:{today}:{of or 0}"
    # One viewer takes the turn to work them out. Meanwhile the others get the last ones, and do not all start too.
    turn = f"{key}:turn"
    has_turn = redis.attempt(lambda client: bool(client.set(turn, 1, nx=True, px=longest)), otherwise=True)
    if not has_turn and (stored := redis.attempt(lambda client: client.get(key), otherwise=None)):
        with suppress(ValidationError):  # Another release wrote it.
            figures = shape.model_validate_json(stored)
            if abs(now - figures.at) < longest:
                return figures
    started = time.perf_counter()
    figures = work_out()
    kept = min(longest / 2, timedelta(seconds=(time.perf_counter() - started) * _KEPT_FOR_ITS_COST_TIMES))
    redis.attempt(lambda client: client.set(key, figures.model_dump_json(), px=longest), otherwise=None)
    redis.attempt(lambda client: client.set(turn, 1, px=kept), otherwise=None)
    return figures
