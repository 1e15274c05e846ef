"""Imports a ZIP of photos, each named by a person's email, external id or name."""

import io
import re
import zipfile
import zlib
from collections import defaultdict
from contextlib import suppress
from pathlib import PurePosixPath
from typing import IO, Any

from portal.core.db.database import db
from portal.core.fields import MAX_NAME, tidy_line
from portal.core.files import archives, images, storage
from portal.core.i18n.folding import fold
from portal.core.i18n.translation import _
from portal.core.outbox.models import Job, Lane
from portal.core.outbox.running import Run
from portal.core.outbox.sending import enqueue
from portal.core.problems import Problem, invalid, too_large
from portal.festivals.models import Festival
from portal.participants import merged, photos
from portal.participants.models import Participant

JOB = "photos"
MAX_UNPACKED = 2**30
MAX_REQUEST_BYTES = MAX_UNPACKED + 2**20
MAX_FILES = 50_000
_UTF8_FLAG = 0x800


def start(festival: Festival, source: IO[bytes], file_name: str | None) -> Job:
    name = tidy_line(file_name or "")[:MAX_NAME] or _("This file")
    try:
        with archives.open_zip(source) as archive:
            entries = _entries(archive)
    except archives.TooManyFiles:
        raise _too_much(name) from None
    except (zipfile.BadZipFile, NotImplementedError, OSError, ValueError):
        raise invalid("file", _("%(name)s is not a ZIP file, or is damaged.", name=name)) from None
    if sum(entry.file_size for entry in entries) > MAX_UNPACKED or len(entries) > MAX_FILES:
        raise _too_much(name)
    if not entries:
        raise invalid("file", _("%(name)s is empty.", name=name))
    source.seek(0)
    return enqueue(JOB, festival.id, {"file": storage.store(storage.TEMPORARY, source, ".zip")}, Lane.LONG)


def _too_much(name: str) -> Problem:
    return too_large("file", _("%(name)s holds more than 1 GB or 50,000 files.", name=name))


def run_import(run: Run) -> dict[str, Any]:
    """Gives the photos in a zip file to the participants whom the files are named after."""
    register = _Register(run.festival_id)
    given: set[int] = set()
    unmatched, refused = [], []
    with zipfile.ZipFile(storage.path_of(run.payload["file"])) as archive:
        entries = _entries(archive)
        for done, entry in enumerate(entries, 1):
            name = _name_of(entry)
            matches = register.named(PurePosixPath(name).stem)
            if not matches:
                unmatched.append(name)
                continue
            try:
                _refuse_doubtful(name, matches, given)
                photo = photos.store(_unpacked(archive, entry, name), name)
            except Problem as problem:
                refused.append({"file": name, "reason": problem.message})
                continue
            with run.batch(done, len(entries)):
                person = Participant.find(run.festival_id, merged.survivor_id(min(matches)))
                if person is None or person.erased_at:
                    photos.discard(photo)
                else:
                    photos.attach(person, photo)
                    given.add(person.id)
    return {"matched": len(given), "unmatched": unmatched, "refused": refused}


class _Register:
    """Finds people by what a file may be called. An email or an id counts before a name."""

    def __init__(self, festival_id: int) -> None:
        self._by_id: dict[str, set[int]] = defaultdict(set)
        self._by_name: dict[str, set[int]] = defaultdict(set)
        columns = (Participant.id, Participant.name, Participant.email, Participant.external_id)
        listed = Participant.of(festival_id).filter_by(erased_at=None)
        for participant_id, name, *ids in db.session.execute(listed.with_only_columns(*columns)):
            self._by_name[_words(name)].add(participant_id)
            for key in filter(None, ids):
                self._by_id[key.casefold()].add(participant_id)
        self._by_name.pop("", None)

    def named(self, stem: str) -> set[int]:
        return self._by_id.get(stem.casefold()) or self._by_name.get(_words(stem), set())


def _words(name: str) -> str:
    """Alike for "Åse Ødegård" and "odegard_ase"."""
    return " ".join(sorted(re.findall(r"[^\W_]+", fold(name).replace("'", ""))))


def _refuse_doubtful(name: str, matches: set[int], given: set[int]) -> None:
    if len(matches) > 1:
        raise invalid("file", _("%(name)s fits several people. Name it by email or id.", name=name))
    if matches <= given:
        raise invalid("file", _("%(name)s is a second photo of the same person.", name=name))


def _entries(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    """Without folders, and the hidden files that macOS and Windows add."""
    return [
        entry
        for entry in archive.infolist()
        if not entry.is_dir() and not _name_of(entry).startswith(".") and _name_of(entry) != "Thumbs.db"
    ]


def _name_of(entry: zipfile.ZipInfo) -> str:
    name = entry.filename
    if not entry.flag_bits & _UTF8_FLAG:
        with suppress(UnicodeError):  # macOS writes UTF-8 without saying so.
            name = name.encode("cp437").decode()
    return tidy_line(name.replace("\\", "/").rpartition("/")[2])[:300]


def _unpacked(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, name: str) -> IO[bytes]:
    if not archives.is_ordinary(entry):
        raise invalid("file", _("%(name)s is packed in an unusual way. Make an ordinary ZIP file.", name=name))
    try:
        with archive.open(entry) as file:
            return io.BytesIO(file.read(images.MAX_BYTES + 1))
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError, ValueError):
        raise invalid("file", _("%(name)s is damaged, or locked with a password.", name=name)) from None
