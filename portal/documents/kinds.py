"""Tells what kind of document a file is, by its content and never by its name."""

import io
import zipfile
from dataclasses import dataclass
from enum import Enum, auto

from portal.core.files import archives


class Family(Enum):
    PDF = auto()
    PICTURE = auto()
    OFFICE = auto()


@dataclass(frozen=True)
class Kind:
    family: Family
    media_type: str
    suffixes: tuple[str, ...]  # The usual one first.


class Damaged(Exception):
    """The file starts as a document does, and is cut off or broken."""


class HasMacros(Exception):
    """The file is an office file of a kind that is made to carry macros."""


_OFFICE_XML, _OPEN_DOCUMENT = "application/vnd.openxmlformats-officedocument", "application/vnd.oasis.opendocument"
_PDF = Kind(Family.PDF, "application/pdf", (".pdf",))
_WEBP = Kind(Family.PICTURE, "image/webp", (".webp",))
_HEIC = Kind(Family.PICTURE, "image/heic", (".heic", ".heif"))
_HEIC_BRANDS = (b"heic", b"heix", b"hevc", b"heim", b"heis")
_BY_START = {
    b"\xff\xd8\xff": Kind(Family.PICTURE, "image/jpeg", (".jpg", ".jpeg")),
    b"\x89PNG\r\n\x1a\n": Kind(Family.PICTURE, "image/png", (".png",)),
    b"{\\rtf": Kind(Family.OFFICE, "application/rtf", (".rtf",)),
}
_BY_ENTRY = {
    "word/": Kind(Family.OFFICE, f"{_OFFICE_XML}.wordprocessingml.document", (".docx",)),
    "xl/": Kind(Family.OFFICE, f"{_OFFICE_XML}.spreadsheetml.sheet", (".xlsx",)),
    "ppt/": Kind(Family.OFFICE, f"{_OFFICE_XML}.presentationml.presentation", (".pptx",)),
}
_OPEN_DOCUMENTS = (
    Kind(Family.OFFICE, f"{_OPEN_DOCUMENT}.text", (".odt",)),
    Kind(Family.OFFICE, f"{_OPEN_DOCUMENT}.spreadsheet", (".ods",)),
    Kind(Family.OFFICE, f"{_OPEN_DOCUMENT}.presentation", (".odp",)),
)
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_BY_STREAM = {
    "WordDocument": Kind(Family.OFFICE, "application/msword", (".doc",)),
    "PowerPoint Document": Kind(Family.OFFICE, "application/vnd.ms-powerpoint", (".ppt",)),
    "Workbook": Kind(Family.OFFICE, "application/vnd.ms-excel", (".xls",)),
}
KINDS = (_PDF, *_BY_START.values(), _WEBP, _HEIC, *_BY_ENTRY.values(), *_OPEN_DOCUMENTS, *_BY_STREAM.values())


def kind_of(content: bytes) -> Kind | None:
    """Returns the kind of a document, or None if the content is none. Nothing is decoded or unpacked."""
    for start, kind in _BY_START.items():
        if content.startswith(start):
            return kind
    if content.startswith(b"RIFF") and content[8:12] == b"WEBP":
        return _WEBP
    if content[4:8] == b"ftyp":
        return _HEIC if any(brand in content[8:64] for brand in _HEIC_BRANDS) else None
    if content.startswith(b"PK\x03\x04"):
        return _of_zip(content)
    if content.startswith(_COMPOUND_FILE):
        return next((kind for name, kind in _BY_STREAM.items() if f"{name}\0".encode("utf-16-le") in content), None)
    if b"%PDF-" in content[:1024]:  # Readers allow for something before it.
        if b"%%EOF" not in content:
            raise Damaged
        return _PDF
    return None


def _of_zip(content: bytes) -> Kind | None:
    try:
        with archives.open_zip(io.BytesIO(content)) as archive:
            names, declared = archive.namelist(), _declared_type(archive)
    except Exception:  # `zipfile` has many ways of failing on a damaged file.
        raise Damaged from None
    if "[Content_Types].xml" not in names:
        return next((kind for kind in _OPEN_DOCUMENTS if kind.media_type.encode() == declared), None)
    if any(name.lower().endswith("vbaproject.bin") for name in names):
        raise HasMacros
    return next((kind for folder, kind in _BY_ENTRY.items() if any(name.startswith(folder) for name in names)), None)


def _declared_type(archive: zipfile.ZipFile) -> bytes | None:
    if "mimetype" not in archive.namelist() or not archives.is_ordinary(archive.getinfo("mimetype")):
        return None
    with archive.open("mimetype") as entry:
        return entry.read(100).strip()
