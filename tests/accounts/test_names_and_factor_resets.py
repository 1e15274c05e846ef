"""Team members' names, and an admin resetting someone's second factor."""

import pytest

from portal.accounts.models import Membership, Role
from portal.core.db import work
from portal.core.db.database import db
from portal.festivals.models import Festival
from tests.support.accounts import Browser, new_address, post, quick_hashes  # noqa: F401
from tests.support.cast import PASSWORD
from tests.support.team import teammate


def with_a_factor(app, mate):
    browser = Browser(app)
    browser.log_in(mate.email)
    return browser, browser.enrol_app()


def reset(admin, mate, expect=200, password=PASSWORD):
    return admin.post(f"/team/{mate.id}/second-factor", expect=expect, current_password=password)


def needs_a_code(app, mate):
    return Browser(app).log_in(mate.email).url.path == "/login/code"


def add_to(app, fest, user_id, role):
    with app.app_context(), work.unit_of_work():
        organisation_id = db.session.get_one(Festival, fest.id).organisation_id
        db.session.add(Membership(user_id=user_id, organisation_id=organisation_id, role=role))


def test_a_name_is_in_the_team_list_and_the_audit_log(app, fest, organiser):
    mate = teammate(app, fest, "manager")
    mate.visitor.post("/account/name", full_name="Åse <b>Berg")
    mate.fest.zone("Pit")
    for path in ("/team", f"{fest.pages}/team", f"{fest.pages}/audit"):
        assert f"Åse <b>Berg {mate.email}" in organiser.get(path).words
    assert f"Åse <b>Berg ({mate.email})" in organiser.get(f"{fest.pages}/audit.csv").text
    assert [each["name"] for each in fest.all("team")] == ["Åse <b>Berg"]
    assert fest.get("audit-log", kind="zones")["data"][0]["who"].startswith(mate.email)


@pytest.mark.sqlite_only
def test_a_newcomer_gives_their_name_as_they_join(app, fest):
    invitation = fest.post("team-invitations", email=new_address(), role="desk", send_mail=False)
    Browser(app).post(invitation["url"], password=PASSWORD, full_name="Bo Tarn")
    assert [each["name"] for each in fest.all("team")] == ["Bo Tarn"]


def test_a_reset_removes_the_factor_ends_sign_ins_and_is_told(app, fest, organiser, post):  # noqa: F811
    mate = teammate(app, fest, "desk")
    browser, _authenticator = with_a_factor(app, mate)
    assert "Reset second factor" in organiser.get(f"{fest.pages}/team").words
    reset(organiser, mate)
    assert not browser.is_in
    assert not needs_a_code(app, mate)
    assert post.to(mate.email)[-1].startswith("An admin has reset your second factor")
    [entry] = fest.owner.get("audit-log", action="second_factor_reset")["data"]
    assert (entry["who"], entry["subject_id"]) == (fest.owner.email, mate.user_id)


@pytest.mark.sqlite_only
def test_a_reset_takes_the_admins_own_password(app, fest, organiser):
    mate = teammate(app, fest, "desk")
    with_a_factor(app, mate)
    assert "This is not your password." in reset(organiser, mate, 422, "a guess").words
    assert needs_a_code(app, mate)


@pytest.mark.sqlite_only
def test_an_admin_resets_neither_an_owners_factor_nor_their_own(app, fest):
    admin, second_owner = teammate(app, fest, "admin"), teammate(app, fest, "owner")
    with_a_factor(app, second_owner)
    browser, _authenticator = with_a_factor(app, admin)
    reset(browser, second_owner, 403)
    assert "in your account" in reset(browser, admin, 409).words
    assert needs_a_code(app, second_owner)
    assert needs_a_code(app, admin)


@pytest.mark.sqlite_only
def test_an_account_in_two_organisations_takes_an_admin_of_both(app, fest, outsider):
    mate, admin, elsewhere = teammate(app, fest, "desk"), teammate(app, fest, "admin"), outsider.festival()
    add_to(app, elsewhere, mate.user_id, Role.ADMIN)
    with_a_factor(app, mate)
    assert "also belongs to another organisation" in reset(admin.visitor, mate, 409).words
    assert needs_a_code(app, mate)
    add_to(app, elsewhere, admin.user_id, Role.ADMIN)
    reset(admin.visitor, mate)
    assert not needs_a_code(app, mate)
