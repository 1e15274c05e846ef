"""When to try a delivery again."""

from contextlib import suppress
from datetime import UTC, datetime, timedelta
from email.utils import parsedate_to_datetime

DAY = timedelta(days=1)
# Together a little over a day.
GAPS = (
    *(timedelta(seconds=seconds) for seconds in (5, 30)),
    *(timedelta(minutes=minutes) for minutes in (2, 10, 30)),
    *(timedelta(hours=hours) for hours in (1, 2, 4, 7, 10)),
)


def next_attempt(failures: int, now: datetime, not_before: datetime | None) -> datetime | None:
    """None once it is given up."""
    return max(now + GAPS[failures - 1], not_before or now) if failures <= len(GAPS) else None


def asked_to_wait_until(retry_after: str | None, now: datetime) -> datetime | None:
    """Reads a `Retry-After`, in seconds or as a date. It counts for a day at most."""
    text = (retry_after or "").strip()
    if text.isascii() and text.isdigit():
        return now + timedelta(seconds=min(float(text), DAY.total_seconds()))
    with suppress(ValueError, OverflowError):
        named = parsedate_to_datetime(text)
        return min(named.replace(tzinfo=named.tzinfo or UTC), now + DAY).astimezone(UTC)
    return None
