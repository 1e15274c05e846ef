"""People of any role, each with an API token and a sign-in."""

import secrets
from functools import cached_property

import httpx

from portal.accounts import tokens
from portal.accounts.models import Appointment, FestivalRole, Membership, Role, User
from portal.core.db import work
from portal.core.db.database import db
from portal.festivals.models import Festival
from tests.support.cast import PASSWORD, Fest, Owner, cheap_password_hash
from tests.support.pages import Visitor


class Teammate(Owner):
    """The API from its root. `fest` is the festival's API as this person, and `visitor` is signed in to the pages."""

    def __init__(self, app, fest, user, membership, token):
        client = httpx.Client(transport=httpx.WSGITransport(app), base_url="http://localhost")
        client.headers["Authorization"] = f"Bearer {token}"
        super().__init__(client, app, user.email)
        self.fest, self.user_id, self.id = Fest(self, fest.id), user.id, membership.id

    @cached_property
    def visitor(self):
        return Visitor(self.app).sign_in(self)


def teammate(app, fest, role, sections=()):
    """`role` is owner, admin, member, manager, desk, section_lead (of the groups in `sections`), scanner or viewer."""
    in_festival = role in set(FestivalRole)
    with app.app_context(), work.unit_of_work():
        user = User(email=f"{role}-{secrets.token_hex(5)}@example.org", password_hash=cheap_password_hash())
        db.session.add(user)
        db.session.flush()
        organisation_id = db.session.get_one(Festival, fest.id).organisation_id
        membership = Membership(
            user_id=user.id, organisation_id=organisation_id, role=Role.MEMBER if in_festival else Role(role)
        )
        db.session.add(membership)
        db.session.flush()
        if in_festival:
            post = {"role": FestivalRole(role), "section_ids": [each["id"] for each in sections]}
            db.session.add(Appointment(membership_id=membership.id, festival_id=fest.id, **post))
        return Teammate(app, fest, user, membership, tokens.issue(membership, "tests"))


def join(app, invitation):
    """Accepts it in a new browser: with the account that its address has, or else with a new one."""
    visitor = Visitor(app)
    if "already has an account" in visitor.get(invitation["url"]).words:
        visitor.post("/login", email=invitation["email"], password=PASSWORD)
    visitor.post(invitation["url"], password=PASSWORD)
    return visitor
