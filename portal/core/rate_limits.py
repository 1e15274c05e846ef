"""Limits on how often something may be tried, counted in Redis for all workers. With Redis down, all is allowed."""

import math
import time
from functools import lru_cache

from limits import RateLimitItemPerSecond
from limits.storage import RedisStorage
from limits.strategies import FixedWindowRateLimiter
from redis import Redis

from portal.core.keys import fingerprint
from portal.core.problems import Problem
from portal.core.redis import current_link
from portal.core.translation import _


def count_attempt(who: str, limit: int, seconds: int = 60) -> None:
    """Counts one, and raises a 429 past the limit. A limit of 0 is none."""
    if limit:
        _refuse_if_spent(who, limit, seconds, count=True)


def check_attempts(who: str, limit: int, seconds: int = 60) -> None:
    """Raises a 429 if the limit is spent, without counting. For limits on failures."""
    _refuse_if_spent(who, limit, seconds, count=False)


def _refuse_if_spent(who: str, limit: int, seconds: int, count: bool) -> None:
    allowance, key = RateLimitItemPerSecond(limit, seconds), fingerprint(who).hex()

    def seconds_to_wait(client: Redis) -> int:
        limiter = _limiter(client)
        if limiter.hit(allowance, key) if count else limiter.test(allowance, key):
            return 0
        return max(1, math.ceil(limiter.get_window_stats(allowance, key).reset_time - time.time()))

    if wait := current_link().attempt(seconds_to_wait, otherwise=0):
        message = _("Too many attempts. Try again in %(seconds)s seconds.", seconds=wait)
        raise Problem(429, "rate_limited", message, retry_after=wait)


@lru_cache(maxsize=1)
def _limiter(client: Redis) -> FixedWindowRateLimiter:
    return FixedWindowRateLimiter(RedisStorage("redis://", connection_pool=client.connection_pool))
