"""Runs child processes, restarts those that die, and stops them all together."""

import ctypes
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Self

import click

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
_GRACE_SECONDS = 5
_RESTART_SECONDS = 1
_PR_SET_PDEATHSIG = 1


@dataclass
class _Child:
    name: str
    command: list[str]
    stops_last: bool
    process: subprocess.Popen[bytes]


class Supervisor:
    def __init__(self) -> None:
        self._children: list[_Child] = []
        self._stopping = False

    def __enter__(self) -> Self:
        for number in _STOP_SIGNALS:
            signal.signal(number, self._ask_to_stop)
        return self

    def __exit__(self, *_: object) -> None:
        for last in (False, True):
            _stop([child.process for child in self._children if child.stops_last is last])

    def start(self, name: str, command: list[str], stops_last: bool = False) -> None:
        self._children.append(_Child(name, command, stops_last, _spawn(command)))

    def wait_until(self, is_ready: Callable[[], bool]) -> bool:
        """False if told to stop meanwhile."""
        while not self._stopping:
            if is_ready():
                return True
            for child in self._children:
                if child.process.poll() is not None:
                    raise click.ClickException(f"The {child.name} did not start. Its message is above.")
            time.sleep(0.05)
        return False

    def keep_running(self) -> None:
        while not self._stopping:
            for child in self._children:
                if (status := child.process.poll()) is not None:
                    click.echo(f"The {child.name} stopped with status {status}. Starting it again.", err=True)
                    _kill_group(child.process)
                    time.sleep(_RESTART_SECONDS)
                    child.process = _spawn(child.command)
            time.sleep(0.1)

    def _ask_to_stop(self, *_: object) -> None:
        self._stopping = True


def _spawn(command: list[str]) -> subprocess.Popen[bytes]:
    # A group of its own, so that Ctrl-C reaches only us, and we stop the children in order.
    environment = os.environ | {"PYTHONSAFEPATH": "1"}  # Import nothing from the folder that we were started in.
    return subprocess.Popen(
        command, stdin=subprocess.DEVNULL, env=environment, process_group=0, preexec_fn=end_with_parent
    )


def end_with_parent() -> None:
    """Call it in a child, so that it stops even if its parent is killed outright. Only Linux can."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)


def _stop(processes: list[subprocess.Popen[bytes]]) -> None:
    """A job that is cut off is taken up again at the next start."""
    for process in processes:
        process.terminate()
    deadline = time.monotonic() + _GRACE_SECONDS
    for process in processes:
        with suppress(subprocess.TimeoutExpired):
            process.wait(max(0, deadline - time.monotonic()))
        _kill_group(process)
        process.wait()


def _kill_group(process: subprocess.Popen[bytes]) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, signal.SIGKILL)
