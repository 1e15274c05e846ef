"""Checks a file that has been sent, and holds it until a record takes it."""

import json
import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import astuple, dataclass
from typing import IO

from werkzeug.datastructures import FileStorage

from portal.core.fields import MAX_NAME, tidy_line
from portal.core.files import storage
from portal.core.i18n.translation import _
from portal.core.problems import invalid, too_large
from portal.core.security.keys import seal, unseal
from portal.documents.kinds import KINDS, Damaged, Family, HasMacros, Kind, kind_of

MAX_BYTES = 25 * 2**20
MAX_REQUEST_BYTES = MAX_BYTES + 2**20
ANY = frozenset(Family)
SUFFIX = ".document"

_KEPT = "upload "  # Tells it from other sealed texts, whose content a stranger may have chosen.
_NOT_IN_A_NAME = re.compile('[<>:"|?*\u200e\u200f\u202a-\u202e\u2066-\u2069]')  # The marks can disguise an ending.


@dataclass(frozen=True)
class Upload:
    """A checked file that no record has yet. It is in no backup, and goes after a day."""

    file: str
    name: str
    media_type: str
    size: int


def kept_as(upload: Upload | None) -> str:
    """Returns the value of a hidden input that carries an upload through a form that is shown again."""
    return seal(_KEPT + json.dumps(astuple(upload))).hex() if upload else ""


def kept_in(value: str | None) -> Upload | None:
    """Returns the upload that such an input carries. A value that is not ours carries none."""
    with suppress(Exception):
        if (text := unseal(bytes.fromhex(value or ""))).startswith(_KEPT):
            return Upload(*json.loads(text.removeprefix(_KEPT)))
    return None


def accept(families: Collection[Family] = ANY) -> str:
    """Returns the `accept` attribute of a file input."""
    return ",".join(suffix for kind in KINDS if kind.family in families for suffix in kind.suffixes)


def receive(file: FileStorage | None, field: str = "file", families: Collection[Family] = ANY) -> Upload | None:
    """Checks and holds a form's file, or returns None if none was chosen."""
    return check(file.stream, file.filename, field, families) if file else None


def check(source: IO[bytes], file_name: str | None, field: str = "file", families: Collection[Family] = ANY) -> Upload:
    """Checks and holds a file. A refusal names the file and the cause, and is reported at `field`.

    Writing takes a moment, so call this before anything that takes the database's write lock.
    """
    name = _plain_name(file_name)
    source.seek(0)  # A request that lost a race reads it again.
    content = source.read(MAX_BYTES + 1)
    kind = _checked_kind(content, name or _("This file"), field, families)
    upload = Upload(storage.new_name(storage.TEMPORARY, SUFFIX), _named_as(kind, name), kind.media_type, len(content))
    with storage.writing(upload.file) as file:
        file.write(content)
    return upload


def _checked_kind(content: bytes, name: str, field: str, families: Collection[Family]) -> Kind:
    if len(content) > MAX_BYTES:
        raise too_large(field, _("%(name)s is larger than 25 MB.", name=name))
    if not content:
        raise invalid(field, _("%(name)s is empty.", name=name))
    try:
        kind = kind_of(content)
    except Damaged:
        raise invalid(field, _("%(name)s is damaged, and cannot be read.", name=name)) from None
    except HasMacros:
        raise invalid(field, _("%(name)s holds macros. Save it without them, or as a PDF.", name=name)) from None
    if kind and kind.family in families:
        return kind
    if Family.OFFICE in families:
        raise invalid(field, _("%(name)s is not a PDF, a picture or an office file.", name=name))
    if Family.PDF not in families:
        raise invalid(field, _("%(name)s is not a JPEG, PNG, WebP or HEIC picture.", name=name))
    if Family.PICTURE in families:
        raise invalid(field, _("%(name)s is not a PDF or a picture.", name=name))
    raise invalid(field, _("%(name)s is not a PDF.", name=name))


def _plain_name(file_name: str | None) -> str:
    last_part = re.split(r"[/\\]", file_name or "")[-1]
    return tidy_line(_NOT_IN_A_NAME.sub("", last_part)).strip(". ")[:MAX_NAME]


def _named_as(kind: Kind, name: str) -> str:
    """Whoever downloads it opens it by its ending, so that must be the content's."""
    if name.lower().endswith(kind.suffixes):
        return name
    return f"{(name or 'document')[: MAX_NAME - 5]}{kind.suffixes[0]}"
