"""Short mail that tells someone what has happened, with one link."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from blinker import Signal

from portal.core.links import url_at
from portal.core.mail.letters import Letter
from portal.core.mail.queueing import Envelope, post
from portal.core.settings import current_settings
from portal.festivals.models import Festival

# Sent with the festival. The receiver returns the fields of a `Letter` that give it the organisation's look.
look_wanted = Signal()


class Notice(NamedTuple):
    recipient: str | None
    subject: str
    text: str
    button: str
    url: str
    participant_id: int | None = None


def link(endpoint: str, **values: Any) -> str:
    """Strangers cause much of this mail, so the host that their request names is not used."""
    return url_at(current_settings().own_url or "", endpoint, **values)


def send(festival: Festival, notices: Iterable[Notice]) -> None:
    """Leaves out people without an address."""
    addressed = [(notice.recipient, notice) for notice in notices if notice.recipient]
    if not addressed:
        return
    look = {name: value for _, answer in look_wanted.send(festival) for name, value in answer.items()}
    envelopes = [
        Envelope(to, Letter(each.subject, each.text, each.button, each.url, festival.name, **look), each.participant_id)
        for to, each in addressed
    ]
    post(festival.id, envelopes)
