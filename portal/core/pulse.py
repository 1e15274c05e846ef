"""How a process shows `serve` that it is not hanging: it touches a file that is named after its id."""

import os
from contextlib import suppress
from pathlib import Path

SECONDS = 2
FOLDER_VARIABLE = "_STAGEDOOR_PULSES"


def beat() -> None:
    """Call this every `SECONDS`, from then on. Where no supervisor is watching, it does nothing."""
    if folder := os.environ.get(FOLDER_VARIABLE):
        with suppress(OSError):
            Path(folder, str(os.getpid())).touch()


def last_beats(folder: Path) -> dict[int, int]:
    """Returns, by the id of each process, a number that changes with each of its beats."""
    try:
        return {int(file.name): file.stat().st_mtime_ns for file in folder.iterdir()}
    except OSError:
        return {}
