"""How large a request's body may be."""

from collections.abc import Callable
from typing import Any, TypeVar

from flask import Flask, request

V = TypeVar("V", bound=Callable[..., Any])

DEFAULT_BYTES = 5 * 2**20


def takes_up_to(size: int) -> Callable[[V], V]:
    """Raises the limit on a request's size, for a route that takes files."""

    def decorate(view: V) -> V:
        view.__dict__["max_bytes"] = size
        return view

    return decorate


def init_app(app: Flask) -> None:
    app.config.update(MAX_CONTENT_LENGTH=DEFAULT_BYTES, MAX_FORM_MEMORY_SIZE=None)

    @app.before_request
    def apply_the_routes_limit() -> None:
        if size := getattr(app.view_functions.get(request.endpoint or ""), "max_bytes", None):
            request.max_content_length = size
