import os
import signal
import tempfile
import time
from functools import partial
from pathlib import Path

import psutil
import pytest

from portal.cli import embedded_redis, supervisor
from portal.cli.supervisor import Supervisor
from portal.core import pulse
from tests.support.waiting import wait_until


@pytest.fixture
def watching():
    handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)}
    yield Supervisor()
    for number, handler in handlers.items():
        signal.signal(number, handler)


def test_child_that_falls_silent_is_started_again_and_one_that_beats_is_not(watching, capfd):
    with watching:
        for name in ("frozen one", "healthy one"):
            watching.start(name, partial(time.sleep, 600))
        frozen, healthy = watching._children
        first = {child.name: child.process.pid for child in (frozen, healthy)}
        wait_until(lambda: all(os.getpgid(pid) == pid for pid in first.values()))
        (frozen.pulses / str(frozen.process.pid)).touch()
        (healthy.pulses / "1").touch()  # Left by a process that is not this child's.
        for beat in range(supervisor.SILENT_LOOKS + 1):
            (healthy.pulses / str(healthy.process.pid)).touch()
            os.utime(healthy.pulses / str(healthy.process.pid), (beat, beat))
            watching.restart_those_that_hang()
        assert [child.process.pid == first[child.name] for child in (frozen, healthy)] == [False, True]
        assert not psutil.pid_exists(first["frozen one"])
    assert "The frozen one hangs. Starting it again." in capfd.readouterr().err


def test_child_that_stops_answering_is_started_again(watching):
    with watching:
        watching.start("mute one", partial(time.sleep, 600), answers=lambda: False)
        [child] = watching._children
        first = child.process.pid
        wait_until(lambda: os.getpgid(first) == first)
        for _ in range(supervisor.SILENT_LOOKS + 1):
            watching.restart_those_that_hang()
        assert child.process.pid != first


@pytest.mark.sqlite_only
def test_every_web_process_and_worker_of_a_server_keeps_beating(server):
    folders = list(Path(tempfile.gettempdir()).glob("stagedoor-pulses-*/*"))
    ours = {child.pid for child in server.children()}

    def beats():
        return {pid: at for folder in folders for pid, at in pulse.last_beats(folder).items() if pid in ours}

    first = wait_until(lambda: len(beats()) == 2 + 3 and beats())
    wait_until(lambda: all(at > first[pid] for pid, at in beats().items()))


@pytest.mark.parametrize(("version", "is_taken"), [("7.0.15", True), ("5.0.7", False)])
def test_systems_own_redis_is_preferred_unless_it_is_too_old(tmp_path, monkeypatch, version, is_taken):
    own = tmp_path / "redis-server"
    own.write_text(f"#!/bin/sh\necho 'Redis server v={version} sha=00000000:0 malloc=jemalloc-5.3.0 bits=64'\n")
    own.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert (embedded_redis.find_program() == str(own)) is is_taken
