"""What a mail says and how it looks, and the message that follows from that."""

import json
from dataclasses import asdict, dataclass, field
from email.headerregistry import Address
from email.message import EmailMessage
from email.utils import format_datetime, make_msgid, parseaddr
from urllib.parse import urlsplit

from flask import current_app

from portal.core import clock
from portal.core.fields import tidy_line
from portal.core.files import storage
from portal.core.i18n.languages import ENGLISH, current_language
from portal.core.security.keys import seal, unseal
from portal.core.settings import current_settings

DEFAULT_COLOUR = "#6437d9"


@dataclass(frozen=True)
class Letter:
    """All of it is plain text."""

    subject: str
    text: str
    button: str
    url: str
    sender: str = "Stagedoor"
    reply_to: str | None = None
    colour: str = DEFAULT_COLOUR
    logo: str | None = None  # A PNG in the data folder.
    language: str = field(default_factory=current_language)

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


def compose(letter: Letter, recipient: str) -> EmailMessage:
    name, sender = parseaddr(current_settings().mail_from or f"stagedoor@{urlsplit(letter.url).hostname}")
    message, logo = EmailMessage(), letter.logo_png()
    message["From"] = _address(sender, name or letter.sender)
    message["To"] = _address(recipient)
    if letter.reply_to:
        message["Reply-To"] = _address(letter.reply_to)
    message["Subject"] = _header_text(letter.subject)
    message["Date"] = format_datetime(clock.now())
    message["Message-ID"] = make_msgid(domain=_address(sender).domain)
    message["Auto-Submitted"] = "auto-generated"
    message.set_content(f"{letter.text}\n\n{letter.button}:\n{letter.url}\n", cte="quoted-printable")
    message.add_alternative(letter.html("cid:logo@stagedoor" if logo else None), subtype="html", cte="quoted-printable")
    message["Content-Language"] = letter.language
    if logo:
        *_, html = message.iter_parts()
        html.add_related(logo, "image", "png", cid="<logo@stagedoor>")
    return message


def _address(email: str, name: str = "") -> Address:
    user, _, domain = email.rpartition("@")
    return Address(_header_text(name), user, domain.encode("idna").decode())


def _header_text(text: str) -> str:
    # The email package would decode a name that looks like an encoded word, line breaks and all.
    return tidy_line(text).replace("=?", "= ?")
