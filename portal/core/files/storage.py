"""Uploaded and printed files. Names are ours and random; a user's file name is never part of a path."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from pathlib import Path
from typing import IO, BinaryIO

from portal.core import clock
from portal.core.settings import current_settings

# Uploaded lists and printed badges hold codes in the clear, so they do not stay.
TEMPORARY = "temporary"
TEMPORARY_LIFETIME = timedelta(days=7)


def new_name(folder: str, suffix: str = "") -> str:
    return f"{folder}/{secrets.token_hex(16)}{suffix}"


def path_of(name: str) -> Path:
    return current_settings().files / name


@contextmanager
def writing(name: str) -> Iterator[BinaryIO]:
    """Opens a file for writing. It appears whole or not at all."""
    path = path_of(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{path.name}.{secrets.token_hex(4)}.part")
    try:
        with draft.open("w+b") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def store(folder: str, source: IO[bytes], suffix: str = "") -> str:
    name = new_name(folder, suffix)
    with writing(name) as file:
        shutil.copyfileobj(source, file)
    return name


def remove_expired() -> None:
    """Removes the temporary files that have outlived their time."""
    oldest = (clock.now() - TEMPORARY_LIFETIME).timestamp()
    for path in path_of(TEMPORARY).glob("*"):
        with suppress(FileNotFoundError):
            if path.stat().st_mtime < oldest:
                path.unlink()
