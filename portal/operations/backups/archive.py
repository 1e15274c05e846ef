"""The archive's format: a ZIP with a manifest, the data as a SQLite file, the secret keys, and the files.

The data is SQLite whichever database it came from, so any backup restores into either.
"""

import errno
import json
import os
import shutil
import zipfile
import zlib
from collections.abc import Iterable
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

from portal.core import clock
from portal.core.problems import Problem, invalid

FORMAT = 1
MANIFEST, DATABASE, KEYS, FILES = "stagedoor-backup.json", "stagedoor.sqlite3", "keys.json", "files"
_LONGEST_JSON = 2**20
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, RuntimeError, OverflowError)


def pack(target: Path, database: Path, secrets: Iterable[str], files: dict[str, Path]) -> None:
    """Writes a backup's archive. The archive appears whole or not at all, and only its owner can read it."""
    draft = target.with_name(f".{target.name}.part")
    manifest = {"format": FORMAT, "release": version("stagedoor"), "made_at": clock.now().isoformat()}
    try:
        draft.touch(0o600)
        with draft.open("wb") as file:
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as archive:
                archive.writestr(KEYS, json.dumps(list(secrets)))
                archive.write(database, DATABASE)
                for name, path in files.items():
                    with suppress(FileNotFoundError):  # Replaced since it was listed.
                        archive.write(path, f"{FILES}/{name}", zipfile.ZIP_STORED)
                # Last, so that a table of contents that breaks off early lacks it.
                archive.writestr(MANIFEST, json.dumps(manifest))
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def unpack(source: Path, folder: Path) -> list[str]:
    """Unpacks a backup into a scratch folder, checking every part against its checksum. Returns the secret keys."""
    try:
        with zipfile.ZipFile(source) as archive:
            _check_contents(archive, room=shutil.disk_usage(folder).free)
            secrets = _read_json(archive, KEYS)
            if not (isinstance(secrets, list) and secrets and all(isinstance(each, str) for each in secrets)):
                raise damaged("it has no keys")
            archive.extractall(folder, [DATABASE, *filter(_is_upload, archive.namelist())])
            return secrets
    except _DAMAGE as error:
        raise damaged(str(error)) from None
    except OSError as error:
        if error.errno != errno.EINVAL:  # That is a position outside the file.
            raise
        raise damaged("a part is missing") from None


def damaged(why: str) -> Problem:
    return invalid("file", f"This is not a Stagedoor backup, or it is damaged ({why[:200]}). Nothing was restored.")


def too_new() -> Problem:
    return invalid("file", "This backup is from a newer Stagedoor. Install that release or a later one.")


def _check_contents(archive: zipfile.ZipFile, room: int) -> None:
    for part in archive.infolist():
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise damaged(f"{part.filename!r} is packed in an unknown way")
    if _read_json(archive, MANIFEST)["format"] > FORMAT:
        raise too_new()
    for name in archive.namelist():
        if name not in (MANIFEST, DATABASE, KEYS) and not _is_upload(name):
            raise damaged(f"{name!r} does not belong in it")
    # No part is ever read past its stated size. The database is there twice for a moment.
    needed = sum(part.file_size for part in archive.infolist()) + archive.getinfo(DATABASE).file_size
    if needed > room:
        sizes = f"{needed / 1e6:,.0f} MB, and the disk has {room / 1e6:,.0f} MB free"
        raise invalid("file", f"Restoring this needs {sizes}. Nothing was restored.")


def _is_upload(name: str) -> bool:
    return name.startswith(f"{FILES}/") and ".." not in name.split("/")


def _read_json(archive: zipfile.ZipFile, name: str) -> Any:
    with archive.open(name) as file:
        return json.loads(file.read(_LONGEST_JSON))
