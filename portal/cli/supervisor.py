"""Runs child processes, restarts those that die or hang, and stops them all together."""

import ctypes
import os
import shutil
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from multiprocessing.context import ForkContext, SpawnContext
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Self, TypeVar

import click

from portal.core import pulse

T = TypeVar("T")
Program = Callable[[], object]  # It must be possible to pickle.

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
_GRACE_SECONDS = 5
_RESTART_SECONDS = 1
_LOOK_SECONDS, SILENT_LOOKS = 3, 10
_PR_SET_PDEATHSIG, _PR_SET_NAME = 1, 15


@dataclass
class _Child:
    name: str
    program: Program
    stops_last: bool
    answers: Callable[[], bool] | None
    pulses: Path
    process: BaseProcess = field(init=False)
    # For each of its processes, the last sign of life and how many looks ago it was new.
    silences: dict[int, tuple[int, int]] = field(default_factory=dict)

    def start(self) -> None:
        shutil.rmtree(self.pulses, ignore_errors=True)
        with suppress(OSError):  # On a full disk it runs unwatched.
            self.pulses.mkdir(parents=True)
        self.silences, self.process = {}, _spawn(self.name, self.program, self.pulses)

    def look(self) -> int:
        """Looks for signs of life, and returns for how many looks its most silent process has given none.

        Looks are counted, and not seconds, so that a laptop that wakes from sleep finds nothing hanging.
        """
        if self.answers:
            signs = {0: time.monotonic_ns() if self.answers() else 0}
        else:
            signs = {pid: sign for pid, sign in pulse.last_beats(self.pulses).items() if self._has_process(pid)}
        before = self.silences
        self.silences = {
            pid: (sign, before[pid][1] + 1 if pid in before and before[pid][0] == sign else 0)
            for pid, sign in signs.items()
        }
        return max((looks for _sign, looks in self.silences.values()), default=0)

    def _has_process(self, pid: int) -> bool:
        try:
            return os.getpgid(pid) == self.process.pid
        except OSError:
            return False


class Supervisor:
    def __init__(self) -> None:
        self._children: list[_Child] = []
        self._stopping: signal.Signals | None = None

    def __enter__(self) -> Self:
        self._pulses = Path(tempfile.mkdtemp(prefix="stagedoor-pulses-"))
        _handle_stop_signals(self._ask_to_stop)
        return self

    def __exit__(self, *_: object) -> None:
        for last in (False, True):
            _stop([child.process for child in self._children if child.stops_last is last])
        shutil.rmtree(self._pulses, ignore_errors=True)
        if self._stopping:
            _say(f"Stagedoor was told to stop ({self._stopping.name}), and has stopped.")

    def start(
        self, name: str, program: Program, stops_last: bool = False, answers: Callable[[], bool] | None = None
    ) -> None:
        """Starts a child. It shows that it is not hanging by `pulse.beat`, or else by `answers`."""
        child = _Child(name, program, stops_last, answers, self._pulses / str(len(self._children)))
        child.start()
        self._children.append(child)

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
            self.restart_those_that_hang()
            next_look = time.monotonic() + _LOOK_SECONDS
            while not self._stopping and time.monotonic() < next_look:
                self._restart_those_that_died()
                time.sleep(0.1)

    def restart_those_that_hang(self) -> None:
        for child in self._children:
            if child.look() >= SILENT_LOOKS:
                _say(f"The {child.name} hangs. Starting it again.")
                _kill_group(child.process)
                child.process.join(_GRACE_SECONDS)
                child.start()

    def _restart_those_that_died(self) -> None:
        for child in self._children:
            if (status := child.process.exitcode) is not None:
                _say(f"The {child.name} stopped with status {status}. Starting it again.")
                _kill_group(child.process)
                time.sleep(_RESTART_SECONDS)
                child.start()

    def _ask_to_stop(self, number: int, _frame: object) -> None:
        self._stopping = signal.Signals(number)


@contextmanager
def companion(name: str, program: Program) -> Iterator[None]:
    """Runs a child for as long as the block lasts."""
    process = _spawn(name, program, None)
    try:
        yield
    finally:
        _stop([process])


def _say(line: str) -> None:
    with suppress(OSError):  # The terminal may be gone.
        click.echo(line, err=True)


def _handle_stop_signals(handler: Callable[[int, object], None] | signal.Handlers) -> None:
    for number in _STOP_SIGNALS:
        if number is not signal.SIGHUP or signal.getsignal(number) is not signal.SIG_IGN:  # As `nohup` leaves it.
            signal.signal(number, handler)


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


def _spawn(name: str, program: Program, pulses: Path | None) -> BaseProcess:
    process = _context().Process(target=_run, args=(name, program, pulses))
    process.start()
    return process


def _run(name: str, program: Program, pulses: Path | None) -> None:
    os.setpgid(0, 0)  # A group of its own, so that Ctrl-C reaches only us, and we stop the children in order.
    _handle_stop_signals(signal.SIG_DFL)
    os.environ[pulse.FOLDER_VARIABLE] = str(pulses or "")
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
