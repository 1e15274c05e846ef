"""Blueprints, sign-in and permissions for pages."""

from collections.abc import Callable

from apiflask import APIBlueprint
from flask_login import LoginManager, current_user

from portal.accounts import users
from portal.accounts.permissions import Actor, Permission, View, guard
from portal.core.problems import Problem
from portal.core.translation import _
from portal.web import navigation

login_manager = LoginManager()
login_manager.session_protection = None  # It ties a sign-in to an address, and phones change theirs all day.
login_manager.user_loader(users.find_signed_in)


def pages(name: str, under_festival: bool = True, section: str = "") -> APIBlueprint:
    """`section` is the title of the sidebar's entry that these pages lie under, if they have none of their own."""
    navigation.place_under(name, section)
    prefix = "/festivals/<int:festival_id>" if under_festival else None
    return APIBlueprint(name, __name__, url_prefix=prefix, enable_openapi=False)


def without_csrf_token(blueprint: APIBlueprint) -> APIBlueprint:
    """For pages whose requests do not rest on a sign-in's cookie, and must outlast it."""
    blueprint.record_once(lambda state: state.app.extensions["csrf"].exempt(blueprint))
    return blueprint


def requires(permission: Permission) -> Callable[[View], View]:
    return guard(permission, _signed_in)


def _signed_in() -> Actor:
    if not current_user.is_authenticated:
        raise Problem(401, "unauthorized", _("You are no longer signed in. Reload the page to sign in again."))
    return users.actor_for(current_user)
