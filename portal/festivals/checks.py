"""What a feature declares in order to warn organisers: a to-do for the overview, and a trouble for the outlook."""

import datetime as dt
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeVar

from portal.core.wiring import Declaration
from portal.engine.spans import Span
from portal.festivals.models import Festival

T = TypeVar("T")


@dataclass(frozen=True)
class ToDo:
    """One line of the overview. With a count of 0 it is left out."""

    count: int
    message: str  # In the reader's language, with the count: "3 applications are waiting".
    values: Mapping[str, Any] = field(default_factory=dict)  # For the address of the list, so that it shows just these.


@dataclass(frozen=True)
class ToDoCheck(Declaration):
    """Counts what needs doing. It runs on every visit to the overview, so it should ask for counts only.

    `endpoint` is the page that lists what was counted. The check runs only for those who may open that page, and only
    where the festival shows it.
    """

    kind: str
    run: Callable[[Festival], Iterable[ToDo]]
    endpoint: str
    icon: str
    part: str | None = None  # If not that of the menu entry which the page lies under.
    is_fault: bool = False  # Something has gone wrong, and does not just wait. These come first.
    is_slow: bool = False  # It reads everyone, so a large festival's overview fetches it afterwards.
    outlasts_festival: bool = True  # False if it no longer matters once the last day is over.

    @property
    def key(self) -> Hashable:
        return self.kind


class Day(Protocol):
    """One festival day, as the outlook's checks are given it."""

    @property
    def festival(self) -> Festival: ...

    @property
    def date(self) -> dt.date: ...

    @property
    def span(self) -> Span:
        """The part of the day that is looked at: of today only what is left, and of any other day all."""

    @property
    def now(self) -> dt.datetime: ...

    @property
    def due(self) -> frozenset[int]:
        """The ids of those who are due on site, and neither cancelled nor blocked."""

    def with_pass_for(self, zone_ids: Collection[int] | None) -> frozenset[int]:
        """Returns those who are due and whose pass opens one of these zones or one inside it. None is any gate."""

    def once(self, load: Callable[[Festival], T]) -> T:
        """Returns what `load` reads. It is called once for all the days that are looked at together."""


@dataclass(frozen=True)
class Trouble:
    """Something that will go wrong on a day, whom it will happen to, and the page that puts it right."""

    message: str  # A whole sentence in the reader's language, with the count.
    participant_ids: Collection[int]
    fix: str  # What the button says, such as "Open the rules".
    endpoint: str
    values: Mapping[str, Any] = field(default_factory=dict)  # For its address, but for the festival's id.
    about: int | str = ""  # Tells it from the check's other troubles of that day, such as the id of a zone.
    stops_people: bool = True  # Somebody will be refused. Otherwise it is only a warning.
    notes: Mapping[int, str] = field(default_factory=dict)  # What to say beside a person's name, by their id.


@dataclass(frozen=True)
class OutlookCheck(Declaration):
    """Finds what will go wrong on a day. `kind` is what the API calls its troubles, so it never changes."""

    kind: str
    run: Callable[[Day], Iterable[Trouble]]
    icon: str

    @property
    def key(self) -> Hashable:
        return self.kind
