"""Short mail that tells someone what has happened, with one link."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from portal.core import wiring
from portal.core.http.urls import url_at
from portal.core.i18n.languages import current_language
from portal.core.mail.letters import Letter
from portal.core.mail.queueing import Envelope, post
from portal.core.settings import current_settings
from portal.core.wiring import Declaration
from portal.festivals.models import Festival
from portal.messaging.branding import stationery_of


@dataclass(frozen=True)
class LanguageSource(Declaration):
    """Gives the languages that a feature knows for some participants, by id. A later feature's answer wins."""

    run: Callable[[Collection[int]], dict[int, str]]


class Notice(NamedTuple):
    recipient: str | None
    subject: str
    text: str
    button: str
    url: str
    participant_id: int | None = None
    language: str | None = None  # That of its words, if not the one spoken now.


def link(endpoint: str, **values: Any) -> str:
    """Strangers cause much of this mail, so the host that their request names is not used."""
    return url_at(current_settings().own_url or "", endpoint, **values)


def languages_of(participant_ids: Collection[int]) -> dict[int, str]:
    """Returns the language that each has chosen for their account, or else applied in. The rest are left out."""
    sources = wiring.declared(LanguageSource)
    return {id_: language for source in sources for id_, language in source.run(participant_ids).items()}


def send(festival: Festival, notices: Iterable[Notice]) -> None:
    """Leaves out people without an address."""
    post(festival.id, envelopes_for(festival, notices))


def envelopes_for(festival: Festival, notices: Iterable[Notice]) -> list[Envelope]:
    addressed = [(notice.recipient, notice) for notice in notices if notice.recipient]
    if not addressed:
        return []
    stationery = stationery_of(festival)
    look = {"reply_to": stationery.fields.reply_to, **stationery.look._asdict()}
    return [Envelope(to, _letter(festival, each, look), each.participant_id) for to, each in addressed]


def _letter(festival: Festival, notice: Notice, look: dict[str, Any]) -> Letter:
    language = notice.language or current_language()
    return Letter(notice.subject, notice.text, notice.button, notice.url, festival.name, language=language, **look)
