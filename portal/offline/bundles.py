"""The bundle that a device decides from: everyone, or whoever changed since a cursor."""

import threading
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from datetime import datetime

from flask import Response, request
from pydantic_core import to_json
from sqlalchemy import select

from portal.core.db.database import batches, db
from portal.core.i18n.translation import _, translate
from portal.core.problems import Problem
from portal.engine.days import ONE_DAY
from portal.engine.words import CheckpointType
from portal.entitlements import ledger
from portal.entitlements.catalogue import catalogue_of
from portal.offline import changes, encoding
from portal.offline.encoding import Json
from portal.offline.models import Topic
from portal.offline.people import People
from portal.participants.models import Participant
from portal.scanning import log
from portal.scanning.messages import WORDINGS
from portal.scanning.seats import Seat
from portal.zones import presence

FORMAT = 1  # static/js/offline/bundle.js reads this one. Raise both when the shape changes.

_GZIP = 16 + zlib.MAX_WBITS
_MANY, _RETRY_SECONDS = 1000, 5
_refreshing = threading.Lock()


def send_bundle(seat: Seat, since: str | None, now: datetime) -> Response:
    pieces, headers = _write(seat, since, now), {"Vary": "Accept-Encoding"}
    if request.accept_encodings["gzip"]:
        pieces, headers = _compressed(pieces), headers | {"Content-Encoding": "gzip"}
    return Response(b"".join(pieces), mimetype="application/json", headers=headers)


def _write(seat: Seat, since: str | None, now: datetime) -> Iterator[bytes]:
    """A few people at a time, which keeps memory flat and the garbage collector idle."""
    festival, station = seat.festival, seat.station
    last_scan_id = log.last_scan_id()
    cursor = changes.cursor_now(f"{FORMAT}-{festival.setup_stamp}-{station.id}-{seat.pii_level}")
    is_gate = station.post.checkpoint_type is CheckpointType.GATE
    ids = changes.changed_since(since, cursor, festival.id, (Topic.PERSON, Topic.PLACE if is_gate else Topic.LEDGER))
    head = _head(seat, now) | {"cursor": str(cursor), "whole": ids is None, "last_scan_id": last_scan_id}
    if ids is None:
        ids = sorted(db.session.scalars(select(Participant.id).filter_by(festival_id=festival.id)))
    yield to_json(head).removesuffix(b"}") + b',"participants":['
    people, comma = People(seat), b""
    removed: list[Json] = []
    # A phone that has a bundle goes on with it, and soon asks again. A first download and the API never wait.
    can_wait = since and len(ids) > _MANY and seat.operator.user_id is None
    with _one_at_a_time() if can_wait else nullcontext():
        for batch in batches(ids, 200):
            listed, deleted = people.read(batch)
            removed += deleted
            if listed:
                yield comma + to_json(listed)[1:-1]
                comma = b","
    yield b"]," + to_json({"removed": removed, "allowances": people.holdings.encoder.allowances()}).removeprefix(b"{")


@contextmanager
def _one_at_a_time() -> Iterator[None]:
    """After a change of rules every phone wants everyone at once, and scans would queue behind them."""
    if not _refreshing.acquire(blocking=False):
        message = _("Too many attempts. Try again in %(seconds)s seconds.", seconds=_RETRY_SECONDS)
        raise Problem(429, "rate_limited", message, retry_after=_RETRY_SECONDS)
    try:
        yield
    finally:
        _refreshing.release()


def _head(seat: Seat, now: datetime) -> Json:
    festival, station = seat.festival, seat.station
    post, calendar = station.post, station.calendar
    shows_all = post.checkpoint_type is CheckpointType.SCANNER
    tallies = presence.tallies(festival) if station.limited_zone_ids else ()
    return {
        "format": FORMAT,
        "generated_at": now,
        "valid_until": calendar.span_of(calendar.day_of(now) + ONE_DAY).end,
        "checkpoint_id": station.id,
        "name": station.name,
        "pii_level": seat.pii_level,
        "salt": station.salt,
        "timezone": festival.timezone,
        "day_starts": encoding.day_starts(calendar, now),
        "undo_window_seconds": station.settings.undo_window_seconds,
        "post": encoding.post(post, catalogue_of(festival).items.values() if shows_all else post.items),
        "stock": ledger.stock_left(station.item_ids) if station.counts_stock and not shows_all else {},
        "tallies": [
            {"zone_id": zone_id, "lapses_at": encoding.day_end(calendar, day), "people": people}
            for zone_id, day, people in tallies
        ],
        "wordings": {code: [translate(each) for each in wordings] for code, wordings in WORDINGS.items()},
    }


def _compressed(pieces: Iterable[bytes]) -> Iterator[bytes]:
    compressor = zlib.compressobj(3, wbits=_GZIP)
    yield from map(compressor.compress, pieces)
    yield compressor.flush()
