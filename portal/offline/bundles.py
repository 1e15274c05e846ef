"""The bundle that a device decides from: everyone, or whoever changed since a cursor."""

import threading
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from datetime import datetime
from typing import Literal

from flask import Response, request
from pydantic_core import to_json
from sqlalchemy import select

from portal.core.db.database import batches, db
from portal.core.i18n.translation import _, translate
from portal.core.problems import Problem
from portal.engine.days import ONE_DAY
from portal.engine.enums import CheckpointType
from portal.entitlements import ledger
from portal.entitlements.catalogue import catalogue_of
from portal.festivals.models import Festival
from portal.festivals.settings import PiiLevel
from portal.gear.models import Unit
from portal.offline import changes, encoding
from portal.offline.encoding import Json
from portal.offline.models import Topic
from portal.offline.people import PeopleReader
from portal.participants import crowd_types
from portal.participants.models import Participant
from portal.requirements.locks import are_hours_read, as_asked
from portal.scanning import log
from portal.scanning.answers import ScannedCrowdType
from portal.scanning.checkpoint_setups import CheckpointSetup
from portal.scanning.scan_sessions import ScanSession
from portal.scanning.wordings import WORDINGS
from portal.zones import presence

FORMAT = 1  # static/js/offline/bundle.js reads this one. Raise both when the shape changes.

_EDITION = 3  # Raise it when people's records gain a part, so that every phone fetches them anew.
_GZIP = 16 + zlib.MAX_WBITS
_MANY, _RETRY_SECONDS = 1000, 5
_refreshing = threading.Lock()


def send_bundle(scan_session: ScanSession, since: str | None, now: datetime) -> Response:
    pieces, headers = _write(scan_session, since, now), {"Vary": "Accept-Encoding"}
    if request.accept_encodings["gzip"]:
        pieces, headers = _compressed(pieces), headers | {"Content-Encoding": "gzip"}
    return Response(b"".join(pieces), mimetype="application/json", headers=headers)


def _write(scan_session: ScanSession, since: str | None, now: datetime) -> Iterator[bytes]:
    """A few people at a time, which keeps memory flat and the garbage collector idle."""
    festival, setup = scan_session.festival, scan_session.setup
    last_scan_id = log.last_scan_id()
    cursor = changes.cursor_now(f"{FORMAT}-{_EDITION}-{festival.setup_stamp}-{setup.id}-{scan_session.pii_level}")
    is_gate = setup.rules.checkpoint_type is CheckpointType.GATE
    topics = (
        Topic.PERSON,
        Topic.PLACE if is_gate else Topic.LEDGER,
        *([Topic.LEDGER] if setup.rules.hand_outs else []),
        *([Topic.SHIFTS] if setup.shows_shifts or are_hours_read(as_asked(festival, setup.rules.requirements)) else []),
        *([Topic.NEEDS] if setup.rules.requirements else []),
    )
    ids = changes.changed_since(since, cursor, festival.id, topics)
    head = _head(scan_session, now) | {"cursor": str(cursor), "whole": ids is None, "last_scan_id": last_scan_id}
    if ids is None:
        ids = sorted(db.session.scalars(select(Participant.id).filter_by(festival_id=festival.id)))
    yield to_json(head).removesuffix(b"}") + b',"participants":['
    people, comma = PeopleReader(scan_session, now, None if len(ids) > _MANY else ids), b""
    removed: list[Json] = []
    # A phone that has a bundle goes on with it, and soon asks again. A first download and the API never wait.
    can_wait = since and len(ids) > _MANY and scan_session.operator.user_id is None
    with _one_at_a_time() if can_wait else nullcontext():
        for batch in batches(ids, 200):
            listed, deleted = people.read(batch)
            removed += deleted
            if listed:
                yield comma + to_json(listed)[1:-1]
                comma = b","
    shared = {"allowances": people.holdings.encoder.allowances(), "shifts": people.shifts.listed}
    yield b"]," + to_json({"removed": removed} | shared).removeprefix(b"{")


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


def _head(scan_session: ScanSession, now: datetime) -> Json:
    festival, setup = scan_session.festival, scan_session.setup
    rules, calendar = setup.rules, setup.calendar
    shows_all = rules.checkpoint_type is CheckpointType.SCANNER
    tallies = presence.tallies(festival) if setup.counts_people else ()
    return {
        "format": FORMAT,
        "generated_at": now,
        "valid_until": calendar.span_of(calendar.day_of(now) + ONE_DAY).end,
        "checkpoint_id": setup.id,
        "name": setup.name,
        "pii_level": scan_session.pii_level,
        "salt": setup.salt,
        "timezone": festival.timezone,
        "day_starts": encoding.day_starts(calendar, now),
        "undo_window_seconds": setup.settings.undo_window_seconds,
        # The key is older than the name `CheckpointRules`, and phones have it stored.
        "post": encoding.checkpoint_rules(rules, catalogue_of(festival).items.values() if shows_all else rules.items),
        "stock": ledger.stock_left(setup.item_ids) if setup.counts_stock and not shows_all else {},
        "crowd_types": {} if scan_session.pii_level is PiiLevel.NONE else _crowd_types(festival),
        "override_by": override_by(scan_session),
        "units": _units(setup, shows_all),
        "tallies": [
            {"zone_id": zone_id, "lapses_at": encoding.day_end(calendar, day), "people": people}
            for zone_id, day, people in tallies
        ],
        "wordings": {code: [translate(each) for each in wordings] for code, wordings in WORDINGS.items()},
    }


def override_by(scan_session: ScanSession) -> Literal["operator", "badge"] | None:
    """Says who can override a refusal on this page: the operator, or a supervisor who shows their badge."""
    if scan_session.may_override:
        return "operator"
    return "badge" if scan_session.takes_supervisors else None


def _crowd_types(festival: Festival) -> dict[int, ScannedCrowdType]:
    return {each.id: ScannedCrowdType.of(each) for each in crowd_types.of_festival(festival)}


def _units(setup: CheckpointSetup, shows_all: bool) -> list[Json]:
    listed = [unit for unit in setup.rules.units.values() if shows_all or unit.item_id in setup.item_ids]
    if not listed:
        return []
    out = select(Unit.id, Unit.holder_id).where(Unit.entitlement_item_id.in_({unit.item_id for unit in listed}))
    return encoding.units(listed, {unit_id: holder for unit_id, holder in db.session.execute(out) if holder})


def _compressed(pieces: Iterable[bytes]) -> Iterator[bytes]:
    compressor = zlib.compressobj(3, wbits=_GZIP)
    yield from map(compressor.compress, pieces)
    yield compressor.flush()
