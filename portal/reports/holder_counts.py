"""Counts over everyone's entitlements, kept until somebody changes. They are never out of date."""

from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta

from pydantic import BaseModel, ConfigDict, ValidationError

from portal.core.redis import current_redis
from portal.entitlements import listing
from portal.festivals.models import Festival
from portal.offline import changes

_KEPT_FOR = timedelta(hours=1)


class _Kept(BaseModel):
    model_config = ConfigDict(defer_build=True)

    cursor: str
    counts: dict[int, int]


def holders_by_item(festival: Festival) -> dict[int, int]:
    return until_someone_changes("holders-by-item", festival, lambda: listing.holders_by_item(festival))


def holders_by_rule(festival: Festival) -> dict[int, int]:
    return until_someone_changes("holders-by-rule", festival, lambda: listing.holders_by_rule(festival))


def until_someone_changes(name: str, festival: Festival, count: Callable[[], dict[int, int]]) -> dict[int, int]:
    """Keeps counts that read only the set-up, people and their entitlements. Without Redis nothing is kept."""
    redis, key, counts = current_redis(), f"stagedoor:figures:{name}:{festival.id}", None
    now = changes.cursor_now(festival.setup_stamp)
    if stored := redis.attempt(lambda client: client.get(key), otherwise=None):
        with suppress(ValidationError):  # Another release wrote it.
            kept = _Kept.model_validate_json(stored)
            counts = None if changes.has_anyone_changed(kept.cursor, now, festival.id) else kept.counts
    kept = _Kept(cursor=str(now), counts=count() if counts is None else counts)
    redis.attempt(lambda client: client.set(key, kept.model_dump_json(), px=_KEPT_FOR), otherwise=None)
    return kept.counts
