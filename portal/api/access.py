"""Blueprints and permissions for API routes."""

from collections.abc import Callable

from apiflask import APIBlueprint
from flask import request

from portal.accounts import tokens
from portal.accounts.guard import View, guard
from portal.accounts.models import TokenScope
from portal.accounts.permissions import Actor, Permission
from portal.api.idempotency import idempotent
from portal.core.problems import Problem, forbidden
from portal.core.translation import _

PREFIX = "/api/v1"


def routes(name: str, under_festival: bool = True) -> APIBlueprint:
    prefix = f"{PREFIX}/festivals/<int:festival_id>" if under_festival else PREFIX
    return APIBlueprint(f"api_{name.lower().replace(' ', '_')}", __name__, tag=name, url_prefix=prefix)


def requires(permission: Permission) -> Callable[[View], View]:
    """Put it straight under the route, so that a stranger's input is never read."""
    return lambda view: guard(permission, _token_holder)(idempotent(view))


def _token_holder(festival_id: int | None) -> Actor:
    scheme, _space, token = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() == "bearer" and (actor := tokens.find_actor(token.strip(), festival_id)):
        if actor.token and actor.token.scope is TokenScope.READ and request.method not in ("GET", "HEAD"):
            raise forbidden()
        return actor
    problem = Problem(401, "unauthorized", _("Send a valid API token as `Authorization: Bearer TOKEN`."))
    problem.headers["WWW-Authenticate"] = "Bearer"
    raise problem
