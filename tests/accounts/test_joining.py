"""What an invitation tells and proves about an address."""

import re

import pytest

from tests.support.accounts import NEW_PASSWORD, Browser, new_address
from tests.support.cast import PASSWORD

pytestmark = pytest.mark.sqlite_only


def invite(fest, email):
    return fest.post("team-invitations", email=email, role="manager")["url"]


def with_a_token(fest, browser, url):
    browser.post(url, password=PASSWORD)
    browser.post(f"{fest.pages}/tokens/new", name="Till")
    return browser


def reset_page(browser, post, email):
    browser.post("/password/forgotten", email=email)
    return browser.get(post.link(email))


def test_page_is_the_same_whether_or_not_the_address_has_an_account(app, fest, outsider):
    def pages_for(email):
        person = fest.person(email=email)
        [for_shifts] = fest.post("account-invitations", participant_ids=[person["id"]])["data"]
        return [Browser(app).get(url).words.replace(email, "") for url in (invite(fest, email), for_shifts["url"])]

    assert pages_for(outsider.email) == pages_for(new_address())


def test_account_that_exists_joins_with_its_password(app, fest, outsider):
    assert Browser(app).post(invite(fest, outsider.email), password=PASSWORD).url.path == fest.pages


def test_account_with_a_second_factor_joins_only_after_its_code(app, fest, outsider):
    authenticator, browser = Browser(app).sign_in(outsider).enrol_app(), Browser(app)
    browser.post(url := invite(fest, outsider.email), password=PASSWORD)
    assert fest.all("team") == []
    assert "Join the team" in browser.give(authenticator.code(1)).words
    assert browser.post(url).url.path == fest.pages


def test_joining_by_the_mailed_link_confirms_the_address_so_tokens_outlast_a_reset(app, fest, post):
    copied = invite(fest, email := new_address())
    mailed = re.search(r"http\S+", post.to(email)[0])[0]
    assert mailed.startswith(f"{copied}?proof=")
    browser = with_a_token(fest, Browser(app), mailed)
    assert "Not confirmed" not in browser.get("/account").words
    page = reset_page(browser, post, email)
    assert "Till" not in page.words + browser.post(str(page.url), password=NEW_PASSWORD).words
    assert [each["revoked_at"] for each in fest.owner.all("tokens") if each["name"] == "Till"] == [None]


def test_after_a_copied_link_a_reset_says_which_tokens_it_ends(app, fest, post):
    browser = with_a_token(fest, Browser(app), f"{invite(fest, email := new_address())}?proof=made-up")
    page = reset_page(browser, post, email)
    assert "also revokes the account's API tokens: Till" in page.words
    assert "These API tokens are revoked: Till" in browser.post(str(page.url), password=NEW_PASSWORD).words
