import re
from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import select

from portal.core.audit import AuditEntry
from portal.core.db.database import db
from portal.core.security.keys import Keys
from portal.core.settings import Settings
from tests.support.accounts import NEW_PASSWORD, Browser, backups_in
from tests.support.cast import PASSWORD


@pytest.fixture
def halfway(app, owner):
    """Makes a browser that has given the owner's password."""

    def begin(password=PASSWORD):
        browser = Browser(app)
        assert browser.log_in(owner.email, password).url.path == "/login/code"
        return browser

    return begin


def test_enrolling_takes_a_code_and_the_password_and_ends_other_sign_ins(app, owner, own):
    other, page = Browser(app).sign_in(owner), "/account/second-factor/app"
    assert own.get(page).words == own.get(page).words
    own.post(page, expect=422, code="１２３ é", current_password=PASSWORD)
    with pytest.raises(AssertionError, match="not your password"):
        own.enrol_app("wrong")
    assert other.is_in
    assert len(set(own.enrol_app().backups)) == 10
    assert (own.is_in, other.is_in) == (True, False)


def test_password_alone_opens_nothing_and_a_code_works_once(app, owner, own, halfway, at):
    phone, browser = own.enrol_app(), Browser(app)
    browser.post("/login?next=/festivals/new", email=owner.email, password=PASSWORD)
    assert not browser.is_in
    browser.give(phone.code(), 422)  # Enrolling used it.
    at("Fri 12:02")
    browser.give(phone.code(-2), 422)
    assert browser.give(f" {phone.code()[:3]} {phone.code()[3:]}").url.path == "/festivals/new"
    for used_or_older in (phone.code(), phone.code(-1)):
        halfway().give(used_or_older, 422)
    late = halfway()
    at("Fri 12:18")
    assert late.give(phone.code()).url.path == "/login"


def test_code_given_twice_at_once_admits_one(own, halfway):
    phone = own.enrol_app()
    for code in (phone.code(1), phone.backups[0]):
        posts = [(each.client, {"csrf_token": each.csrf_token(), "code": code}) for each in (halfway(), halfway())]
        with ThreadPoolExecutor() as pool:
            answers = pool.map(lambda each: each[0].post("/login/code", data=each[1]).status_code, posts)
        assert sorted(answers) == [200, 422]


def test_guesses_stop_whatever_the_browser_but_a_backup_code_still_works(own, halfway, at):
    phone = own.enrol_app()
    for minute in range(0, 30, 5):
        at(f"Fri 12:{minute:02}")
        browser = halfway()
        for _ in range(5):
            browser.give("guess", 422)
        halfway().give(phone.code(1), 429)
    at("Fri 18:00")
    browser = halfway()
    browser.give(phone.code(), 429)
    assert "Codes left: 9" in browser.give(phone.backups[0].upper()).words


def test_new_backup_codes_end_the_old(own, halfway):
    old = own.enrol_app().backups
    own.post("/account/backup-codes", expect=422, current_password="wrong")
    new = backups_in(own.post("/account/backup-codes", current_password=PASSWORD))
    halfway().give(old[0], 422)
    halfway().give(new[0])


def test_mailed_code_works_once_and_for_ten_minutes(owner, own, halfway, post, at):
    own.post("/account/second-factor/mail/send")
    own.post("/account/second-factor/mail", expect=422, code="guess", current_password=PASSWORD)
    backups = backups_in(
        own.post("/account/second-factor/mail", code=post.code(owner.email), current_password=PASSWORD)
    )
    browser, stale = halfway(), post.code(owner.email)
    assert stale not in post.to(owner.email)[-1].splitlines()[0]  # The subject is stored as it is.
    at("Fri 12:10")
    browser.give(stale, 422)
    browser.post("/login/code/mail")
    second = halfway()
    browser.give(code := post.code(owner.email))
    second.give(code, 422)
    assert (browser.is_in, second.is_in) == (True, False)
    assert ["Too many" in second.post("/login/code/mail").words for _ in range(4)] == [False, False, False, True]
    halfway().give(backups[0])


def test_trusted_device_skips_the_code_for_30_days_or_until_revoked(app, owner, outsider, own, halfway, at):
    phone, kept, revoked = own.enrol_app(), halfway(), halfway()
    kept.client.headers["User-Agent"] = "Mozilla/5.0 (Linux; Android 14) Chrome/126.0 Mobile Safari/537.36"
    revoked.give(phone.backups[0], trust="true")
    [revoke] = re.findall(r"/account/devices/\d+/revoke", own.get("/account").text)
    kept.give(phone.code(1), trust="true")
    assert f"Chrome, Android Last signed in on Fri 16 Jul from {kept.ip}" in own.get("/account").words
    stranger = Browser(app).sign_in(outsider)
    stranger.post(revoke, expect=404)
    own.post(revoke)
    assert revoked.log_in(owner.email).url.path == "/login/code"
    stranger.enrol_app()
    assert kept.log_in(outsider.email).url.path == "/login/code"
    at("2027-08-15 11:59")
    assert kept.sign_in(owner).is_in
    at("2027-08-15 12:00")
    assert not kept.sign_in(owner).is_in


def test_reset_skips_no_factor_and_ends_trust_and_half_made_sign_ins(owner, own, halfway, post):
    phone, trusted, waiting = own.enrol_app(), halfway(), halfway()
    trusted.give(phone.backups[0], trust="true")
    assert trusted.reset(post, owner.email).url.path == "/login/code"
    assert not trusted.is_in
    assert waiting.give(phone.code(1)).url.path == "/login"
    halfway(NEW_PASSWORD).give(phone.code(1))


def test_app_outlasts_a_change_of_key_and_backup_codes_its_loss(app, own, halfway, at, monkeypatch, tmp_path):
    def use_keys(**keys):
        monkeypatch.setitem(app.extensions, "keys", Keys(Settings(data_dir=tmp_path, **keys)))

    phone, former = own.enrol_app(), app.extensions["keys"].secrets[0]
    use_keys(secret_key="new")
    assert "another secret key" in halfway().give(phone.code(1), 409).words
    halfway().give(phone.backups[0])
    use_keys(secret_key="new", former_secret_keys=former)
    halfway().give(phone.code(1))
    use_keys(secret_key="new")
    at("Fri 12:05")
    halfway().give(phone.code())


def test_turning_off_takes_the_password_and_all_is_logged_without_a_secret(app, owner, own, halfway, post):
    phone, browser = own.enrol_app(), halfway()
    browser.give("guess", 422)
    browser.give(phone.backups[0])
    own.post("/account/second-factor/off", expect=422, current_password="wrong")
    own.post("/account/second-factor/off", current_password=PASSWORD)
    assert post.to(owner.email)[-1].startswith("Your second factor was turned off")
    assert Browser(app).sign_in(owner).is_in
    ours = select(AuditEntry).filter_by(organisation_id=owner.get("organisation")["id"], kind="users")
    with app.app_context():
        entries = db.session.scalars(ours).all()
    wanted = {"signed_in", "second_factor_on", "sign_in_failed", "backup_code_used", "second_factor_off"}
    assert {each.action for each in entries if each.user_id} >= wanted
    assert [each.details for each in entries if each.details] == [{"method": "app"}]
