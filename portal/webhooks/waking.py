"""Asks RQ to start an endpoint's sender. Redis carries only the endpoint's id, so it can lose nothing."""

import time
from datetime import datetime

from sqlalchemy import ColumnElement, and_, exists, or_, select

from portal.core import clock
from portal.core.db.database import db
from portal.core.outbox.models import Lane
from portal.core.outbox.sending import queue_of
from portal.core.redis import current_redis
from portal.festivals.models import Festival
from portal.webhooks.models import Delivery, Endpoint

LINGER_SECONDS = 6  # How long a sender with nothing to do looks out for more.
_SENDER = "portal.webhooks.sender.start"
_woken_at: dict[int, float] = {}


def wake(endpoint_id: int) -> None:
    _woken_at[endpoint_id] = time.monotonic()
    current_redis().attempt(
        lambda client: queue_of(Lane.SHORT, client).enqueue_call(
            _SENDER, (endpoint_id,), ttl=60, result_ttl=0, failure_ttl=3600, at_front=True
        ),
        otherwise=None,
    )


def nudge(endpoint_id: int) -> None:
    """Wakes a sender after a commit with events.

    One that was woken a moment ago finds them, so most scans skip Redis.
    """
    if endpoint_id not in _woken_at or time.monotonic() - _woken_at[endpoint_id] > LINGER_SECONDS / 2:
        wake(endpoint_id)


def wake_those_due() -> None:
    """Wakes the sender for each endpoint with a delivery that is due.

    That covers retries, and whatever Redis lost or a dead worker left.
    """
    now = clock.now()
    due = exists().where(Delivery.endpoint_id == Endpoint.id, Delivery.next_attempt_at <= now)
    for endpoint_id in db.session.scalars(select(Endpoint.id).where(takes_deliveries(now), is_free(now), due)).all():
        wake(endpoint_id)


def takes_deliveries(now: datetime) -> ColumnElement[bool]:
    return and_(
        Endpoint.is_active,
        Endpoint.deleted_at.is_(None),
        or_(Endpoint.resting_until.is_(None), Endpoint.resting_until <= now),
        exists().where(Festival.id == Endpoint.festival_id, Festival.deleted_at.is_(None)),
    )


def is_free(now: datetime) -> ColumnElement[bool]:
    return or_(Endpoint.leased_until.is_(None), Endpoint.leased_until < now)
