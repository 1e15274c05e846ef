"""The archive's format: a ZIP with a manifest, the data as a SQLite file, the secret keys, and the files.

The data is SQLite whichever database it came from, so any backup restores into either.
"""

import json
import os
import zipfile
import zlib
from collections.abc import Iterable
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path, PurePosixPath

from portal.core import clock
from portal.core.problems import Problem, invalid

FORMAT = 1
MANIFEST, DATABASE, KEYS, FILES = "stagedoor-backup.json", "stagedoor.sqlite3", "keys.json", "files"


def pack(target: Path, database: Path, secrets: Iterable[str], files: dict[str, Path]) -> None:
    """The archive appears whole or not at all, and only its owner can read it."""
    draft = target.with_name(f".{target.name}.part")
    manifest = {"format": FORMAT, "release": version("stagedoor"), "made_at": clock.now().isoformat()}
    try:
        draft.touch(0o600)
        with draft.open("wb") as file:
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                archive.writestr(MANIFEST, json.dumps(manifest))
                archive.writestr(KEYS, json.dumps(list(secrets)))
                archive.write(database, DATABASE)
                for name, path in files.items():
                    with suppress(FileNotFoundError):  # Replaced since it was listed.
                        archive.write(path, f"{FILES}/{name}", zipfile.ZIP_STORED)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def unpack(source: Path, folder: Path) -> list[str]:
    """Into a scratch folder, checking every part against its checksum. Returns the secret keys."""
    try:
        with zipfile.ZipFile(source) as archive:
            if json.loads(archive.read(MANIFEST))["format"] > FORMAT:
                raise invalid("file", "This backup is from a newer Stagedoor. Install that release or a later one.")
            stored = [name for name in archive.namelist() if PurePosixPath(name).parts[0] == FILES]
            archive.extractall(folder, [DATABASE, *stored])
            return [str(secret) for secret in json.loads(archive.read(KEYS))]
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, NotImplementedError) as error:
        raise damaged(str(error)) from None


def damaged(why: str) -> Problem:
    return invalid("file", f"This is not a Stagedoor backup, or it is damaged ({why}). Nothing was restored.")
