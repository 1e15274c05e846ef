"""Holds what the webhook's receiver got against what happened."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from sqlalchemy import select

from benchmarks.rehearsal.recount import Books, Finding
from portal.core.db.database import db
from portal.webhooks.models import Delivery
from tests.support.webhooks import Receiver


def check_webhooks(books: Books, receiver: Receiver, secret: str) -> Finding:
    return Finding(
        "Every webhook event arrived, under one id", len(receiver.accepted), list(_wrong(books, receiver, secret))
    )


def _wrong(books: Books, receiver: Receiver, secret: str) -> Iterator[str]:
    """The same id may come twice. One event under two ids would be counted twice by a receiver."""
    events = {each.id: each.json for each in receiver.accepted}
    receiver.accepted[-1].verify(secret)
    for missing in set(db.session.scalars(select(Delivery.message_id))) - events.keys():
        yield f"{missing} never arrived"
    expected = Counter((f"scan.{scan.result}", scan.id) for scan in books.scans.values())
    moves = {1: "entitlement.collected", -1: "entitlement.returned"}
    expected.update((moves[unit.modifier], unit.id) for unit in books.units if unit.modifier and not unit.reverses_id)
    by_type = defaultdict(list)
    for event in events.values():
        by_type[event["type"]].append(event["data"])
    expected.subtract((kind, data["scan"]["id"]) for kind in ("scan.granted", "scan.denied") for data in by_type[kind])
    expected.subtract((kind, data["transaction"]["id"]) for kind in moves.values() for data in by_type[kind])
    yield from (f"{kind} for {id_} is {-short:+} off" for (kind, id_), short in expected.items() if short)
    if len(by_type["participant.created"]) != books.diary.imported:
        yield f"{len(by_type['participant.created'])} people were announced, and {books.diary.imported} imported"
