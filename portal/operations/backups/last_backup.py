"""When the last backup was made. It is noted among the files, which all machines share."""

from contextlib import suppress
from datetime import datetime

from portal.core import clock
from portal.core.files import storage

_NOTE = ".last-backup"


def note_backup() -> None:
    with suppress(OSError), storage.writing(_NOTE) as file:  # The backup is good without it.
        file.write(clock.now().isoformat().encode())


def find_last_backup() -> datetime | None:
    try:
        return datetime.fromisoformat(storage.path_of(_NOTE).read_text())
    except (OSError, ValueError):
        return None
