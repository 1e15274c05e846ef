"""Keeps entitlements true to the rules: at once for a few stale participants, as a job for many."""

import time
from collections import Counter
from collections.abc import Collection, Sequence
from typing import Any

from sqlalchemy import select

from portal.core.db.database import batches, db
from portal.core.db.locks import lock
from portal.core.events import Event, emit
from portal.core.outbox.models import Job, JobStatus, Lane
from portal.core.outbox.running import Run
from portal.core.outbox.sending import enqueue
from portal.engine.enums import ItemType
from portal.entitlements.catalogue import catalogue_of, rulebook_of
from portal.entitlements.differences import Differences, find_differences, write_differences
from portal.entitlements.models import Entitlement
from portal.festivals.models import Festival
from portal.festivals.setup import reload
from portal.participants.models import Participant

JOB = "evaluation"
AT_ONCE = 200
_READ_TOGETHER = 1000
ACCESS_TURN_SECONDS = 10  # One that cannot close a gate to anyone gives way after each batch.


def evaluate_stale(
    festival_id: int, participant_ids: Collection[int] | None, item_ids: Collection[int] | None
) -> int | None:
    """Brings participants' entitlements up to date: at once for a few, and in a job for many.

    None stands for all participants, or all items. It returns the job's id if there is one.
    """
    ids = _everyone(festival_id, limit=AT_ONCE + 1) if participant_ids is None else sorted(participant_ids)
    if len(ids) <= AT_ONCE:
        affected = _evaluate(festival_id, ids).by_rule
        if participant_ids is None:
            _announce(festival_id, affected)
        return None
    payload = {"participant_ids": None if participant_ids is None else ids, "item_ids": item_ids and sorted(item_ids)}
    return enqueue(JOB, festival_id, payload, Lane.URGENT).id


def run_evaluation(run: Run) -> dict[str, Any]:
    """Brings many participants' entitlements up to date with the rules, in batches. Evaluations take turns."""
    everyone, item_ids = run.payload["participant_ids"] or _everyone(run.festival_id), run.payload.get("item_ids")
    after, changed = run.state.get("resume", (0, 0))
    ids = [each for each in everyone if each > after]
    done, total = len(everyone) - len(ids), len(everyone)
    turn_ends = time.monotonic() + (ACCESS_TURN_SECONDS if _concerns_access(run.festival_id, item_ids) else 0)
    affected = Counter[int](dict(run.state.get("affected", ())))
    for batch in batches(ids, _READ_TOGETHER):
        # Find who differs without a lock. Only they are worked out again under it, from the facts as they are then.
        # While nearly everyone differs, looking first would only double the work.
        differing: Collection[int] = batch
        if changed <= done * 0.8:
            differing = find_differences(rulebook_of(reload(run.festival_id)), batch, item_ids).participant_ids
        for some in batches(sorted(differing), AT_ONCE):
            with run.batch(done, total):
                written = _evaluate(run.festival_id, some, item_ids)
                changed += len(written.participant_ids)
                affected += written.by_rule
                run.state["affected"] = list(affected.items())
        done += len(batch)
        run.report(done, total)
        if done < total and time.monotonic() >= turn_ends and run.others_wait(Lane.URGENT):
            run.state["resume"] = (batch[-1], changed)
            run.give_way(Lane.URGENT)
    if run.payload["participant_ids"] is None:
        _announce(run.festival_id, affected)
    return {"evaluated": total, "changed": changed}


def find_under_way(festival_id: int) -> Job | None:
    """Returns the festival's oldest evaluation that has not ended."""
    unfinished = select(Job).where(Job.status.in_([JobStatus.QUEUED, JobStatus.RUNNING]), Job.kind == JOB)
    # Adding 0 keeps SQLite from choosing the index of all the festival's jobs.
    return db.session.scalar(unfinished.where(Job.festival_id + 0 == festival_id).order_by(Job.id).limit(1))


def _concerns_access(festival_id: int, item_ids: Collection[int] | None) -> bool:
    items = catalogue_of(reload(festival_id)).items.values()
    return any(item.item_type is ItemType.ACCESS and (item_ids is None or item.id in item_ids) for item in items)


def _evaluate(festival_id: int, participant_ids: Sequence[int], item_ids: Collection[int] | None = None) -> Differences:
    # The shared lock makes a change of rules wait, so that its own evaluation comes after this one.
    lock(Festival, [festival_id], shared=True)
    lock(Participant, participant_ids)
    differences = find_differences(rulebook_of(reload(festival_id)), participant_ids, item_ids)
    write_differences(festival_id, differences)
    for record in list(db.session.identity_map.values()):
        if isinstance(record, Entitlement):
            db.session.expire(record)
    return differences


def _announce(festival_id: int, affected: Counter[int]) -> None:
    """Rules stack, so all were evaluated. One that is deleted or off is named only if that withdrew something."""
    rule_ids = sorted({*rulebook_of(reload(festival_id)).rules, *affected})
    emit(festival_id, Event.RULE_EVALUATED, [(rule_id, affected[rule_id]) for rule_id in rule_ids])


def _everyone(festival_id: int, limit: int | None = None) -> Sequence[int]:
    return sorted(db.session.scalars(Participant.of(festival_id).with_only_columns(Participant.id).limit(limit)))
