"""The sites that may show a form in a frame."""

import re
from contextlib import suppress
from html import escape
from typing import Annotated
from urllib.parse import urlsplit

from pydantic import AfterValidator, BeforeValidator, Field
from sqlalchemy import select

from portal.core.db.database import db
from portal.core.fields import Name, one_a_line
from portal.core.i18n.translation import _
from portal.messaging import notices
from portal.registration.models import RegistrationForm

_HOST = re.compile(r"[a-z0-9-]+(\.[a-z0-9-]+)*")
_USUAL_PORTS = {"https": 443, "http": 80}


def origin_of(address: str) -> str:
    """Returns the scheme, host and port of a site's address. It goes into a header, so nothing else gets through."""
    with suppress(ValueError):
        parts = urlsplit(address if "://" in address else f"https://{address}")
        host = (parts.hostname or "").encode("idna").decode()
        if parts.scheme in _USUAL_PORTS and _HOST.fullmatch(host) and "@" not in parts.netloc:
            return f"{parts.scheme}://{host}" + (
                "" if parts.port in (None, _USUAL_PORTS[parts.scheme]) else f":{parts.port}"
            )
    raise ValueError(_("“%(text)s” is not the address of one site, like https://www.example.org.", text=address[:60]))


Origins = Annotated[
    list[Annotated[Name, AfterValidator(origin_of)]],
    Field(max_length=20),
    BeforeValidator(one_a_line),
    AfterValidator(lambda origins: list(dict.fromkeys(origins))),
]


def origins_for(slug: str) -> list[str]:
    listed = select(RegistrationForm.embed_origins).filter_by(slug=slug)
    return (db.session.scalar(listed) if slug.isalnum() else None) or []


def code_for(form: RegistrationForm) -> str:
    """Returns the HTML that shows a form on another site."""
    address, script = notices.link("apply.form", slug=form.slug, embed=1), notices.link("apply.embed_script")
    frame = f'<iframe src="{escape(address)}" title="{escape(form.name)}" width="100%" height="900" frameborder="0">'
    return f'{frame}</iframe><script src="{escape(script)}" async></script>'
