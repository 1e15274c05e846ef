"""Holds a file between its upload and its import."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath
from typing import IO, Any

from portal.core.db.database import db
from portal.core.fields import MAX_NAME, tidy_line
from portal.core.files import storage
from portal.core.i18n.translation import _
from portal.core.problems import Problem
from portal.festivals.models import Festival
from portal.imports.models import Upload
from portal.imports.tables.table import MAX_BYTES

MAX_REQUEST_BYTES = MAX_BYTES + 2**20


@contextmanager
def receiving(festival: Festival, source: IO[bytes], file_name: str | None) -> Iterator[Upload]:
    """Stores an uploaded file.

    Check the file inside the block, then `keep` it. If the block fails, nothing is left behind.
    """
    name = storage.store(storage.TEMPORARY, source)
    try:
        yield Upload(festival_id=festival.id, file=name, file_name=tidy_line(file_name or "")[:MAX_NAME])
    except BaseException:
        storage.path_of(name).unlink()
        raise


def keep(upload: Upload) -> None:
    """Saves an upload's row. Call it only after the file has been read, as writing takes SQLite's lock."""
    db.session.add(upload)
    db.session.flush()


def open_file(upload: Upload) -> IO[bytes]:
    try:
        return storage.path_of(upload.file).open("rb")
    except FileNotFoundError:
        raise Problem(410, "file_expired", _("This file is no longer kept. Upload it again.")) from None


def keep_summary(upload: Upload, job_id: int, summary: dict[str, Any]) -> None:
    """Keeps what a job is about to do beside its file, for an attempt that takes over. It goes when the file goes."""
    with storage.writing(_summary_name(upload.file, job_id)) as file:
        file.write(json.dumps(summary).encode())


def find_summary(upload: Upload, job_id: int) -> dict[str, Any] | None:
    path = storage.path_of(_summary_name(upload.file, job_id))
    return json.loads(path.read_bytes()) if path.exists() else None


def files_of(upload_file: str) -> list[str]:
    """Returns the names of an uploaded file and of all that is kept beside it."""
    summaries = storage.path_of(storage.TEMPORARY).glob(PurePosixPath(_summary_name(upload_file, "*")).name)
    return [upload_file, *(f"{storage.TEMPORARY}/{path.name}" for path in summaries)]


def _summary_name(upload_file: str, job_id: int | str) -> str:
    return f"{upload_file}.{job_id}.json"
