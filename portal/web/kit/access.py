"""Blueprints, sign-in and permissions for pages."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from apiflask import APIBlueprint
from flask import g, request, session
from flask_login import LoginManager, current_user

from portal.accounts import memberships
from portal.accounts.guard import View, guard, public
from portal.accounts.models import User
from portal.accounts.permissions import Actor, Permission
from portal.accounts.security import sign_ins
from portal.core.problems import not_found

login_manager = LoginManager()
login_manager.session_protection = None  # It ties a sign-in to an address, and phones change theirs all day.


def pages(name: str, under_festival: bool = True) -> APIBlueprint:
    """Makes a blueprint for pages. List it as `Pages` in the feature.py beside its module."""
    prefix = "/festivals/<int:festival_id>" if under_festival else None
    return APIBlueprint(name, __name__, url_prefix=prefix, enable_openapi=False)


def without_csrf_token(blueprint: APIBlueprint) -> APIBlueprint:
    """Exempts pages whose requests do not rest on a sign-in's cookie, and must outlast it."""
    blueprint.record_once(lambda state: state.app.extensions["csrf"].exempt(blueprint))
    return blueprint


def requires(permission: Permission) -> Callable[[View], View]:
    return guard(permission, _identify)


def signed_in(view: View) -> View:
    """Guards a page that needs an account but no organisation. There is a `current_user`, and no actor."""

    @wraps(view)
    def checked(**arguments: Any) -> Any:
        _require_sign_in()
        return view(**arguments)

    guarded = public(checked)
    guarded.__dict__["permission"] = "signed_in"
    return guarded


def _require_sign_in() -> None:
    if not current_user.is_authenticated:
        raise sign_ins.signed_out()


def _identify(festival_id: int | None) -> Actor:
    """In the festival's organisation, or else the one in `?organisation=`, or else the one visited last."""
    _require_sign_in()
    actors = {str(actor.organisation_id): actor for actor in memberships.actors_of(current_user.id, festival_id)}
    asked = request.args.get("organisation") if festival_id is None else None
    if asked and asked not in actors:
        raise not_found()
    g.in_several_organisations = len(actors) > 1  # Known only outside a festival.
    last = session.get("organisation")
    chosen = asked or (last if last in actors else next(iter(actors)))
    if chosen != last:
        session["organisation"] = chosen
    return actors[chosen]


@login_manager.user_loader  # type: ignore[untyped-decorator]
def _signed_in_user(sign_in_key: str) -> User | None:
    return sign_ins.find_user(sign_in_key, session.get("sign_in"))
