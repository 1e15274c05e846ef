"""The one guard that every page and API route passes through."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from flask import g, request

from portal.accounts.permissions import Actor, Permission
from portal.accounts.security import factors
from portal.core.db import work
from portal.core.http import sent_forms
from portal.core.problems import forbidden
from portal.festivals import read_only

View = Callable[..., Any]


# An organisation must always be able to say who gets in, and to erase.
_USED_WHEN_CLOSED = (Permission.MANAGE_TEAM, Permission.MANAGE_TOKENS, Permission.ERASE_PEOPLE)


def guard(permission: Permission, identify: Callable[[int | None], Actor]) -> Callable[[View], View]:
    """Runs a view as one unit of work, for an actor with the permission. `festival_id` becomes `festival`."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(**arguments: Any) -> Any:
            with work.unit_of_work():
                festival_id = arguments.pop("festival_id", None)
                g.actor = actor = identify(festival_id).asking_for(permission, request.method in ("GET", "HEAD"))
                if festival_id is not None:
                    g.festival = arguments["festival"] = actor.get_festival(festival_id)
                elif actor.only_festival_id and permission is not Permission.VIEW_FESTIVAL:
                    raise forbidden()  # It concerns the whole organisation.
                if not actor.may(permission):
                    raise forbidden()
                if actor.token is None:
                    factors.refuse_if_lacking(actor.user_id)
                if festival_id is not None and permission not in _USED_WHEN_CLOSED:
                    read_only.enter(arguments["festival"])
                return sent_forms.keep(view(**arguments))

        guarded.__dict__["permission"] = permission
        return guarded

    return decorate


def public(view: View) -> View:
    """Runs a view as one unit of work, for anyone."""

    @wraps(view)
    def unguarded(**arguments: Any) -> Any:
        with work.unit_of_work():
            return sent_forms.keep(view(**arguments))

    unguarded.__dict__["permission"] = "public"
    return unguarded


def refuses_when_closed(endpoint: str, permission: Permission) -> bool:
    """Tells whether the guard would refuse a change through this route in a closed festival."""
    return permission not in _USED_WHEN_CLOSED and not read_only.is_allowed_when_closed(endpoint)
