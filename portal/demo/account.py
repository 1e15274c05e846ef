"""Whose the demo festival is."""

from portal.accounts import memberships, users
from portal.accounts.models import Role
from portal.core.security.keys import current_keys


def host_organisation_id() -> int:
    """Returns the first organisation of the first real owner. Only without one is there a demo account."""
    user = users.first_real_user() or users.find_user(users.DEMO_EMAIL)
    if user is None:
        user = users.create_owner(
            users.OwnerFields(
                organisation="Demo", full_name="Robin Example", email=users.DEMO_EMAIL, password=_password()
            )
        )
    return next(actor.organisation_id for actor in memberships.actors_of(user.id) if actor.role is Role.OWNER)


def how_to_sign_in() -> str:
    if user := users.first_real_user():
        return f"Sign in as {user.email} to see the demo festival."
    return f"Sign in to the demo:\n\n    Email:    {users.DEMO_EMAIL}\n    Password: {_password()}\n"


def _password() -> str:
    return current_keys().derive("demo password")[:12]
