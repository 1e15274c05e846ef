"""What a mail says and how it looks, and the message that follows from that."""

import json
from base64 import b64decode
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from email import policy
from email.header import Header
from email.headerregistry import Address
from email.message import EmailMessage
from email.utils import format_datetime, parseaddr, quote
from typing import NamedTuple
from urllib.parse import urlsplit

import idna
from flask import current_app

from portal.core import clock
from portal.core.fields import tidy_line
from portal.core.files import storage
from portal.core.i18n.languages import ENGLISH, current_language
from portal.core.security.keys import seal, unseal
from portal.core.settings import current_settings

DEFAULT_COLOUR = "#6437d9"


class Attachment(NamedTuple):
    file: str  # In the data folder.
    name: str
    content_type: str


@dataclass(frozen=True)
class Letter:
    """All of it but `body_html` is plain text."""

    subject: str
    text: str
    button: str
    url: str
    sender: str = "Stagedoor"
    reply_to: str | None = None
    colour: str = DEFAULT_COLOUR
    logo: str | None = None  # A PNG in the data folder.
    language: str = field(default_factory=current_language)
    body_html: str | None = None  # What `text` says, as HTML that is safe already.
    attachments: Sequence[Attachment] = ()
    pictures: Mapping[str, str] = field(default_factory=dict)  # PNGs in base64, which `body_html` names as cid:KEY.
    links: Sequence[tuple[str, str]] = ()  # Further buttons: text and address.
    unsubscribe_url: str | None = None

    def sealed(self) -> bytes:
        return seal(json.dumps(asdict(self)))

    @classmethod
    def unsealed(cls, sealed: bytes) -> "Letter":
        return cls(**{"language": ENGLISH} | json.loads(unseal(sealed)))

    def logo_png(self) -> bytes | None:
        return storage.path_of(self.logo).read_bytes() if self.logo and storage.path_of(self.logo).is_file() else None

    def html(self, logo_url: str | None) -> str:
        red, green, blue = bytes.fromhex(self.colour[1:])
        ink = "#000000" if 299 * red + 587 * green + 114 * blue > 140_000 else "#ffffff"
        return current_app.jinja_env.get_template("kit/letter.html").render(letter=self, logo_url=logo_url, ink=ink)


class Composed(NamedTuple):
    message: EmailMessage
    sender: str
    recipient: str


def compose(letter: Letter, recipient: str, message_id: str) -> Composed:
    name, sender = parseaddr(current_settings().mail_from or f"stagedoor@{urlsplit(letter.url).hostname}")
    message, logo = EmailMessage(policy.default.clone(refold_source="none")), letter.logo_png()
    # In folding a long name, the email package drops its quotes, and each comma then starts another address.
    message.set_raw("From", f"{_phrase(name or letter.sender)} <{_address(sender).addr_spec}>")
    message["To"] = _address(recipient)
    if letter.reply_to:
        message["Reply-To"] = _address(letter.reply_to)
    message["Subject"] = _header_text(letter.subject)
    message["Date"] = format_datetime(clock.now())
    message.set_raw("Message-ID", f"<{message_id}@{_address(sender).domain}>")
    message["Auto-Submitted"] = "auto-generated"
    links = "".join(f"\n{text}:\n{url}\n" for text, url in [(letter.button, letter.url), *letter.links])
    message.set_content(f"{letter.text}\n{links}", cte="quoted-printable")
    message.add_alternative(letter.html("cid:logo@stagedoor" if logo else None), subtype="html", cte="quoted-printable")
    message["Content-Language"] = letter.language
    *_, html = message.iter_parts()
    if logo:
        html.add_related(logo, "image", "png", cid="<logo@stagedoor>")
    for key, png in letter.pictures.items():
        html.add_related(b64decode(png), "image", "png", cid=f"<{key}>")
    for file, file_name, content_type in letter.attachments:
        kind, subtype = content_type.partition(";")[0].split("/")
        message.add_attachment(storage.path_of(file).read_bytes(), kind, subtype, filename=_header_text(file_name))
    return Composed(message, _address(sender).addr_spec, _address(recipient).addr_spec)


def _address(email: str) -> Address:
    """Python's own codec follows IDNA 2003, which takes straße.example for strasse.example."""
    user, _, domain = email.rpartition("@")
    return Address("", user, domain if domain.isascii() else idna.encode(domain, uts46=True).decode())


def _phrase(name: str) -> str:
    text = _header_text(name)
    return f'"{quote(text)}"' if text.isascii() else Header(text, "utf-8", header_name="From").encode()


def _header_text(text: str) -> str:
    # The email package would decode a name that looks like an encoded word, line breaks and all.
    return tidy_line(text).replace("=?", "= ?")
