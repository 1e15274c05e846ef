"""Keeps entitlements true to the rules: at once for a few stale participants, as a job for many."""

from collections.abc import Collection, Sequence
from typing import Any

from portal.core.database import batches, db
from portal.core.locks import lock
from portal.core.outbox.models import Job, Lane
from portal.core.outbox.running import Run, handles
from portal.core.outbox.sending import enqueue
from portal.core.work import participants_stale
from portal.entitlements.catalogue import rulebook_of
from portal.entitlements.differences import find_differences, write_differences
from portal.entitlements.models import Entitlement
from portal.festivals.models import Festival
from portal.festivals.setup import reload
from portal.participants.models import Participant

JOB = "evaluation"
AT_ONCE = 200
_READ_TOGETHER = 1000


@participants_stale.connect
def evaluate_stale(festival_id: int, participant_ids: Collection[int] | None) -> int | None:
    """None is everyone. Returns the job's id if there is one."""
    ids = _everyone(festival_id, limit=AT_ONCE + 1) if participant_ids is None else sorted(participant_ids)
    if len(ids) <= AT_ONCE:
        _evaluate(festival_id, ids)
        return None
    return start(festival_id, None if participant_ids is None else ids).id


def start(festival_id: int, participant_ids: Sequence[int] | None = None) -> Job:
    return enqueue(JOB, festival_id, {"participant_ids": participant_ids}, Lane.LONG)


@handles(JOB)
def run_evaluation(run: Run) -> dict[str, Any]:
    ids = run.payload["participant_ids"] or _everyone(run.festival_id)
    done = changed = 0
    for batch in batches(ids, _READ_TOGETHER):
        # Find who differs without a lock. Only they are worked out again under it, from the facts as they are then.
        differing = find_differences(rulebook_of(reload(run.festival_id)), batch).participant_ids
        for some in batches(sorted(differing), AT_ONCE):
            with run.batch(done, len(ids)):
                changed += _evaluate(run.festival_id, some)
        done += len(batch)
        run.report(done, len(ids))
    return {"evaluated": len(ids), "changed": changed}


def _evaluate(festival_id: int, participant_ids: Sequence[int]) -> int:
    # The shared lock makes a change of rules wait, so that its own evaluation comes after this one.
    lock(Festival, [festival_id], shared=True)
    lock(Participant, participant_ids)
    differences = find_differences(rulebook_of(reload(festival_id)), participant_ids)
    write_differences(festival_id, differences)
    for record in list(db.session.identity_map.values()):
        if isinstance(record, Entitlement):
            db.session.expire(record)
    return len(differences.participant_ids)


def _everyone(festival_id: int, limit: int | None = None) -> Sequence[int]:
    return sorted(db.session.scalars(Participant.of(festival_id).with_only_columns(Participant.id).limit(limit)))
