"""How a lower layer reaches a higher one: through what the features have declared.

A mechanism defines a kind of `Declaration`, and asks `declared` for those of that kind. Each feature lists its own in
its `feature.py`, and `app/features.py` installs them in order. Importing a module attaches nothing.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from types import ModuleType
from typing import Any, Generic, ParamSpec, TypeVar

P = ParamSpec("P")


@dataclass(frozen=True)
class Declaration:
    """Something that a feature adds to the application."""

    @property
    def key(self) -> Hashable:
        """Returns what no other declaration of the same kind may share."""
        return self


D = TypeVar("D", bound=Declaration)


class WiringError(Exception):
    """A mistake in what the features declare. It stops the application from starting."""


class Wiring:
    """The declarations of all features, by kind, in the order of the features."""

    def __init__(self, features: Mapping[str, Iterable[Declaration]]) -> None:
        self.by_feature = {name: list(declarations) for name, declarations in features.items()}
        self.by_kind: dict[type, dict[Hashable, Any]] = defaultdict(dict)
        owners: dict[tuple[type, Hashable], str] = {}
        for name, declarations in self.by_feature.items():
            for each in declarations:
                kind = type(each)
                if owner := owners.get((kind, each.key)):
                    raise WiringError(f"{kind.__name__} {each.key!r} is declared by {owner}, and again by {name}.")
                owners[kind, each.key], self.by_kind[kind][each.key] = name, each


_installed: list[Wiring] = []


def install(wiring: Wiring) -> None:
    """Makes this the wiring of the whole process."""
    if _installed:
        raise WiringError("The features are installed already.")
    _installed.append(wiring)


def installed() -> Wiring:
    if not _installed:
        raise WiringError("The features are not installed. Call portal.app.features.install() first.")
    return _installed[0]


def declared(kind: type[D]) -> Sequence[D]:
    """Returns every declaration of a kind, in the order of the features."""
    return list(installed().by_kind.get(kind, {}).values())


def find_declared(kind: type[D], key: Hashable) -> D | None:
    found: D | None = installed().by_kind.get(kind, {}).get(key)
    return found


@dataclass(frozen=True)
class Tables(Declaration):
    """A module of models. Naming it here loads it, so that migrations and backups know its tables."""

    module: ModuleType


class Signal(Generic[P]):
    """Tells higher layers what has happened. A listener acts on it, and neither answers nor refuses."""

    def __init__(self, meaning: str) -> None:
        self.meaning = meaning

    def __repr__(self) -> str:
        return f"Signal({self.meaning!r})"

    def send(self, *args: P.args, **kwargs: P.kwargs) -> None:
        for listener in declared(Listener):
            if listener.signal is self:
                listener.run(*args, **kwargs)


@dataclass(frozen=True)
class Listener(Declaration, Generic[P]):
    """A function that is called each time that a signal is sent."""

    signal: Signal[P]
    run: Callable[P, None]
