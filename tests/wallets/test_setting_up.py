from datetime import UTC, datetime

import pytest

from portal.cli.doctor import wallets as doctor
from portal.core.db.database import db
from portal.core.mail.letters import Letter
from portal.core.mail.models import Mail
from tests.support.pages import Visitor
from tests.support.wallets import PASS_TYPE, p12

pytestmark = pytest.mark.sqlite_only


def mailed_links(app, fest, person):
    fest.patch(f"participants/{person['id']}", email="ada@example.org")
    fest.post("passes/send", participant_ids=[person["id"]])
    with app.app_context():
        [mail] = db.session.query(Mail).filter_by(participant_id=person["id"]).all()
        return dict(Letter.unsealed(mail.sealed_letter).links)


def test_without_keys_nothing_offers_a_wallet(app, fest, ada, organiser):
    assert "Wallet" not in Visitor(app).get(ada["page"]).words + organiser.get(f"{fest.pages}/settings").words
    assert mailed_links(app, fest, ada) == {}
    for wallet in ("apple.pkpass", "google"):
        assert fest.get(f"participants/{ada['id']}/wallet/{wallet}", 409)["code"] == "wallet_not_configured"
    with app.app_context():
        assert [doctor.apple().verdict, doctor.google().verdict] == ["ok", "ok"]


def test_page_and_mail_offer_each_wallet_that_is_set_up(app, fest, ada, wallets, organiser):
    assert "Add to Apple Wallet Add to Google Wallet" in Visitor(app).get(ada["page"]).words
    links = mailed_links(app, fest, ada)
    assert list(links) == ["Add to Apple Wallet", "Add to Google Wallet"]
    assert Visitor(app).get(links["Add to Apple Wallet"]).content.startswith(b"PK")
    assert "Wallets" in organiser.get(f"{fest.pages}/settings").words
    with app.app_context():
        assert f"{PASS_TYPE} of team MADEUP1234 expires on 2040-01-01" in doctor.apple().found
        assert [doctor.apple().verdict, doctor.google().verdict] == ["ok", "ok"]


@pytest.mark.parametrize(
    ("setting", "value", "verdict", "said"),
    [
        ("apple_pass_p12", lambda: p12(2027), "FAIL", "expired on 2027-01-01"),
        ("apple_pass_p12", lambda: p12(datetime(2027, 8, 1, tzinfo=UTC)), "note", "expires on 2027-08-01"),
        ("apple_pass_p12", lambda: p12(pass_type="org.example.app"), "FAIL", "names no pass type"),
        ("apple_pass_p12", lambda: b"", "FAIL", "does not open"),
        ("apple_pass_p12", None, "FAIL", "is not set"),
        ("apple_pass_password", "wrong", "FAIL", "does not open"),
        ("apple_wwdr_cert", None, "FAIL", "is missing: CN=Made-up WWDR"),
        ("apple_wwdr_cert", lambda: b"<html>", "FAIL", "is no certificate"),
        ("base_url", "http://gate.example.org", "note", "only over HTTPS"),
        ("google_wallet_key", lambda: b'{"private_key": "x"}', "FAIL", "no service account"),
        ("google_wallet_key", lambda: b"[]", "FAIL", "no service account"),
        ("google_wallet_issuer", "My festival", "FAIL", "no number"),
    ],
)
def test_doctor_says_what_is_wrong_with_the_keys(
    app, fest, ada, wallets, organiser, monkeypatch, setting, value, verdict, said
):
    settings = app.extensions["settings"]
    getattr(settings, setting).write_bytes(value()) if callable(value) else monkeypatch.setattr(
        settings, setting, value
    )
    wallet = "Google" if setting.startswith("google") else "Apple"
    with app.app_context():
        finding = getattr(doctor, wallet.lower())()
    assert finding.verdict == verdict
    assert said in finding.found + finding.fix
    assert finding.fix
    assert (f"{wallet} Wallet" in Visitor(app).get(ada["page"]).words) == (verdict == "note")
    assert (f"The keys for {wallet} Wallet do not work" in organiser.get(fest.pages).words) == (verdict == "FAIL")
