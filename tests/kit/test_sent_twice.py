import re
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import httpx
import pyotp
import pytest
import time_machine
from cryptography.fernet import InvalidToken
from sqlalchemy import func, select

from portal.core import clock
from portal.core.db.database import db
from portal.core.http import sent_forms
from portal.core.http.sent_forms import SentForm
from portal.core.redis import RedisConnection
from tests.support.cast import PASSWORD
from tests.support.html_forms import form_on, forms_in
from tests.support.pages import Visitor

sqlite_only = pytest.mark.sqlite_only


def send_and_lose_the_answer(visitor, form, **fields):
    """As in a double tap, where the browser drops the first answer and its cookie."""
    with httpx.Client(transport=visitor.client._transport, cookies=httpx.Cookies(visitor.client.cookies)) as twin:
        return twin.post(form.url, data=form.filled(**fields))


def names(fest):
    return [each["name"] for each in fest.all("participants")]


def count_kept(app):
    with app.app_context():
        return db.session.scalar(select(func.count()).select_from(SentForm))


def test_double_tap_adds_one_person_and_says_saved_once(fest, organiser):
    form = form_on(organiser.get(f"{fest.pages}/people/new"))
    first = send_and_lose_the_answer(organiser, form, name="Ada")
    second = form.send(organiser, name="Ada")
    assert names(fest) == ["Ada"]
    assert second.url.path == first.headers["Location"]
    assert second.words.count("Saved.") == 1


@sqlite_only
def test_later_repeat_says_that_nothing_was_done_again(fest, organiser, at):
    form = form_on(organiser.get(f"{fest.pages}/people/new"))
    form.send(organiser, name="Ada")
    at("Fri 12:05")
    assert "nothing was done a second time" in form.send(organiser, name="Ada").words
    assert names(fest) == ["Ada"]


@sqlite_only
def test_same_form_with_other_content_is_another_action(fest, organiser):
    form = form_on(organiser.get(f"{fest.pages}/people/new"))
    form.send(organiser, name="Ada")
    form.send(organiser, name="Bo")
    assert names(fest) == ["Ada", "Bo"]


@sqlite_only
def test_same_content_in_a_fresh_form_is_another_action(fest, organiser):
    ada, lunch = fest.person(), fest.item()
    for _ in range(2):
        form_on(organiser.get(f"{fest.pages}/people/{ada['id']}/give")).send(organiser, entitlement_item_id=lunch["id"])
    assert len(fest.held(ada)) == 2


def test_refused_form_works_once_the_cause_is_gone(fest, organiser):
    bar = fest.group()
    rule = fest.rule(fest.item(), bar)
    form = form_on(organiser.get(f"{fest.pages}/groups/{bar['id']}/edit"), "/delete")
    assert "Not deleted" in form.send(organiser).words
    fest.delete(f"entitlement-rules/{rule['id']}")
    assert "Deleted." in form.send(organiser).words


def test_preview_is_not_remembered(app, fest, organiser):
    lunch, before = fest.item(), count_kept(app)
    form = form_on(organiser.get(f"{fest.pages}/rules/new"))
    data = form.filled(entitlement_item_id=lunch["id"])
    assert organiser.client.post(form.url, data=data, headers={"HX-Request": "true"}).status_code == 200
    assert count_kept(app) == before


@pytest.mark.parametrize("has_redis", [True, False])
def test_twins_at_the_same_moment_act_once(app, fest, organiser, monkeypatch, has_redis):
    form = form_on(organiser.get(f"{fest.pages}/people/new"))
    if not has_redis:
        monkeypatch.setattr(RedisConnection, "attempt", lambda self, action, otherwise: otherwise)
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(lambda _: send_and_lose_the_answer(organiser, form, name="Ada"), range(4)))
    assert names(fest) == ["Ada"]
    assert len({(each.status_code, each.headers["Location"]) for each in answers}) == 1


@sqlite_only
def test_links_add_acts_once_without_a_sign_in(app, fest):
    link, manager = fest.post("allocation-links", group_id=fest.group()["id"]), Visitor(app)
    checking = form_on(manager.get(link["url"])).send(manager, names="Ada\nBo")
    form = next(each for each in forms_in(checking.text, checking.url) if "people.0.name" in each.filled())
    send_and_lose_the_answer(manager, form)
    assert "2 people added" in form.send(manager).words
    assert names(fest) == ["Ada", "Bo"]


@sqlite_only
def test_reloading_the_token_page_shows_the_same_token(fest, owner, organiser):
    form = form_on(organiser.get(f"{fest.pages}/tokens/new"))
    assert form.send(organiser, name="Till").text == form.send(organiser, name="Till").text
    assert [each["name"] for each in owner.all("tokens")].count("Till") == 1


@sqlite_only
def test_token_is_not_shown_again_after_signing_out(fest, owner, organiser):
    form = form_on(organiser.get(f"{fest.pages}/tokens/new"))
    form.send(organiser, name="Till")
    organiser.post("/logout")
    assert "sent already" in form.send(organiser, expect=409, name="Till").words


@sqlite_only
def test_reloading_the_invitation_page_shows_the_same_link(fest, organiser):
    form = form_on(organiser.get(f"{fest.pages}/team/invite"))
    fields = {"email": "hal@example.org", "role": "viewer", "roles[]": "viewer"}
    assert form.send(organiser, fields).text == form.send(organiser, fields).text


@sqlite_only
def test_double_tap_on_join_signs_the_newcomer_in(app, fest):
    invitation, phone = fest.post("team-invitations", email=f"new-{fest.owner.email}", role="viewer"), Visitor(app)
    form = form_on(phone.get(invitation["url"]))
    send_and_lose_the_answer(phone, form, password=PASSWORD)
    assert form.send(phone, password=PASSWORD).url.path == fest.pages


@sqlite_only
def test_double_tap_on_change_password_stays_signed_in(organiser):
    form, fields = form_on(organiser.get("/account/password")), {"current_password": PASSWORD, "password": "new horse"}
    send_and_lose_the_answer(organiser, form, **fields)
    page = form.send(organiser, **fields)
    assert (page.url.path, "Your password is changed" in page.words) == ("/account", True)


@sqlite_only
def test_double_tap_on_turn_on_shows_the_backup_codes(organiser):
    page = organiser.get("/account/second-factor/app")
    secret = re.search(r"secret=(\w+)", page.text)[1]
    fields = {"current_password": PASSWORD, "code": pyotp.TOTP(secret).at(clock.now())}
    first = send_and_lose_the_answer(organiser, form_on(page), **fields)
    assert form_on(page).send(organiser, **fields).text == first.text
    assert "backup codes" in first.text.lower()
    assert organiser.get("/account").url.path == "/account"


@sqlite_only
def test_sign_in_page_works_again_after_signing_out(app, owner):
    visitor = Visitor(app)
    form = form_on(visitor.get("/login"))
    form.send(visitor, email=owner.email, password=PASSWORD)
    visitor.post("/logout")
    assert form.send(visitor, email=owner.email, password=PASSWORD).url.path != "/login"


@sqlite_only
def test_installations_key_does_not_open_a_kept_answer(app, fest, organiser):
    form_on(organiser.get(f"{fest.pages}/tokens/new")).send(organiser, name="Till")
    with app.app_context():
        sealed = db.session.scalar(select(SentForm.sealed_answer).filter_by(festival_id=fest.id))
    assert b"Till" not in sealed
    with pytest.raises(InvalidToken):
        app.extensions["keys"].cipher.decrypt(sealed)


def test_answer_goes_after_a_day_and_the_rest_after_a_month(app, fest, organiser):
    form = form_on(organiser.get(f"{fest.pages}/people/new"))
    form.send(organiser, name="Ada")

    def kept_after(days):
        with time_machine.travel(clock.now() + timedelta(days=days)), app.app_context():
            sent_forms.remove_old_forms()
            return db.session.scalars(select(SentForm.sealed_answer).filter_by(festival_id=fest.id)).all()

    assert kept_after(2) == [None]
    assert "sent already" in form.send(organiser, expect=409, name="Ada").words
    assert kept_after(31) == []


def test_erasure_removes_the_answers_and_a_repeat_brings_nobody_back(fest, organiser):
    form = form_on(organiser.get(f"{fest.pages}/people/new"))
    person = form.send(organiser, name="Ada").url.path.rpartition("/")[2]
    fest.post(f"participants/{person}/erase", confirm=True)
    assert "sent already" in form.send(organiser, expect=409, name="Ada").words
    assert "Ada" not in names(fest)
