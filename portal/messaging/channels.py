"""How a feature declares a way to reach people's phones, beside mail and their own page."""

from collections.abc import Callable, Collection, Hashable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from portal.core.wiring import Declaration


class Urgency(StrEnum):
    NORMAL = "normal"
    URGENT = "urgent"  # It goes ahead of all that waits.
    EMERGENCY = "emergency"  # It also goes by every channel, and shows on the scan pages.


class Addressee(NamedTuple):
    """A participant, or a group's contact who is none."""

    participant_id: int | None
    name: str
    email: str | None
    phone: str | None


@dataclass(frozen=True)
class Outgoing:
    """One message for one addressee. Its fields are filled in, and all of it is plain text."""

    festival_id: int
    to: Addressee
    sender: str  # The festival's name.
    subject: str
    text: str
    url: str  # Where they read it and answer. It is a secret of theirs.
    urgency: Urgency
    callback_url: str  # Where a provider can report what became of it.


class Outcome(NamedTuple):
    """With no `error` it was taken. Give `wait` only if it is certain that nothing was sent."""

    error: str | None = None
    wait: float | None = None  # Seconds after which it is tried again. The rest of the channel waits too.
    provider_id: str | None = None


@dataclass(frozen=True)
class Channel(Declaration):
    """`reaches` gives those of the addressees who have an address, from a festival's id and 5,000 of them at most.

    `send` runs on a thread, four at once, with an application context and in no transaction. It must have a deadline,
    and opens its own unit of work if it needs the database. One that a crash cut off is not repeated.
    """

    name: str  # In the API's `channels`.
    title: str  # Marked with `N_`.
    is_set_up: Callable[[], bool]
    reaches: Callable[[int, Sequence[Addressee]], Collection[Addressee]]
    send: Callable[[Outgoing], Outcome]

    @property
    def key(self) -> Hashable:
        return self.name
