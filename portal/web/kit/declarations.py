"""What a feature's pages can declare, in `web/<feature>/feature.py`."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from enum import Enum
from typing import Any, NamedTuple

from flask import Blueprint

from portal.accounts.permissions import Permission
from portal.core.i18n.translation import N_
from portal.core.wiring import Declaration
from portal.festivals.models import Festival


@dataclass(frozen=True)
class Pages(Declaration):
    """A blueprint of pages. `under` is the title of the menu entry that they lie under, if they have none."""

    blueprint: Blueprint
    under: str | None = None

    @property
    def key(self) -> Hashable:
        return self.blueprint.name


class Department(Enum):
    """The groups of the sidebar, in order. The first and the last have no heading."""

    TOP = "top"
    WHO = N_("Who")
    WHAT_THEY_GET = N_("What they get")
    ON_SITE = N_("On site")
    BOTTOM = "bottom"


@dataclass(frozen=True)
class MenuEntry(Declaration):
    """An entry of the sidebar. It leads to the first of its pages that the actor can open, or else is left out."""

    position: int  # Within its department.
    title: str  # Marked with `N_`.
    icon: str
    endpoints: tuple[str, ...]
    department: Department = Department.BOTTOM
    part: str | None = None  # It is shown only while this `Part` is on.
    else_under: str | None = None  # While its part is off, it is a tab of the entry with this title.
    needs: Permission | None = None  # If more than its page does.
    of_the_organisation: bool = False  # It is shown outside a festival.

    @property
    def key(self) -> Hashable:
        return self.of_the_organisation, self.position


@dataclass(frozen=True)
class SettingsTab(Declaration):
    """A page among a festival's settings. Its template includes `festivals/settings/_tabs.html`."""

    position: int
    title: str  # Marked with `N_`.
    endpoint: str
    part: str | None = None
    is_offered: Callable[[], bool] | None = None  # For what the server must be set up for.
    own_title: Callable[[], str] | None = None  # Where a festival can have its own word for it.

    @property
    def key(self) -> Hashable:
        return self.endpoint


@dataclass(frozen=True)
class NamedPage(Declaration):
    """A page that the search from anywhere finds by its title. Menu entries and settings tabs are found as they are."""

    title: str  # Marked with `N_`.
    endpoint: str
    part: str | None = None  # If it needs another than that of the entry which it lies under.

    @property
    def key(self) -> Hashable:
        return self.endpoint


class Hit(NamedTuple):
    """Something that a search has found."""

    id: int
    title: str
    detail: str
    url: str


@dataclass(frozen=True)
class SearchSource(Declaration):
    """Something that is searched from anywhere, and that a `picker` can offer by this name.

    `run` is given the festival, the words and how many to return at most. It keeps to `Actor.section_ids`.
    """

    name: str
    title: str  # Marked with `N_`.
    icon: str
    needs: Permission
    run: Callable[[Festival, str, int], Iterable[Hit]]
    titles: Callable[[Festival, list[int]], Iterable[tuple[int, str]]] | None = None  # Of ids. A picker needs it.
    endpoint: str | None = None  # A page that lists all that `?q=` finds.

    @property
    def key(self) -> Hashable:
        return self.name


@dataclass(frozen=True)
class JobPage(Declaration):
    """The template that shows the outcome of a kind of job. It extends `jobs/show.html`."""

    kind: str
    template: str

    @property
    def key(self) -> Hashable:
        return self.kind


@dataclass(frozen=True)
class _TemplateFunction(Declaration):
    name: str
    run: Callable[..., Any]

    @property
    def key(self) -> Hashable:
        return self.name


class TemplateGlobal(_TemplateFunction):
    """A function that every template can call. It may read the database, and never writes to it."""


class TemplateFilter(_TemplateFunction):
    """A filter that every template can use."""


class TemplateTest(_TemplateFunction):
    """A test that every template can use after `is`."""
