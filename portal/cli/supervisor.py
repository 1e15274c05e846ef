"""Runs child processes, restarts those that die, and stops them all together."""

import ctypes
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.context import ForkContext, SpawnContext
from multiprocessing.process import BaseProcess
from typing import Self, TypeVar

import click

T = TypeVar("T")
Program = Callable[[], object]  # It must be possible to pickle.

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
_GRACE_SECONDS = 5
_RESTART_SECONDS = 1
_PR_SET_PDEATHSIG, _PR_SET_NAME = 1, 15


@dataclass
class _Child:
    name: str
    program: Program
    stops_last: bool
    process: BaseProcess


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

    def start(self, name: str, program: Program, stops_last: bool = False) -> None:
        self._children.append(_Child(name, program, stops_last, _spawn(name, program)))

    def wait_until(self, is_ready: Callable[[], bool]) -> bool:
        """Waits until something is ready. Returns False if told to stop meanwhile."""
        while not self._stopping:
            if is_ready():
                return True
            for child in self._children:
                if child.process.exitcode is not None:
                    raise click.ClickException(f"The {child.name} did not start. Its message is above.")
            time.sleep(0.05)
        return False

    def keep_running(self) -> None:
        while not self._stopping:
            for child in self._children:
                if (status := child.process.exitcode) is not None:
                    click.echo(f"The {child.name} stopped with status {status}. Starting it again.", err=True)
                    _kill_group(child.process)
                    time.sleep(_RESTART_SECONDS)
                    child.process = _spawn(child.name, child.program)
            time.sleep(0.1)

    def _ask_to_stop(self, *_: object) -> None:
        self._stopping = True


def run_apart(function: Callable[[], T]) -> T:
    """Runs a function in a child that then ends, so that what it loads does not weigh on every later fork."""
    with ProcessPoolExecutor(1, _context(), initializer=end_with_parent) as pool:
        return pool.submit(function).result()


def _context() -> ForkContext | SpawnContext:
    """A fork shares what is already imported, which saves each child two seconds and much memory.

    That is safe only with one thread, as at the start, and not on macOS.
    """
    os.environ["PYTHONSAFEPATH"] = "1"  # Import nothing from the folder that we were started in.
    return ForkContext() if sys.platform == "linux" and threading.active_count() == 1 else SpawnContext()


def _spawn(name: str, program: Program) -> BaseProcess:
    process = _context().Process(target=_run, args=(name, program))
    process.start()
    return process


def _run(name: str, program: Program) -> None:
    os.setpgid(0, 0)  # A group of its own, so that Ctrl-C reaches only us, and we stop the children in order.
    for number in _STOP_SIGNALS:
        signal.signal(number, signal.SIG_DFL)
    end_with_parent()
    if sys.platform == "linux":  # For `top`: a fork has its parent's command line.
        ctypes.CDLL(None).prctl(_PR_SET_NAME, name.encode())
    program()


def end_with_parent() -> None:
    """Makes the calling child stop even if its parent is killed outright. Only Linux can."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)


def _stop(processes: list[BaseProcess]) -> None:
    """A job that is cut off is taken up again at the next start."""
    for process in processes:
        process.terminate()
    deadline = time.monotonic() + _GRACE_SECONDS
    for process in processes:
        while process.is_alive() and time.monotonic() < deadline:
            time.sleep(0.02)  # `join` would also wait for grandchildren that hold its pipe.
        _kill_group(process)
        process.kill()
        process.join()


def _kill_group(process: BaseProcess) -> None:
    assert process.pid is not None
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, signal.SIGKILL)
