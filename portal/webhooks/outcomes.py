"""Writes down how attempts went, when to try again, and what follows for the endpoint."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from typing import TYPE_CHECKING, Any, NamedTuple

from pydantic import BaseModel, Field
from sqlalchemy import bindparam, update

from portal.core import clock
from portal.core.db.database import db
from portal.core.db.prepared import Prepared
from portal.core.fields import tidy_text
from portal.webhooks.models import Delivery, DeliveryStatus, Endpoint, OffReason
from portal.webhooks.turning_off import turn_off

if TYPE_CHECKING:  # Pages read attempts, and a web worker has no use for the HTTP library.
    from portal.core.http.client import Answer

_DAY = timedelta(days=1)
# Together a little over a day.
GAPS = (
    *(timedelta(seconds=seconds) for seconds in (5, 30)),
    *(timedelta(minutes=minutes) for minutes in (2, 10, 30)),
    *(timedelta(hours=hours) for hours in (1, 2, 4, 7, 10)),
)
_ATTEMPTS_KEPT = 12
# A receiver that fails this many in a row is down, and is spared the rest of a long queue for a moment.
_DOWN_AFTER = 100
_REST = timedelta(seconds=5)
_UPDATE = Prepared(update(Delivery.table()).where(Delivery.table().c.id == bindparam("row")))


class Attempt(BaseModel):
    at: datetime
    signature: str = Field(description="The `webhook-signature` that was sent.")
    milliseconds: int
    response_status: int | None
    response_body: str = Field(description="Its first 2 kB.")
    error: str | None = Field(description="Why there is no answer.")


class Outcome(NamedTuple):
    delivery: Any  # A row with `id`, `failures` and `attempts`.
    at: datetime
    signature: str
    answer: "Answer"
    seconds: float

    @property
    def succeeded(self) -> bool:
        return 200 <= (self.answer.status or 0) < 300

    @property
    def is_gone(self) -> bool:
        return self.answer.status == HTTPStatus.GONE

    @property
    def ended_at(self) -> datetime:
        return self.at + timedelta(seconds=self.seconds)

    @property
    def not_before(self) -> datetime | None:
        return None if self.succeeded else asked_to_wait_until(self.answer.retry_after, self.ended_at)

    def as_attempt(self) -> Attempt:
        return Attempt(
            at=self.at,
            signature=self.signature,
            milliseconds=round(self.seconds * 1000),
            response_status=self.answer.status,
            response_body=tidy_text(self.answer.body),
            error=self.answer.error,
        )


def record_outcomes(endpoint: Endpoint, outcomes: Sequence[Outcome]) -> None:
    now = clock.now()
    rows = [_changes(outcome, now) for outcome in outcomes]  # Before the first write takes the lock.
    failing_since = None if any(outcome.succeeded for outcome in outcomes) else endpoint.failing_since or now
    if any(outcome.is_gone for outcome in outcomes):
        turn_off(endpoint, OffReason.GONE)
    elif failing_since and now - failing_since >= _DAY:
        turn_off(endpoint, OffReason.FAILING)
    pauses = [until for outcome in outcomes if (until := outcome.not_before)]
    if failing_since and len(outcomes) >= _DOWN_AFTER:
        pauses.append(now + _REST)
    if pauses or failing_since != endpoint.failing_since:
        health = {"failing_since": failing_since, "resting_until": max(pauses, default=None)}
        unchanged = update(Endpoint).where(Endpoint.id == endpoint.id, Endpoint.url == endpoint.url)
        db.session.connection().execute(unchanged.values(**health, updated_at=Endpoint.updated_at))
    _UPDATE.write(rows)


def _changes(outcome: Outcome, now: datetime) -> dict[str, Any]:
    status, failures, next_attempt_at = DeliveryStatus.DELIVERED, outcome.delivery.failures, None
    if not outcome.succeeded:
        failures += 1
        next_attempt_at = next_attempt(failures, outcome.ended_at, outcome.not_before)
        status = DeliveryStatus.PENDING if next_attempt_at else DeliveryStatus.FAILED
    attempts = [*(outcome.delivery.attempts or ()), outcome.as_attempt().model_dump(mode="json")]
    return {
        "row": outcome.delivery.id,
        "status": status,
        "failures": failures,
        "next_attempt_at": next_attempt_at,
        "attempts": attempts[-_ATTEMPTS_KEPT:],
        "updated_at": now,
    }


def next_attempt(failures: int, now: datetime, not_before: datetime | None) -> datetime | None:
    """Returns when to try again, or None once it is given up."""
    return max(now + GAPS[failures - 1], not_before or now) if failures <= len(GAPS) else None


def asked_to_wait_until(retry_after: str | None, now: datetime) -> datetime | None:
    """Reads a `Retry-After`, in seconds or as a date. It counts for a day at most."""
    text = (retry_after or "").strip()
    if text.isascii() and text.isdigit():
        return now + timedelta(seconds=min(float(text), _DAY.total_seconds()))
    with suppress(ValueError, OverflowError):
        named = parsedate_to_datetime(text)
        return min(named.replace(tzinfo=named.tzinfo or UTC), now + _DAY).astimezone(UTC)
    return None
