"""Turns a letter into the bytes that go to the mail server.

The standard library encodes each header and part, and they are joined here. Its `EmailMessage` parses every header
again, which costs several times as much as sending the mail, and it garbles a long `List-Unsubscribe` by folding it.
"""

import secrets
from base64 import b64decode, encodebytes
from binascii import b2a_qp
from collections.abc import Mapping, Sequence
from email.header import Header
from email.headerregistry import Address
from email.utils import encode_rfc2231, format_datetime, parseaddr, quote
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote as quote_url
from urllib.parse import urlsplit

import idna

from portal.core import clock
from portal.core.fields import tidy_line
from portal.core.files import storage
from portal.core.i18n.translation import _
from portal.core.mail.letters import Attachment, Letter
from portal.core.settings import current_settings

_LOGO = "logo@stagedoor"
_PLAIN_SUBJECT = 69  # As much as fits on the header's line.
_KEPT_BYTES = 32 * 2**20


class Composed(NamedTuple):
    content: bytes
    sender: str
    recipient: str


class Composer:
    """Keeps the files that it has encoded, since a mailing's are the same for everyone."""

    def __init__(self) -> None:
        self._encoded: dict[Path, bytes] = {}

    def compose(self, letter: Letter, recipient: str, message_id: str) -> Composed:
        """Raises a ValueError or a `MessageError` for a letter that can never be sent."""
        name, sender = _sender(current_settings().mail_from or f"stagedoor@{urlsplit(letter.url).hostname}")
        to = _address(recipient).addr_spec
        headers = {
            "From": f"{_phrase(name or letter.sender)} <{sender.addr_spec}>",
            "To": to,
            "Reply-To": letter.reply_to and _address(letter.reply_to).addr_spec,
            "Subject": _subject(letter.subject),
            "Date": format_datetime(clock.now()),
            "Message-ID": f"<{message_id}@{sender.domain}>",
            "Auto-Submitted": "auto-generated",
            "List-Unsubscribe": letter.unsubscribe_url and f"<{_in_ascii(letter.unsubscribe_url)}>",
            "List-Unsubscribe-Post": letter.unsubscribe_url and "List-Unsubscribe=One-Click",
            "Content-Language": letter.language,
            "MIME-Version": "1.0",
        }
        return Composed(_lines(headers) + self._body(letter), sender.addr_spec, to)

    def _body(self, letter: Letter) -> bytes:
        pictures = {key: _base64(b64decode(png)) for key, png in letter.pictures.items()}
        if logo := letter.logo and self._file(letter.logo):
            pictures = {_LOGO: logo} | pictures
        html = _text("html", letter.html(f"cid:{_LOGO}" if logo else None))
        related = _multipart("related", [html, *(_picture(key, png) for key, png in pictures.items())])
        readable = _multipart("alternative", [_text("plain", _plain_text(letter)), related])
        return _multipart("mixed", [readable, *(self._attachment(Attachment(*each)) for each in letter.attachments)])

    def _attachment(self, attachment: Attachment) -> bytes:
        name = _header_text(attachment.name)
        if (content := self._file(attachment.file)) is None:
            raise ValueError(_("The attachment %(name)s is no longer there.", name=name))
        named = f'filename="{quote(name)}"' if name.isascii() else f"filename*={encode_rfc2231(name[-80:], 'utf-8')}"
        return _part(attachment.content_type, "base64", content, {"Content-Disposition": f"attachment; {named}"})

    def _file(self, name: str) -> bytes | None:
        if not (path := storage.path_of(name)).is_file():
            return None
        if path not in self._encoded:
            if sum(map(len, self._encoded.values())) > _KEPT_BYTES:
                self._encoded.clear()
            self._encoded[path] = _base64(path.read_bytes())
        return self._encoded[path]


def _plain_text(letter: Letter) -> str:
    links = [(letter.button, letter.url), *letter.links]
    if letter.unsubscribe_url:
        links.append((letter.unsubscribe_text, letter.unsubscribe_url))
    return letter.text + "".join(f"\n\n{words}:\n{url}" for words, url in links)


def _lines(headers: Mapping[str, str | None]) -> bytes:
    return "".join(f"{name}: {value}\r\n" for name, value in headers.items() if value).encode()


def _part(content_type: str, encoding: str, content: bytes, more: Mapping[str, str] | None = None) -> bytes:
    headers = {"Content-Type": content_type, "Content-Transfer-Encoding": encoding, **(more or {})}
    return _lines(headers) + b"\r\n" + content


def _text(subtype: str, text: str) -> bytes:
    encoded = b2a_qp("\n".join([*text.splitlines(), ""]).encode()).replace(b"\n", b"\r\n")
    return _part(f'text/{subtype}; charset="utf-8"', "quoted-printable", encoded)


def _picture(key: str, png: bytes) -> bytes:
    return _part("image/png", "base64", png, {"Content-ID": f"<{key}>", "Content-Disposition": "inline"})


def _base64(content: bytes) -> bytes:
    return encodebytes(content).replace(b"\n", b"\r\n")


def _multipart(subtype: str, parts: Sequence[bytes]) -> bytes:
    """Neither encoding can give `=_`, so no part holds the boundary."""
    if len(parts) == 1:
        return parts[0]
    boundary = f"=_{secrets.token_hex(8)}"
    line = f"\r\n--{boundary}".encode()
    header = _lines({"Content-Type": f'multipart/{subtype}; boundary="{boundary}"'})
    return b"".join([header, *(piece for part in parts for piece in (line, b"\r\n", part)), line, b"--\r\n"])


@lru_cache(maxsize=8)
def _sender(setting: str) -> tuple[str, Address]:
    name, email = parseaddr(setting)
    return name, _address(email)


def _address(email: str) -> Address:
    """Python's own codec follows IDNA 2003, which takes straße.example for strasse.example."""
    user, _at, domain = email.rpartition("@")
    return Address("", user, domain if domain.isascii() else idna.encode(domain, uts46=True).decode())


def _in_ascii(url: str) -> str:
    parts = urlsplit(url)
    host, colon, port = parts.netloc.partition(":")
    host = host if host.isascii() else idna.encode(host, uts46=True).decode()
    return quote_url(parts._replace(netloc=host + colon + port).geturl(), safe="%/:=&?~#+!$,;@[]")


def _subject(subject: str) -> str:
    text = _header_text(subject)
    return text if text.isascii() and len(text) <= _PLAIN_SUBJECT else _encoded(text, "Subject")


def _phrase(name: str) -> str:
    text = _header_text(name)
    return f'"{quote(text)}"' if text.isascii() else _encoded(text, "From")


@lru_cache(maxsize=8)
def _encoded(text: str, header_name: str) -> str:
    is_foldable = text.isascii() and max(map(len, text.split())) <= _PLAIN_SUBJECT
    return Header(text, "us-ascii" if is_foldable else "utf-8", header_name=header_name).encode(linesep="\r\n")


def _header_text(text: str) -> str:
    # A mail program would decode a name that looks like an encoded word, line breaks and all.
    return tidy_line(text).replace("=?", "= ?")
