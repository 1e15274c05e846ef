"""Sends one endpoint's deliveries. Each endpoint gets a thread in the worker, so a slow one holds up nothing else.

A lease in the database keeps it to one sender at a time. A delivery is marked only after its answer has come, so
whatever a dead worker had in flight is sent again once its lease has run out.
"""

import logging
import secrets
import threading
import time
from collections import deque
from collections.abc import Sequence
from datetime import datetime, timedelta
from statistics import median
from typing import Any

from flask import Flask, current_app
from sqlalchemy import ColumnElement, bindparam, select, update
from standardwebhooks import Webhook

from portal.core import clock
from portal.core.db import work
from portal.core.db.database import db
from portal.core.db.prepared import Prepared
from portal.core.http.client import Connection
from portal.core.settings import current_settings
from portal.scanning.models import Scan
from portal.webhooks import signing, waking
from portal.webhooks.models import Delivery, Endpoint
from portal.webhooks.outcomes import Outcome, record_outcomes

LEASE = timedelta(seconds=8)
_RENEW_SECONDS = 2
_POLL_SECONDS = 0.2
_ROUND_SECONDS = 1  # After this a round starts no more deliveries, and what it has done is written down.
_ROUND_SIZE = 200
_CONNECTIONS = 4
_FOR_EACH_CONNECTION = 50  # Fewer than this go one by one, and so arrive in order.
# A receiver that answers sooner is limited by our processor, not the network. More connections would only slow gates.
_QUICK_SECONDS = 0.005
_GATES_BUSY_FOR = timedelta(seconds=2)

_D = Delivery.table().c
_DUE = Prepared(
    select(_D.id, _D.message_id, _D.body, _D.failures, _D.attempts)
    .where(_D.endpoint_id == bindparam("endpoint_id"), _D.next_attempt_at <= bindparam("now"))
    .order_by(_D.next_attempt_at, _D.id)
    .limit(_ROUND_SIZE)
)

logger = logging.getLogger(__name__)


def start(endpoint_id: int) -> None:
    """Starts an endpoint's sender, as an RQ job. It returns at once, and leaves the worker free for the next."""
    app = current_app._get_current_object()  # type: ignore[attr-defined]
    threading.Thread(target=_send_in, args=(app, endpoint_id), name=f"webhook-{endpoint_id}", daemon=True).start()


def _send_in(app: Flask, endpoint_id: int) -> None:
    with app.app_context():
        try:
            Sender(endpoint_id).run(waking.LINGER_SECONDS)
        except Exception:
            logger.exception("The sender for webhook %s failed, and will be started again", endpoint_id)


class Sender:
    def __init__(self, endpoint_id: int) -> None:
        self._id, self._name, self._renewed_at = endpoint_id, secrets.token_hex(8), 0.0
        self._url, self._connections = "", list[Connection]()
        self._is_quick = True

    def run(self, linger_seconds: float = 0) -> None:
        """Sends until nothing has been due for `linger_seconds`."""
        now = clock.now()
        # Reading first spares the gates a write when another sender is at work.
        if not db.session.scalar(select(Endpoint.id).where(Endpoint.id == self._id, waking.is_free(now))):
            return
        if not self._set_lease(waking.is_free(now), now + LEASE):
            return
        busy_at = time.monotonic()
        try:
            while self._keep_lease():
                if self._send_a_round():
                    busy_at = time.monotonic()
                elif time.monotonic() - busy_at >= linger_seconds:
                    break
                else:
                    time.sleep(_POLL_SECONDS)
        finally:
            self._disconnect()
        self._set_lease(Endpoint.sender == self._name, None)

    def _send_a_round(self) -> bool:
        with work.unit_of_work():
            now = clock.now()
            due = _DUE.all({"endpoint_id": self._id, "now": now})
            ready = select(Endpoint).where(Endpoint.id == self._id, waking.takes_deliveries(now))
            endpoint = db.session.scalar(ready.execution_options(populate_existing=True)) if due else None
        if endpoint is None:
            return False
        started = time.monotonic()
        outcomes = self._post_all(endpoint, due)
        with work.unit_of_work():
            record_outcomes(endpoint, outcomes)
        self._is_quick = median(outcome.seconds for outcome in outcomes) < _QUICK_SECONDS
        if len(due) == _ROUND_SIZE and self._is_quick and _gates_are_busy(endpoint.festival_id):
            time.sleep(min(2 * (time.monotonic() - started), _ROUND_SECONDS))  # Two thirds of the time are theirs.
        elif len(outcomes) == len(due) < _ROUND_SIZE and len(due) > 1:
            time.sleep(_POLL_SECONDS)  # Events are streaming in. Let some gather, since each round costs a commit.
        return True

    def _post_all(self, endpoint: Endpoint, due: Sequence[Any]) -> list[Outcome]:
        if endpoint.url != self._url:
            self._disconnect()
            self._url, allow_private = endpoint.url, current_settings().webhook_allow_private
            self._connections = [Connection(endpoint.url, allow_private) for _ in range(_CONNECTIONS)]
        waiting, outcomes, signers = deque(due), list[Outcome](), signing.signers_of(endpoint)
        threads = [
            threading.Thread(target=_post_from, args=(waiting, connection, signers, outcomes), daemon=True)
            for connection in self._connections[: 1 if self._is_quick else 1 + len(due) // _FOR_EACH_CONNECTION]
        ]
        for thread in threads:
            thread.start()
        for thread in threads:
            while thread.is_alive():
                thread.join(_RENEW_SECONDS)
                self._keep_lease()
        return outcomes

    def _keep_lease(self) -> bool:
        if time.monotonic() - self._renewed_at < _RENEW_SECONDS:
            return True
        return self._set_lease(Endpoint.sender == self._name, clock.now() + LEASE)

    def _set_lease(self, condition: ColumnElement[bool], until: datetime | None) -> bool:
        lease = update(Endpoint).values(sender=self._name, leased_until=until, updated_at=Endpoint.updated_at)
        with work.unit_of_work():
            is_ours = db.session.connection().execute(lease.where(Endpoint.id == self._id, condition)).rowcount > 0
        if is_ours:
            self._renewed_at = time.monotonic()
        return is_ours

    def _disconnect(self) -> None:
        for connection in self._connections:
            connection.close()


def _gates_are_busy(festival_id: int) -> bool:
    recent = select(Scan.id).where(Scan.festival_id == festival_id, Scan.scanned_at > clock.now() - _GATES_BUSY_FOR)
    with work.unit_of_work():
        return db.session.scalar(recent.limit(1)) is not None


def _post_from(waiting: deque[Any], connection: Connection, signers: list[Webhook], outcomes: list[Outcome]) -> None:
    ends_at = time.monotonic() + _ROUND_SECONDS
    while (started := time.monotonic()) < ends_at:
        try:
            delivery = waiting.popleft()
        except IndexError:
            return
        now = clock.now()
        signature = signing.sign(signers, delivery.message_id, now, delivery.body)
        answer = connection.post(delivery.body.encode(), signing.headers_of(delivery.message_id, now, signature))
        outcome = Outcome(delivery, now, signature, answer, time.monotonic() - started)
        outcomes.append(outcome)
        if outcome.is_gone or outcome.not_before:
            waiting.clear()
