"""Taking access away waits for no other work."""

import socket
from contextlib import contextmanager, suppress

import psutil
import pytest
from sqlalchemy import select

from portal.cli import worker
from portal.core.db import work
from portal.core.db.database import db
from portal.core.db.locks import begin_writing
from portal.core.outbox.models import Job, Lane
from portal.core.outbox.sending import dispatch, queue_of
from portal.core.redis import current_redis
from portal.entitlements import evaluation
from portal.jobs.runner import run_job
from tests.support.faults import names
from tests.support.server import Server
from tests.support.waiting import wait_until

UNDER_WAY = "A change is still being applied"


@pytest.fixture
def crowded(fest, monkeypatch):
    """Five people, who count as many, and are evaluated two at a time."""
    people = [fest.person(name) for name in ("Ada", "Bo", "Cy", "Dee", "Eli")]
    monkeypatch.setattr(evaluation, "AT_ONCE", 2)
    monkeypatch.setattr(evaluation, "_READ_TOGETHER", 2)
    return people


def one_turn(app, started):
    with app.app_context():
        run_job(started["job_id"])
        return tuple(
            db.session.execute(select(Job.status, Job.done, Job.attempts).filter_by(id=started["job_id"])).one()
        )


def test_evaluation_of_a_meal_gives_way_to_that_of_a_pass_and_then_goes_on(app, fest, crowded):
    meal, passes = fest.rule(fest.item()), fest.rule(fest.pass_for(fest.zone()))
    assert one_turn(app, meal) == ("queued", 2, 0)
    assert one_turn(app, passes) == ("done", 5, 1)
    assert fest.finish(meal)["result"] == {"evaluated": 5, "changed": 5}
    assert [len(fest.held(person)) for person in crowded] == [2] * 5


@pytest.mark.sqlite_only
def test_pages_say_so_while_an_evaluation_is_under_way(fest, crowded, organiser):
    started, pages = (
        fest.rule(fest.item()),
        [f"{fest.pages}/{page}" for page in ("rules", f"people/{crowded[0]['id']}")],
    )
    assert [UNDER_WAY in organiser.get(page).words for page in pages] == [True, True]
    assert UNDER_WAY not in organiser.get(f"{fest.pages}/jobs/{started['job_id']}").words
    fest.finish(started)
    assert [UNDER_WAY in organiser.get(page).words for page in pages] == [False, False]


@pytest.mark.sqlite_only
def test_job_that_two_servers_send_is_two_messages_that_do_not_end_each_other(app):
    with app.app_context():
        queue = queue_of(Lane.URGENT, current_redis().client)
        queue.empty()
        for _ in range(2):
            dispatch(10**9, Lane.URGENT)
        first, second = queue.get_jobs()
        first.delete()
        assert (second.get_status(), queue.count) == ("queued", 1)
        queue.empty()


@pytest.mark.parametrize(
    ("asked", "served", "has_a_second_process"),
    [("short", "short mail", False), ("long", "urgent long", True), ("short long", "urgent short mail long", True)],
)
def test_workers_for_short_and_long_jobs_cover_every_lane(monkeypatch, asked, served, has_a_second_process):
    seen = []

    @contextmanager
    def companion(name, _program):
        seen.append(name)
        yield

    monkeypatch.setattr(worker, "_app", lambda: None)
    monkeypatch.setattr(worker, "companion", companion)
    monkeypatch.setattr(worker, "work", lambda _app, lanes: seen.append(" ".join(lanes)))
    worker.run([Lane(each) for each in asked.split()])
    assert seen == ["urgent worker"] * has_a_second_process + [served]


@pytest.mark.slow
def test_gate_refuses_and_badges_print_while_a_print_run_and_the_mail_server_hang(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        smtp = {"smtp_url": f"smtp://127.0.0.1:{silent.getsockname()[1]}", "mail_from": "passes@example.org"}
        with Server(tmp_path, **smtp).start() as server:
            fest = server.new_owner().running_festival()
            zone, ada = fest.zone(), fest.person(email="ada@example.org")
            rule, gate = fest.rule(fest.pass_for(zone)), fest.gate(zone)
            fest.import_list(names(evaluation.AT_ONCE + 1))
            fest.post("passes/send", participant_ids=[ada["id"]])
            silent.settimeout(90)
            [printer] = server.children("long worker")
            with silent.accept()[0], frozen_outside_a_write(server, printer):
                run = fest.post("badges")
                assert fest.scan(gate, ada)["result"] == "granted"
                assert fest.patch(f"entitlement-rules/{rule['id']}", is_active=False)["job_id"]
                wait_until(lambda: fest.scan(gate, ada)["result"] == "denied")
                assert fest.post(f"participants/{ada['id']}/badge").content.startswith(b"%PDF")
                fest.finish(fest.post("badges", participant_ids=[ada["id"]]))
                fest.post(f"badges/{run['job_id']}/cancel")


@contextmanager
def frozen_outside_a_write(server, process):
    with server.app.app_context(), work.unit_of_work():
        begin_writing()
        process.suspend()
    try:
        yield
    finally:
        with suppress(psutil.NoSuchProcess):
            process.resume()
