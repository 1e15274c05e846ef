"""Redis holds nothing that the database has not, so scanning goes on without it and jobs catch up."""

import subprocess
import tempfile
from contextlib import ExitStack
from pathlib import Path

import httpx
import pytest

from portal.cli import embedded_redis
from portal.cli.supervisor import end_with_parent
from portal.core.outbox.models import Lane
from portal.core.outbox.sending import queue_of
from portal.operations import schema
from portal.participants.models import Participant
from tests.support.cast import new_owner
from tests.support.faults import count, half_way, kill, names
from tests.support.server import Server
from tests.support.waiting import wait_until

pytestmark = pytest.mark.slow


def workers_run(server):
    return server.client().get("/healthz").json()["workers"]


def test_scanning_goes_on_while_redis_hangs_and_after_it_dies(victim, canteen):
    [redis] = victim.children("valkey")
    with canteen.rush():
        redis.suspend()
        try:
            canteen.wait_for_answers()
            assert not workers_run(victim)
            waited = canteen.fest.upload(names(3))
            canteen.wait_for_answers()
        finally:
            redis.resume()
    assert canteen.fest.finish(waited)["result"]["created"] == 3

    with canteen.rush():
        kill([redis])
        missed = canteen.fest.upload(names(5))
        canteen.wait_for_answers()
    assert canteen.fest.finish(missed)["result"]["created"] == 2
    wait_until(lambda: workers_run(victim))
    assert (canteen.refusals, canteen.unanswered) == ([], {})
    canteen.check_books()


def test_emptied_redis_loses_neither_the_running_job_nor_the_waiting_one(victim, canteen):
    redis, other = victim.app.extensions["redis"].client, canteen.fest.owner.running_festival()
    wait_until(lambda: workers_run(victim))
    [worker] = victim.children("long worker")
    worker.suspend()
    try:
        running, waiting = canteen.fest.upload(names(1500)), other.upload(names(2))
    finally:
        worker.resume()
    with half_way(victim, running):
        assert queue_of(Lane.LONG, redis).count
        redis.flushall()
    assert canteen.scan()
    assert [other.finish(each)["result"]["created"] for each in (running, waiting)] == [1500, 2]
    canteen.check_books()


def test_worker_with_nobody_to_restart_it_outlives_a_redis_that_stops_during_a_job(tmp_path):
    with ExitStack() as stack:
        socket = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "redis.sock"
        site = Server(tmp_path, redis_url=f"unix://{socket}")

        def run(*command):
            process = subprocess.Popen(command, env=site.environment, preexec_fn=end_with_parent)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        with site.app.app_context():
            schema.upgrade()
        redis, worker = run(*embedded_redis.command_for(socket)), run(site.command, "worker")
        client = httpx.Client(transport=httpx.WSGITransport(site.app), base_url="http://localhost")
        fest = new_owner(site.app, client).running_festival()
        running = fest.upload(names(1500))
        with half_way(site, running):
            redis.kill()
        fest.finish(running)
        waiting = fest.upload("Name\nAda Quill\n")
        run(*embedded_redis.command_for(socket))
        fest.finish(waiting)
        assert count(site, Participant) == 1501
        worker.terminate()
        worker.wait(30)
