import pytest

from portal.core.db import work
from portal.core.db.database import db
from portal.core.outbox.models import Job, Lane
from portal.core.outbox.running import MAX_ATTEMPTS, Superseded, claim
from portal.core.outbox.sending import enqueue, ids_in_redis, queue_of
from portal.core.outbox.sweep import sweep
from portal.core.redis import current_redis
from portal.jobs import worker


@pytest.fixture
def inside(app, fest):
    with app.app_context():
        current_redis().client.flushdb()
        yield
        with work.unit_of_work():
            db.session.query(Job).filter_by(festival_id=fest.id).delete()


def new_job(fest, **options):
    with work.unit_of_work():
        return enqueue("evaluation", fest.id, {"participant_ids": None}, Lane.LONG, **options).id


def times_in_redis(job_id):
    return ids_in_redis(Lane.LONG, current_redis().client).count(job_id)


def test_job_of_a_change_that_is_rolled_back_is_never_sent(fest, inside):
    job_id = enqueue("evaluation", fest.id, {}, Lane.LONG).id
    work.rollback()
    work.commit()
    assert (db.session.get(Job, job_id), times_in_redis(job_id)) == (None, 0)


def test_idle_worker_does_not_take_an_empty_queue_for_a_lost_redis(inside):
    with worker._connect() as client:
        worker._wait_for(client)
        idle = worker._Worker([queue_of(Lane.LONG, client)], connection=client, serializer="json")
        assert client.connection_pool.get_connection().socket_timeout > idle.dequeue_timeout


def test_sweep_sends_again_what_redis_lost_and_nothing_twice(fest, inside):
    job_id = new_job(fest)
    sweep()
    assert times_in_redis(job_id) == 1
    current_redis().client.flushdb()
    sweep()
    assert times_in_redis(job_id) == 1


def test_attempt_that_was_given_up_for_dead_can_write_no_more(fest, inside, at):
    job_id = new_job(fest)
    first = claim(job_id)
    assert claim(job_id) is None
    at("Fri 12:01")
    sweep()
    assert claim(job_id).attempt == 2
    with pytest.raises(Superseded):
        first.report(1, 2)


def test_job_that_keeps_killing_its_worker_fails(fest, inside, at):
    job_id = new_job(fest)
    for attempt in range(MAX_ATTEMPTS):
        claim(job_id)
        at(f"Fri 13:0{attempt}")
        sweep()
    db.session.expire_all()
    assert db.session.get(Job, job_id).status == "failed"


def test_exclusive_job_waits_for_the_one_before(fest, inside):
    first, second = new_job(fest, exclusive=True), new_job(fest, exclusive=True)
    assert claim(first)
    assert claim(second) is None
