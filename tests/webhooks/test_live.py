"""A real server, its workers and its Redis, with real receivers."""

import json
import os
import re
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from portal.core.events import USUAL_EVENTS
from portal.webhooks.payloads.shapes import CATALOGUE
from tests.support.server import Server, free_port
from tests.support.waiting import wait_until
from tests.support.webhooks import Receiver, cause_every_event

pytestmark = pytest.mark.slow

MANUAL = (Path(__file__).parents[2] / "docs/api.md").read_text()


def examples(language):
    return re.findall(rf"```{language}\n(.*?)```", MANUAL, re.DOTALL)


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("webhooks"), webhook_allow_private="1").start() as server:
        yield server


def test_receiver_that_fails_at_first_gets_every_event_while_another_hangs(served):
    fest, tried, released = served.new_owner().running_festival(), set(), threading.Event()

    def fail_once(received):
        return 200 if received.id in tried else tried.add(received.id) or 503

    with Receiver(fail_once) as flaky, Receiver(lambda received: released.wait(60) and 200) as hanging:
        slow, hook = (fest.post("webhooks", url=each.url) for each in (hanging, flaky))
        cause_every_event(fest)
        wait_until(lambda: hanging.received)
        fest.finish(fest.post("badges", participant_ids=[fest.person()["id"]]))
        wait_until(lambda: not fest.all(f"webhooks/{hook['id']}/deliveries", status="pending"))
        assert hanging.accepted == []
        fest.delete(f"webhooks/{slow['id']}")
        released.set()
    assert {each.verify(hook["secret"])["type"] for each in flaky.accepted} == set(USUAL_EVENTS)
    first, second = (each.at for each in flaky.received if each.id == flaky.accepted[0].id)
    assert second - first >= 5


def test_killing_the_worker_and_emptying_redis_in_mid_delivery_loses_none(served):
    fest, held, killed = served.new_owner().running_festival(), threading.Event(), threading.Event()

    def hold_the_tenth(received):
        if len(receiver.received) < 10 or killed.is_set():
            return 200
        held.set()
        killed.wait(60)
        return []  # Never answered.

    with Receiver(hold_the_tenth) as receiver:
        fest.post("webhooks", url=receiver.url, events=["participant.created"])
        fest.import_list("Name\n" + "\n".join(f"Person {number}" for number in range(40)))
        assert held.wait(60)
        for worker in served.children(" worker"):
            worker.kill()
        served.app.extensions["redis"].client.flushall()
        killed.set()
        wait_until(lambda: len({each["participant"]["name"] for each in receiver.data("participant.created")}) == 40)
    assert len({each.id for each in receiver.received}) == 40


def test_examples_of_the_manual_run(served, tmp_path):
    (tmp_path / "receiver.py").write_text(*examples("python"))
    environment = {
        "URL": served.url,
        "TOKEN": served.new_owner().client.headers["Authorization"].split()[1],
        "PORT": str(free_port()),
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
    }
    script, output = "\n".join([*examples("sh"), "wait"]), tmp_path / "output"
    with output.open("w") as file:
        shell = subprocess.Popen(
            ["bash", "-e", "-c", script], env=environment, cwd=tmp_path, stdout=file, start_new_session=True
        )
    try:
        wait_until(lambda: "participant.created" in output.read_text() or shell.poll() is not None)
    finally:
        if shell.poll() is None:
            os.killpg(shell.pid, signal.SIGTERM)
        shell.wait()
    assert output.read_text().split()[:2] == re.findall(r"  # (\w+)$", script, re.MULTILINE)
    assert "'name': 'Bo Lind'" in output.read_text()


def test_manual_shows_each_payload_as_it_is():
    rows = re.findall(r"^\| `(\w+\.\w+)` \| (.*?) \|", MANUAL, re.MULTILINE)
    shown = {event: {"festival_id", *re.findall(r"`(\w+)`", keys)} for event, keys in rows}
    assert shown == {event: set(data.model_fields) for event, (data, _when) in CATALOGUE.items()}
    parts = json.loads(*examples("json"))
    plain = {"festival_id": 1, "participant_id": 1, "uuid": "", "external_id": None, "affected": 1}
    plain |= {"webhook_id": 1, "sub_event_id": 2}
    for event, (data, _when) in CATALOGUE.items():
        reason = None if event.startswith("scan") else "by_hand"
        written = data.model_validate(parts | plain | {"reason": reason}).model_dump(mode="json")
        assert all(written[name] == parts[name] for name in written.keys() & parts.keys())
