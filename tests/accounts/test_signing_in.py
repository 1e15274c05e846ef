from concurrent.futures import ThreadPoolExecutor

import pytest

from portal.core.redis import RedisConnection
from portal.core.settings import Settings
from tests.support.accounts import Browser, new_address
from tests.support.cast import PASSWORD
from tests.support.pages import Visitor


def test_wrong_password_and_unknown_address_get_the_same_answer(app, owner):
    pages = [
        Visitor(app).post("/login", expect=422, email=email, password="wrong")
        for email in (owner.email, "no@example.org")
    ]
    assert pages[0].words == pages[1].words
    assert "is wrong" in pages[0].words


def guess(browser, emails):
    data = {"csrf_token": browser.csrf_token(), "password": "wrong"}
    return [browser.client.post("/login", data=data | {"email": email}).status_code for email in emails]


def test_guessing_is_throttled_alike_for_any_address_even_without_redis(app, owner, at, monkeypatch, tmp_path):
    monkeypatch.setitem(app.extensions, "redis", RedisConnection(Settings(data_dir=tmp_path, redis_url=None)))
    browser, refusals = Browser(app), []
    for email in (owner.email, new_address()):
        assert guess(browser, [email] * 10) == [422] * 10
        refusals.append(browser.log_in(email.upper(), expect=429).words)
    assert refusals[0] == refusals[1]
    assert "Try again in 5 minutes" in refusals[0]
    assert Browser(app).sign_in(owner).is_in
    at("Fri 12:05")
    assert browser.sign_in(owner).is_in


def test_guesses_from_many_clients_stop_but_leave_the_owners_browser_alone(app, owner, own):
    own.post("/logout")
    for _ in range(3):
        guess(Browser(app), [owner.email] * 10)
    Browser(app).log_in(owner.email, expect=429)
    assert own.sign_in(owner).is_in


@pytest.mark.sqlite_only
def test_browser_that_tries_many_addresses_is_stopped_and_its_neighbours_are_not(app, owner, outsider, at):
    guesser = Browser(app, "2001:db8::1")
    assert guess(guesser, [new_address() for _ in range(101)]) == [422] * 100 + [429]
    guesser.log_in(owner.email, expect=429)
    assert Browser(app, "2001:db8::2").sign_in(owner).is_in
    assert guess(Browser(app, "2001:db8::3"), [outsider.email] * 4) == [422] * 3 + [429]
    assert Browser(app, "2001:db8:1::2").sign_in(outsider).is_in


def test_guesses_made_at_once_gain_nothing(app, owner):
    client = Browser(app).ip
    browsers = [Browser(app, client) for _ in range(6)]
    with ThreadPoolExecutor(6) as pool:
        answers = [
            status for some in pool.map(lambda each: guess(each, [owner.email] * 3), browsers) for status in some
        ]
    assert sorted(answers) == [422] * 10 + [429] * 8


def test_right_passwords_are_not_counted(app, owner):
    client = Browser(app).ip
    assert all(Browser(app, client).sign_in(owner).is_in for _ in range(11))


@pytest.mark.parametrize(
    ("wanted", "landed"),
    [("/festivals/new", "/festivals/new"), ("//example.org", "/festivals"), ("/\\example.org", "/festivals")],
)
def test_sign_in_leads_back_only_within_the_site(app, owner, wanted, landed):
    page = Visitor(app).post(f"/login?next={wanted}", email=owner.email.upper(), password=PASSWORD)
    assert (page.url.host, page.url.path) == ("localhost", landed)


def test_signing_out_ends_a_copy_of_the_cookie_but_no_other_sign_in(app, owner, own):
    copy, other = Browser(app), Browser(app).sign_in(owner)
    copy.client.cookies.update(own.client.cookies)
    assert copy.is_in
    own.post("/logout")
    assert (own.is_in, copy.is_in, other.is_in) == (False, False, True)


def test_cookie_of_the_release_before_works_until_it_signs_out(app, own):
    signer, old, copy = app.session_interface.get_signing_serializer(app), Browser(app), Browser(app)
    cookie = signer.dumps({"_user_id": signer.loads(own.client.cookies["stagedoor"])["_user_id"]})
    for browser in (old, copy):
        browser.client.cookies.set("stagedoor", cookie, "localhost.local")
    assert old.is_in
    old.post("/logout")
    assert not copy.is_in


def test_signing_out_everywhere_spares_tokens_and_other_people(app, owner, outsider, own):
    other, stranger = Browser(app).sign_in(owner), Browser(app).sign_in(outsider)
    assert "signed out everywhere" in own.post("/account/sign-out-everywhere").words
    assert (own.is_in, other.is_in, stranger.is_in) == (False, False, True)
    assert owner.all("festivals") == []


def test_form_without_its_csrf_token_changes_nothing(fest, organiser):
    assert organiser.client.post(f"{fest.pages}/people/new", data={"name": "Ada"}).status_code == 400
    assert fest.all("participants") == []


def test_policy_allows_no_inline_script_and_no_other_host(organiser):
    policy = organiser.get("/festivals").headers["Content-Security-Policy"]
    assert policy.startswith("default-src 'self'; script-src 'self' 'wasm-unsafe-eval';")
    assert "unsafe-inline" not in policy
