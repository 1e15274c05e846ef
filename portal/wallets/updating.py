"""Keeps wallet passes true: notices what has changed, and tells Apple and Google.

It follows the record of changes that offline bundles follow, so no way of changing a person can forget it.
"""

import hashlib
import time
from collections.abc import Collection, Sequence
from contextlib import ExitStack, closing, suppress
from datetime import timedelta
from typing import Any

from sqlalchemy import Select, or_, select, update

from portal.core import clock
from portal.core.db import work
from portal.core.db.database import batches, db
from portal.core.db.locks import lock
from portal.core.outbox.models import Job, JobStatus, Lane
from portal.core.outbox.running import Run
from portal.core.outbox.sending import enqueue
from portal.festivals import setup
from portal.festivals.models import Festival
from portal.offline import changes
from portal.offline.models import Topic
from portal.wallets import faces, issuing
from portal.wallets.apple import certificate
from portal.wallets.apple.pushing import Apple
from portal.wallets.google import account
from portal.wallets.google.storing import Google
from portal.wallets.keys import KeyFault
from portal.wallets.models import UNTOLD, Wallet, WalletPass, Watch
from portal.wallets.telling import NotTold

JOB = "wallet_updates"
_AT_ONCE, _TOLD_AT_ONCE = 100, 20
_TURN_SECONDS = 10  # Then a print run or an import that waits gets its turn.
_FAR_BEHIND = 5000  # Changes. Following them costs less than reading them again and again.
_FOLLOWED_AFTER_THE_END = timedelta(days=2)
_FIRST_WAIT, _LONGEST_WAIT = timedelta(seconds=30), timedelta(hours=1)


def start_those_due() -> None:
    """Queues a job for each festival in which a wallet pass may have changed, or waits to be told."""
    if not (wallets := issuing.offered()):
        return
    for watch in db.session.scalars(select(Watch)).all():
        if _has_changes(watch) or db.session.scalar(_due(watch, wallets).limit(1)):
            with work.unit_of_work():
                lock(Watch, [watch.id])
                unfinished = select(Job.id).where(Job.status.in_([JobStatus.QUEUED, JobStatus.RUNNING]))
                if not db.session.scalar(unfinished.filter_by(festival_id=watch.festival_id, kind=JOB).limit(1)):
                    enqueue(JOB, watch.festival_id, {}, Lane.LONG, exclusive=True)


def run_updates(run: Run) -> dict[str, Any]:
    """Works out which of a festival's wallet passes have changed, and tells Apple and Google of those."""
    watch = db.session.scalars(Watch.of(run.festival_id)).one()
    _note_changes(run, watch)
    return {"told": _tell(run, watch)}


def _cursor_now(festival: Festival) -> changes.Cursor:
    """A changed set-up or look has every pass looked at, and so has each new hour, in which a code can expire."""
    hour = int(clock.now().timestamp()) // 3600
    view = (festival.setup_stamp, faces.look_of(festival), hour)
    return changes.cursor_now(hashlib.sha256(repr(view).encode()).hexdigest()[:16])


def _changed_passes(watch: Watch, now: changes.Cursor) -> Sequence[int]:
    live = select(WalletPass.id).filter_by(ended_at=None)
    people = changes.changed_since(watch.cursor, now, watch.festival_id, [Topic.PERSON])
    if people is None:
        return db.session.scalars(live.filter_by(festival_id=watch.festival_id)).all()
    return [
        id_ for ids in batches(people) for id_ in db.session.scalars(live.where(WalletPass.participant_id.in_(ids)))
    ]


def _has_changes(watch: Watch) -> bool:
    festival = setup.reload(watch.festival_id)
    if festival.calendar.span.end + _FOLLOWED_AFTER_THE_END < clock.now():
        return False
    now, then = _cursor_now(festival), int((watch.cursor or ".0.").split(".")[1])
    return now.change_id - then > _FAR_BEHIND or bool(_changed_passes(watch, now))


def _note_changes(run: Run, watch: Watch) -> None:
    festival = setup.reload(run.festival_id)
    now = _cursor_now(festival)
    for ids in batches(_changed_passes(watch, now), _AT_ONCE):
        _refreshed(run, ids)
    with run.batch(0, 0):
        watch.cursor = str(now)


def _refreshed(run: Run, ids: Sequence[int]) -> list[tuple[WalletPass, faces.Face]]:
    """Reads without the lock, and writes only the passes that differ."""
    wanted = select(WalletPass).where(WalletPass.id.in_(ids)).execution_options(populate_existing=True)
    passes = db.session.scalars(wanted.order_by(WalletPass.id)).all()
    shown = faces.faces_of(setup.reload(run.festival_id), passes)
    if changed := [each for each in passes if each.digest != shown[each.id].digest]:
        with run.batch(0, 0):
            for each in changed:
                issuing.note_version(each, shown[each.id])
    return [(each, shown[each.id]) for each in passes if each.digest == shown[each.id].digest]


def _due(watch: Watch, wallets: Collection[Wallet]) -> Select[int]:
    """Those that have not failed come first, so that a refused pass holds up no other."""
    untold = select(WalletPass.id).where(WalletPass.festival_id == watch.festival_id, UNTOLD)
    may_try = or_(WalletPass.retry_at.is_(None), WalletPass.retry_at <= clock.now())
    return untold.where(WalletPass.wallet.in_(wallets), may_try).order_by(WalletPass.failures, WalletPass.id)


def _services(stack: ExitStack) -> dict[Wallet, Apple | Google]:
    services: dict[Wallet, Apple | Google] = {}
    with suppress(KeyFault):
        if found := certificate.load():
            services[Wallet.APPLE] = stack.enter_context(closing(Apple(found)))
    with suppress(KeyFault):
        if own := account.load():
            services[Wallet.GOOGLE] = stack.enter_context(closing(Google(own)))
    return services


def _tell(run: Run, watch: Watch) -> int:
    """Returns how many passes were told."""
    told, gives_way_at = 0, time.monotonic() + _TURN_SECONDS
    with ExitStack() as stack:
        services = _services(stack)
        for ids in batches(db.session.scalars(_due(watch, services)).all(), _TOLD_AT_ONCE):
            outcomes = []
            for wallet_pass, face in _refreshed(run, ids):
                if service := services.get(wallet_pass.wallet):
                    failure = _attempt(service, wallet_pass, face)
                    outcomes.append((wallet_pass, face, failure))
                    if failure and failure.stops_all:
                        del services[wallet_pass.wallet]
            with run.batch(0, 0):
                for wallet_pass, face, failure in outcomes:
                    _record(watch, wallet_pass, face, failure)
                    told += not failure
            if not services:
                break
            if time.monotonic() > gives_way_at and run.others_wait(Lane.LONG):
                run.give_way(Lane.LONG)
    return told


def _attempt(service: Apple | Google, wallet_pass: WalletPass, face: faces.Face) -> NotTold | None:
    try:
        service.tell(wallet_pass, face)
    except NotTold as failure:
        return failure
    return None


def _record(watch: Watch, wallet_pass: WalletPass, face: faces.Face, failure: NotTold | None) -> None:
    """A failure is tried again after a wait that doubles. If the service takes nothing, its other passes wait too."""
    own = WalletPass.id == wallet_pass.id
    if failure is None:
        issuing.note_told(wallet_pass, face)
        return
    wait = min(_FIRST_WAIT * 2 ** min(wallet_pass.failures, 10), _LONGEST_WAIT)
    retry_at = clock.now() + max(wait, timedelta(seconds=failure.wait_seconds))
    waiting = WalletPass.id.in_(_due(watch, [wallet_pass.wallet]).order_by(None).correlate(None))
    failed = update(WalletPass).where(or_(own, waiting) if failure.stops_all else own)
    db.session.execute(failed.values(error=str(failure), failures=WalletPass.failures + 1, retry_at=retry_at))
