"""What a feature's pages can declare, in `web/<feature>/feature.py`."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any

from flask import Blueprint

from portal.accounts.permissions import Permission
from portal.core.wiring import Declaration


@dataclass(frozen=True)
class Pages(Declaration):
    """A blueprint of pages. `under` is the title of the menu entry that they lie under, if they have none."""

    blueprint: Blueprint
    under: str | None = None

    @property
    def key(self) -> Hashable:
        return self.blueprint.name


@dataclass(frozen=True)
class MenuEntry(Declaration):
    """An entry of the sidebar. It leads to the first of its pages that the actor can open, or else is left out."""

    position: int
    title: str  # Marked with `N_`.
    icon: str
    endpoints: tuple[str, ...]
    needs: Permission | None = None  # If more than its page does.
    of_the_organisation: bool = False  # It is shown outside a festival.

    @property
    def key(self) -> Hashable:
        return self.of_the_organisation, self.position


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
