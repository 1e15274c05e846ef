"""What a mail says and how it looks."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from flask import current_app
from jinja2 import Environment, Template

from portal.core.files import storage
from portal.core.i18n.languages import ENGLISH, current_language
from portal.core.security.keys import seal, unseal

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
    unsubscribe_url: str | None = None  # It must take the POST of RFC 8058.
    unsubscribe_text: str = ""  # The words of that link, in the letter's language.

    def sealed(self) -> bytes:
        return seal(json.dumps(vars(self)))

    @classmethod
    def unsealed(cls, sealed: bytes) -> "Letter":
        return cls(**{"language": ENGLISH} | json.loads(unseal(sealed)))

    def logo_png(self) -> bytes | None:
        return storage.path_of(self.logo).read_bytes() if self.logo and storage.path_of(self.logo).is_file() else None

    def html(self, logo_url: str | None) -> str:
        red, green, blue = bytes.fromhex(self.colour[1:])
        ink = "#000000" if 299 * red + 587 * green + 114 * blue > 140_000 else "#ffffff"
        return _template(current_app.jinja_env).render(letter=self, logo_url=logo_url, ink=ink)


@cache
def _template(pages: Environment) -> Template:
    """Without the pages' many globals, which Jinja would copy for every mail."""
    plain = Environment(
        loader=pages.loader, autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=pages.undefined
    )
    return plain.get_template("kit/letter.html")
