"""Blueprints and permissions for API routes."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass

from apiflask import APIBlueprint
from flask import request

from portal.accounts import tokens
from portal.accounts.guard import View, guard
from portal.accounts.models import TokenScope
from portal.accounts.permissions import Actor, Permission
from portal.api.kit.idempotency import idempotent
from portal.core.i18n.translation import _
from portal.core.problems import Problem, forbidden
from portal.core.wiring import Declaration

PREFIX = "/api/v1"


@dataclass(frozen=True)
class Routes(Declaration):
    """A blueprint of API routes."""

    blueprint: APIBlueprint

    @property
    def key(self) -> Hashable:
        return self.blueprint.name


def routes(name: str, under_festival: bool = True, tag: str | None = None) -> APIBlueprint:
    """Makes a blueprint. Generated clients group their functions by its tag, so a released route keeps its own."""
    prefix = f"{PREFIX}/festivals/<int:festival_id>" if under_festival else PREFIX
    return APIBlueprint(f"api_{name.lower().replace(' ', '_')}", __name__, tag=tag or name, url_prefix=prefix)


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
