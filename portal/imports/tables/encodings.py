"""Turns bytes into text: by byte-order mark, as strict UTF-8, or else in the code page that reads best."""

import codecs
import re
from typing import NamedTuple

from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.imports.tables.code_pages import likely_code_pages, telling_words

ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16-le": "UTF-16",
    "utf-16-be": "UTF-16 BE",
    "cp1252": "Windows-1252 (Western European)",
    "cp1250": "Windows-1250 (Central European)",
    "cp1254": "Windows-1254 (Turkish)",
    "cp1257": "Windows-1257 (Baltic)",
    "iso8859-2": "ISO 8859-2 (Central European)",
    "mac-roman": "Mac Roman",
    "cp850": "DOS 850 (Western European)",
    "cp1251": "Windows-1251 (Cyrillic)",
    "koi8-r": "KOI8-R (Cyrillic)",
    "cp1253": "Windows-1253 (Greek)",
    "cp1255": "Windows-1255 (Hebrew)",
    "cp1256": "Windows-1256 (Arabic)",
    "cp874": "Windows-874 (Thai)",
    "cp949": "EUC-KR (Korean)",
    "cp932": "Shift JIS (Japanese)",
    "gb18030": "GB 18030 (Simplified Chinese)",
    "cp950": "Big5 (Traditional Chinese)",
}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_NOT_ASCII = re.compile("[^\x00-\x7f]")


class CloseReading(NamedTuple):
    encoding: str
    name: str
    sample: str  # A few words that the encodings read differently.


class Decoded(NamedTuple):
    text: str
    encoding: str
    close_readings: list[CloseReading]  # If another encoding reads about as well: the one used, then the others.


def decode(data: bytes, chosen: str | None = None) -> Decoded:
    try:
        named = codecs.lookup(chosen).name if chosen else _marked(data)
        encoding, *others = [named] if named else _guessed(data)
        text = _as_utf8(data) if encoding == "utf-8" and not chosen else data.decode(encoding)
        return Decoded(text.replace("\ufeff", ""), encoding, _compared(data, [encoding, *others]) if others else [])
    except UnicodeError:
        raise invalid(
            "encoding", _("The file is not valid %(encoding)s text.", encoding=encoding), "not_a_list"
        ) from None
    except (LookupError, ValueError):
        raise invalid("encoding", _("%(encoding)s is not a known encoding.", encoding=chosen)) from None


def _marked(data: bytes) -> str | None:
    return next((encoding for mark, encoding in _MARKS.items() if data.startswith(mark)), None)


def _guessed(data: bytes) -> list[str]:
    """Returns the likeliest encoding, and then any that are close."""
    even, odd = data[:4000:2].count(0), data[1:4000:2].count(0)
    if len(data) % 2 == 0 and max(even, odd) > max(len(data[:4000]) / 10, 4 * min(even, odd)):
        return ["utf-16-le" if odd > even else "utf-16-be"]
    text = data.decode("utf-8", "surrogateescape")
    if not (first := _STRAY_BYTE.search(text)):
        return ["utf-8"]
    # A UTF-8 list with a few rows pasted in from an older one is still UTF-8.
    sample = text[max(0, first.start() - 50_000) : first.start() + 50_000]
    if len(_STRAY_BYTE.findall(sample)) * 4 <= len(_NOT_ASCII.findall(sample)):
        return ["utf-8"]
    return likely_code_pages(data, [name for name in ENCODINGS if not name.startswith("utf")])


def _compared(data: bytes, encodings: list[str]) -> list[CloseReading]:
    words = [word for word in telling_words(data) if len({word.decode(each, "replace") for each in encodings}) > 1]
    return [CloseReading(each, ENCODINGS[each], b", ".join(words[:4]).decode(each, "replace")) for each in encodings]


def _as_utf8(data: bytes) -> str:
    text = data.decode("utf-8", "surrogateescape")
    return _STRAY_BYTE.sub(lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace"), text)
