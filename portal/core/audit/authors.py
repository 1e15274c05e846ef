"""Who is acting, and by which door. It is worked out only once something changes, so a scan never pays for it."""

from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from typing import NamedTuple

import click
from flask import g, has_request_context, request


class Door(StrEnum):
    PAGE = "page"
    API = "api"
    LINK = "link"
    DEVICE = "device"
    COMMAND = "command"
    IMPORT = "import"
    RULE = "rule"
    SYSTEM = "system"  # A deadline has passed, or a webhook has given up.


class Author(NamedTuple):
    door: Door
    user_id: int | None = None
    via: str | None = None  # The table of what let them in: a token, a device, a form, or whose link it was.
    via_id: int | None = None


def acting(author: Author) -> None:
    """Names the author for the rest of the request or job. A route with `@requires` need not call it."""
    g.audit_author = author


def holding_a_link(via: str | None = None, via_id: int | None = None) -> None:
    """Names a link's holder as the author. A public page calls it once it knows which link or form opened it."""
    acting(Author(Door.LINK, None, via, via_id))


def current_author() -> Author:
    author: Author | None = g.get("audit_author")
    if author:
        return author
    if not has_request_context():  # A worker's own threads are inside no command.
        return Author(Door.COMMAND if click.get_current_context(silent=True) else Door.SYSTEM)
    if (actor := g.get("actor")) is None and request.path.startswith("/api/"):
        return Author(Door.API)
    if actor is None:
        return Author(Door.PAGE, getattr(g.get("_login_user"), "id", None))  # Flask-Login's, if it was asked for.
    if actor.token:
        return Author(Door.API, actor.user_id, "api_tokens", actor.token.id)
    return Author(Door.PAGE, actor.user_id)


@contextmanager
def through(door: Door) -> Iterator[None]:
    """Names the same author by another door, such as the rules that their change set off."""
    earlier = g.get("audit_author")
    acting(current_author()._replace(door=door))
    try:
        yield
    finally:
        g.audit_author = earlier
