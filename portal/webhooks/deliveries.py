"""Writes deliveries with the change that caused them, lists them, and has them sent again."""

import secrets
from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from functools import partial
from typing import Any

from pydantic import Field
from pydantic_core import to_json
from sqlalchemy import Select, delete, func, insert, select, update

from portal.core import clock
from portal.core.db import work
from portal.core.db.database import batches, db
from portal.core.db.paging import Page, Paging, paginate
from portal.core.db.prepared import Prepared
from portal.core.events import Event
from portal.core.fields import Line
from portal.core.i18n.translation import _
from portal.core.problems import conflict, not_found
from portal.festivals.models import Festival
from portal.webhooks import waking
from portal.webhooks.endpoints import listeners
from portal.webhooks.models import Delivery, DeliveryStatus, Endpoint
from portal.webhooks.payloads.building import messages_about
from portal.webhooks.payloads.shapes import TEST_EVENT, Message, TestData

KEPT_FOR = timedelta(days=30)
_INSERT = Prepared(insert(Delivery.table()))
_ORDERS = {name: getattr(Delivery, name) for name in ("id", "created_at", "updated_at")}


class DeliveryQuery(Paging):
    status: DeliveryStatus | None = None
    event: Line = None
    failing: bool | None = Field(None, description="Its last attempt failed, whether or not another is to come.")


def record(festival_id: int, event: Event, subjects: Iterable[Any]) -> None:
    """Writes a delivery for each webhook that wants the event."""
    festival = db.session.get_one(Festival, festival_id)
    if wanting := listeners(festival):
        db.session.flush()
        for messages in batches(messages_about(festival, event, subjects, wanting), 1000):
            _write(festival_id, messages, wanting)


def send_test(endpoint: Endpoint) -> Delivery:
    _hurry(endpoint)
    data = TestData(festival_id=endpoint.festival_id, webhook_id=endpoint.id)
    _write(endpoint.festival_id, [Message(TEST_EVENT, data)], {TEST_EVENT: [endpoint.id]})
    tests = _of(endpoint).where(Delivery.event == TEST_EVENT)
    return db.session.scalars(tests.order_by(Delivery.id.desc()).limit(1)).one()


def resend(endpoint: Endpoint, delivery: Delivery | None = None) -> int:
    """Sends a delivery again, or else all that have failed or wait for another try. Each keeps its id."""
    _hurry(endpoint)
    which = Delivery.id == delivery.id if delivery else Delivery.status != DeliveryStatus.DELIVERED
    again = update(Delivery).values(status=DeliveryStatus.PENDING, next_attempt_at=clock.now(), failures=0)
    count = db.session.connection().execute(again.where(Delivery.endpoint_id == endpoint.id, which)).rowcount
    if delivery:
        db.session.refresh(delivery)
    return count


def find_deliveries(endpoint: Endpoint, query: DeliveryQuery) -> Page[Delivery]:
    found = _of(endpoint).filter_by(**{name: value for name, value in query.filters().items() if name != "failing"})
    if query.failing is not None:
        failing = (Delivery.status != DeliveryStatus.DELIVERED) & (Delivery.failures > 0)
        found = found.where(failing if query.failing else ~failing)
    return paginate(found, query, _ORDERS, default_sort="-id")


def get_delivery(endpoint: Endpoint, delivery_id: int) -> Delivery:
    if delivery := db.session.scalar(_of(endpoint).where(Delivery.id == delivery_id)):
        return delivery
    raise not_found()


def count_waiting(endpoint: Endpoint) -> int:
    waiting = (Delivery.endpoint_id == endpoint.id, Delivery.next_attempt_at.is_not(None))
    return db.session.scalar(select(func.count()).where(*waiting)) or 0


def remove_old() -> None:
    """Removes old deliveries, and those of deleted endpoints, since their bodies name people.

    It commits in short batches, as gates wait for each.
    """
    gone = select(Endpoint.id).join(Festival).where(Endpoint.deleted_at.is_not(None) | Festival.deleted_at.is_not(None))
    old = select(Delivery.id).where((Delivery.updated_at < clock.now() - KEPT_FOR) | Delivery.endpoint_id.in_(gone))
    for ids in batches(db.session.scalars(old).all(), 500):
        with work.unit_of_work():
            db.session.connection().execute(delete(Delivery).where(Delivery.id.in_(ids)))


def _of(endpoint: Endpoint) -> Select[Delivery]:
    return select(Delivery).where(Delivery.endpoint_id == endpoint.id)


def _write(festival_id: int, messages: Sequence[Message], wanting: Mapping[str, Sequence[int]]) -> None:
    now, rows = clock.now(), []
    for event, data, participant_id in messages:
        row = {
            "festival_id": festival_id,
            "message_id": f"msg_{secrets.token_hex(16)}",
            "event": str(event),
            "participant_id": participant_id,
            "body": to_json({"type": event, "timestamp": now, "data": data}).decode(),
            "status": DeliveryStatus.PENDING,
            "failures": 0,
            "next_attempt_at": now,
            "created_at": now,
            "updated_at": now,
        }
        rows += [row | {"endpoint_id": endpoint_id} for endpoint_id in wanting[event]]
    _INSERT.write(rows)
    for endpoint_id in {endpoint_id for message in messages for endpoint_id in wanting[message.event]}:
        work.after_commit(partial(waking.nudge, endpoint_id))


def _hurry(endpoint: Endpoint) -> None:
    """A person is watching, so whatever pause the endpoint was given ends."""
    if not endpoint.is_active:
        raise conflict("webhook_off", _("This webhook is turned off. Turn it on first."))
    rested = update(Endpoint).values(resting_until=None, updated_at=Endpoint.updated_at)
    db.session.connection().execute(rested.where(Endpoint.id == endpoint.id))
    work.after_commit(partial(waking.wake, endpoint.id))
