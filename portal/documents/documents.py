"""Keeps, serves and erases documents. Whoever refers to one decides who may download it."""

import os
import shutil
from collections.abc import Iterable
from contextlib import suppress
from datetime import timedelta
from functools import partial
from pathlib import Path

from flask import Response, send_file
from sqlalchemy import ColumnElement, Table, func, select, update

from portal.core import clock
from portal.core.db import work
from portal.core.db.database import batches, db
from portal.core.db.locks import lock
from portal.core.files import storage
from portal.core.i18n.translation import _
from portal.core.problems import invalid, not_found, too_large
from portal.documents.models import Document
from portal.documents.uploads import SUFFIX, Upload
from portal.festivals.models import Festival
from portal.participants.lifecycle import refuse_if_erased
from portal.participants.models import Participant
from portal.participants.personal import DataSubjects

MAX_BYTES_OF_A_LINK = 250 * 2**20

_FOLDER = "documents"
_UNCLAIMED_LIFETIME = timedelta(days=1)


def add(
    festival: Festival,
    upload: Upload,
    person: Participant | None = None,
    *,
    is_personal: bool = False,
    link: str | None = None,
    field: str = "file",
) -> Document:
    """Keeps an upload as a document. A person's is exported and erased with them.

    `is_personal` is for that of someone who is no participant yet. `link` names the link that it came through, such as
    "pass:12".
    """
    lock(Festival, [festival.id], shared=bool(person) or not link)
    if person:
        lock(Participant, [person.id])
        refuse_if_erased(person)
    if link and _bytes_through(festival, link) + upload.size > MAX_BYTES_OF_A_LINK:
        raise too_large(field, _("The documents sent through this link may not come to more than 250 MB."))
    try:
        file = _second_name(upload.file)
    except FileNotFoundError:
        raise invalid(field, _("Choose %(name)s again.", name=upload.name)) from None
    _discard([upload.file])
    document = Document(festival_id=festival.id, name=upload.name, media_type=upload.media_type, size=upload.size)
    document.file, document.link = file, link
    document.participant_id, document.is_personal = person.id if person else None, is_personal or bool(person)
    db.session.add(document)
    db.session.flush()
    return document


def copy_into(festival: Festival, document_id: int | None) -> int | None:
    """Gives a copy of a festival its own copy of a document that is nobody's, and returns that one's id."""
    original = db.session.get(Document, document_id) if document_id else None
    if not original or not original.file or original.is_personal or not path_of(original):
        return None
    held = storage.new_name(storage.TEMPORARY, SUFFIX)
    _link(original.file, held)
    return add(festival, Upload(held, original.name, original.media_type, original.size)).id


def give_to(participant_id: int | None, document_ids: Iterable[int]) -> None:
    """Makes an applicant's documents a participant's."""
    for batch in batches(document_ids):
        db.session.execute(update(Document).where(Document.id.in_(batch)).values(participant_id=participant_id))


def path_of(document: Document) -> Path | None:
    return path if document.file and (path := storage.path_of(document.file)).is_file() else None


def send(document: Document | None) -> Response:
    """Answers with a document as a download, never as a page. The caller has checked that whoever asks may have it."""
    if not document or not (path := path_of(document)):
        raise not_found()
    response = send_file(path, document.media_type, as_attachment=True, download_name=document.name)
    response.headers["Content-Security-Policy"] = "default-src 'none'; frame-ancestors 'none'; sandbox allow-downloads"
    return response


def erase(document_ids: Iterable[int | None]) -> None:
    """Removes documents' files and names, once the work is committed. Use it also for one that is replaced."""
    for batch in batches(filter(None, document_ids)):
        _erase(Document.id.in_(batch))


def erase_personal(people: DataSubjects, table: Table, which: ColumnElement[bool]) -> None:
    """Removes the files and their names. What organisers uploaded for everyone, such as a site map, stays."""
    _erase(which & Document.is_personal)


def remove_unclaimed() -> None:
    """Removes the uploads that no record took within a day, and the files of work that was rolled back."""
    oldest = (clock.now() - _UNCLAIMED_LIFETIME).timestamp()
    paths = [*storage.path_of(storage.TEMPORARY).glob(f"*{SUFFIX}"), *storage.path_of(_FOLDER).glob("*")]
    kept = set(db.session.scalars(select(Document.file)))
    for path in paths:
        with suppress(FileNotFoundError):
            if f"{_FOLDER}/{path.name}" not in kept and path.stat().st_mtime < oldest:
                path.unlink()


def _bytes_through(festival: Festival, link: str) -> int:
    sent = select(func.sum(Document.size)).filter_by(festival_id=festival.id, link=link)
    return int(db.session.scalar(sent) or 0)


def _second_name(held: str) -> str:
    file = storage.new_name(_FOLDER)
    _link(held, file)
    os.utime(storage.path_of(file))  # Or `remove_unclaimed` could take it before the commit.
    return file


def _link(name: str, new_name: str) -> None:
    """Linking takes no time under the write lock. Where the file system cannot, the file is copied."""
    path, new_path = storage.path_of(name), storage.path_of(new_name)
    new_path.parent.mkdir(parents=True, exist_ok=True)
    try:
        os.link(path, new_path)
    except OSError:
        with path.open("rb") as source, storage.writing(new_name) as file:
            shutil.copyfileobj(source, file)


def _erase(which: ColumnElement[bool]) -> None:
    if files := [file for file in db.session.scalars(select(Document.file).where(which)) if file]:
        db.session.execute(update(Document).where(which).values(name="", size=0, file=None))
        _discard(files)


def _discard(files: list[str]) -> None:
    work.after_commit(partial(_unlink, [storage.path_of(file) for file in files]))


def _unlink(paths: list[Path]) -> None:
    for path in paths:
        with suppress(OSError):
            path.unlink()
