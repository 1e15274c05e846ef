"""An organiser can copy an invitation, and so make an account for an address that is not theirs."""

import pytest
from alembic import command

from portal.accounts import tokens, users
from portal.accounts.models import Membership, Role, User
from portal.accounts.security import addresses
from portal.app import create_app
from portal.core.db import work
from portal.core.db.database import db
from portal.core.settings import Settings
from portal.festivals.models import Organisation
from portal.operations import schema
from tests.support.accounts import NEW_PASSWORD, Browser, new_address
from tests.support.cast import PASSWORD


def invitation_for(fest, email):
    person = fest.person(email=email)
    return fest.post("account-invitations", participant_ids=[person["id"]])["data"][0]["url"]


@pytest.fixture
def email():
    return new_address()


@pytest.fixture
def holder(app, fest, email):
    """Whoever opened the invitation."""
    browser = Browser(app)
    assert 'href="/account"' in browser.post(invitation_for(fest, email), password=PASSWORD).text
    return browser


def test_owner_of_the_address_takes_it_back_with_nothing_of_the_holders_left(app, holder, email, request):
    holder.enrol_app()  # While there is no mail to prove the address by.
    post, elsewhere, owner = request.getfixturevalue("post"), new_address(), Browser(app)
    holder.post("/account/email", email=elsewhere, current_password=PASSWORD)
    assert owner.reset(post, email).url.path.endswith("/shifts")
    assert not holder.is_in
    holder.log_in(email, expect=422)
    owner.get(post.link(elsewhere), 404)
    assert "Second factor Off" in owner.get("/account").words
    owner.enrol_app(NEW_PASSWORD)
    assert Browser(app).reset(post, email).url.path == "/login/code"


def test_with_mail_a_volunteer_proves_the_address_first_and_then_no_reset_skips_the_factor(app, holder, email, post):
    with pytest.raises(AssertionError, match="Confirm your email address first"):
        holder.enrol_app()
    holder.post("/account/prove-email")
    Browser(app).post(post.link(email))  # A click from anyone but the holder proves nothing.
    assert "Not confirmed" in holder.get("/account").words
    assert "Not confirmed" not in holder.post(post.link(email)).words
    holder.enrol_app()
    assert Browser(app).reset(post, email).url.path == "/login/code"


def test_team_member_loses_tokens_and_sign_ins_but_keeps_the_factor(app, owner, holder, email, post):
    organisation_id = owner.get("organisation")["id"]
    with app.app_context(), work.unit_of_work():
        membership = Membership(user_id=users.find_user(email).id, organisation_id=organisation_id, role=Role.ADMIN)
        db.session.add(membership)
        db.session.flush()
        bearer = {"Authorization": f"Bearer {tokens.issue(membership, 'script')}"}
    holder.enrol_app()
    owner.request("GET", "festivals", headers=bearer)
    assert Browser(app).reset(post, email).url.path == "/login/code"
    owner.request("GET", "festivals", 401, headers=bearer)
    assert not holder.is_in


def test_invitation_does_not_skip_the_factor(app, fest, owner, own):
    phone, browser = own.enrol_app(), Browser(app)
    assert browser.post(invitation_for(fest, owner.email), password=PASSWORD).url.path == "/login/code"
    assert not browser.is_in
    assert browser.give(phone.code(1)).url.path.endswith("/shifts")


def test_volunteers_of_the_release_before_are_unproved_and_its_owners_are_not(tmp_path):
    with create_app(Settings(data_dir=tmp_path, database_url=None)).app_context():
        command.upgrade(schema.register_migrations().get_config(), "0001")
        with db.engine.begin() as connection:
            connection.execute(Organisation.table().insert(), {"name": "Ours"})
            connection.execute(User.table().insert(), [{"email": name, "password_hash": ""} for name in "ab"])
            connection.execute(Membership.table().insert(), {"user_id": 1, "organisation_id": 1, "role": Role.OWNER})
        schema.upgrade()
        assert [addresses.is_proved(users.find_user(name)) for name in "ab"] == [True, False]
