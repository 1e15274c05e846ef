"""How a process shows `serve` that it is not hanging: it touches a file that is named after its id."""

import os
import threading
import time
from contextlib import suppress
from pathlib import Path

SECONDS = 2
FOLDER_VARIABLE = "_STAGEDOOR_PULSES"

_progress_at = time.monotonic()


def beat() -> None:
    """Call this every `SECONDS`, from then on. Where no supervisor is watching, it does nothing."""
    if folder := os.environ.get(FOLDER_VARIABLE):
        with suppress(OSError):
            Path(folder, str(os.getpid())).touch()


def note_progress() -> None:
    """Notes that the main thread is getting on. From another thread it does nothing."""
    global _progress_at
    if threading.current_thread() is threading.main_thread():
        _progress_at = time.monotonic()


def seconds_without_progress() -> float:
    return time.monotonic() - _progress_at


def last_beats(folder: Path) -> dict[int, int]:
    """Returns, by the id of each process, a number that changes with each of its beats."""
    try:
        return {int(file.name): file.stat().st_mtime_ns for file in folder.iterdir()}
    except OSError:
        return {}
