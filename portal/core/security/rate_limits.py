"""Limits on how often something may be tried, counted in Redis for all workers. With Redis down, all is allowed."""

import math
from collections.abc import Mapping

from portal.core.i18n.translation import _
from portal.core.problems import Problem
from portal.core.redis import current_redis
from portal.core.security.keys import fingerprint

# A fixed window for each key, all in one round trip: a scan has two limits, and a trip is a tenth of its time.
# Takes the window, how many to count (1 or 0) and each key's limit. Returns the milliseconds to wait.
_SCRIPT = """
for n, key in ipairs(KEYS) do
  if tonumber(redis.call('GET', key) or 0) >= tonumber(ARGV[n + 2]) then return math.max(1, redis.call('PTTL', key)) end
end
for _, key in ipairs(KEYS) do
  if ARGV[2] == '1' and redis.call('INCR', key) == 1 then redis.call('EXPIRE', key, ARGV[1]) end
end
return 0
"""


def count_attempt(limits: Mapping[str, int], seconds: int = 60) -> None:
    """Takes the limit for each who or what, where 0 is none. Counts one for all, or raises a 429 if any is spent."""
    _refuse_if_spent(limits, seconds, count=1)


def check_attempts(limits: Mapping[str, int]) -> None:
    """Raises a 429 if a limit is spent, without counting. For limits on failures."""
    _refuse_if_spent(limits, 0, count=0)


def _refuse_if_spent(limits: Mapping[str, int], seconds: int, count: int) -> None:
    keyed = {f"stagedoor:limit:{fingerprint(who).hex()}": limit for who, limit in limits.items() if limit}
    if not keyed:
        return
    arguments: list[str | int] = [*keyed, seconds, count, *keyed.values()]
    if waiting := current_redis().command("EVAL", _SCRIPT, len(keyed), *arguments):
        wait = math.ceil(int(waiting) / 1000)
        message = _("Too many attempts. Try again in %(seconds)s seconds.", seconds=wait)
        raise Problem(429, "rate_limited", message, retry_after=wait)
