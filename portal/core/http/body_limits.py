"""How large a request's body may be."""

from collections.abc import Callable
from typing import Any, TypeVar

V = TypeVar("V", bound=Callable[..., Any])

DEFAULT_BYTES = 5 * 2**20


def takes_up_to(size: int) -> Callable[[V], V]:
    """Raises the limit on a request's size, for a route that takes files."""

    def decorate(view: V) -> V:
        view.__dict__["max_bytes"] = size
        return view

    return decorate


def limit_of(view: Callable[..., Any] | None) -> int:
    return getattr(view, "max_bytes", DEFAULT_BYTES)
