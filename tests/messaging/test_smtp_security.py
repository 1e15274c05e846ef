"""STARTTLS, TLS from the start and logging in, against a real SMTP server."""

import ssl
from contextlib import contextmanager
from datetime import timedelta

import pytest
import time_machine
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from portal.core import clock
from portal.core.mail import smtp
from portal.jobs.runner import run_waiting_jobs
from portal.operations import certificates
from tests.support.allocations import Mailbox

pytestmark = [pytest.mark.sqlite_only, pytest.mark.filterwarnings("ignore:Session.login_data is deprecated")]

LOGIN = "crew%40example.org:p%2Fw%3A1@"
ACCOUNTS = {("crew@example.org", "p/w:1"), ("crew", "blåbær")}


class Guarded(Mailbox):
    """Notes each login, and whether it came encrypted."""

    def __init__(self, folder):
        super().__init__()
        self.folder, self.logins = folder, []

    def check(self, server, session, envelope, mechanism, given):
        self.logins.append(server.transport.get_extra_info("ssl_object") is not None)
        return AuthResult(success=(given.login.decode(), given.password.decode()) in ACCOUNTS, handled=False)

    @contextmanager
    def serving(self, tls, name="127.0.0.1"):
        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        context.load_cert_chain(*certificates.issue(self.folder, [name], clock.now()))
        (self.folder / "trusted.pem").write_text(
            ssl.DER_cert_to_PEM_cert(certificates.as_der(certificates.find_authority(self.folder)))
        )
        options = {"starttls": {"tls_context": context}, "implicit": {"ssl_context": context}, None: {}}[tls]
        controller = Controller(
            self, "127.0.0.1", self.port, ready_timeout=60, authenticator=self.check, auth_require_tls=False, **options
        )
        controller.start()
        try:
            yield
        finally:
            controller.stop()


@pytest.fixture
def box(tmp_path, monkeypatch):
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "trusted.pem"))
    monkeypatch.setattr(smtp, "_THIS_MACHINE", ())  # So that it is treated like a server elsewhere.
    return Guarded(tmp_path)


@pytest.fixture
def send(app, owner, box, monkeypatch):
    """Sends a pass, and returns its entry in the mail log."""

    def send_by(start):
        monkeypatch.setattr(app.extensions["settings"], "smtp_url", f"{start}127.0.0.1:{box.port}")
        fest = owner.festival()
        fest.post("passes/send", participant_ids=[fest.person(email="ada@example.org")["id"]])
        with app.app_context():
            run_waiting_jobs()
        return fest.all("mails")[0]

    yield send_by
    # Mail that waits for another try must not reach the next test's mailbox.
    monkeypatch.setattr(app.extensions["settings"], "smtp_url", None)
    with time_machine.travel(clock.now() + timedelta(days=1)), app.app_context():
        run_waiting_jobs()


@pytest.mark.parametrize(
    ("scheme", "tls"), [("smtp", "starttls"), ("smtp+starttls", "starttls"), ("smtps", "implicit")]
)
def test_login_and_mail_go_encrypted(box, send, scheme, tls):
    with box.serving(tls):
        assert send(f"{scheme}://{LOGIN}")["status"] == "sent"
    assert set(box.logins) == {True}
    assert "ada@example.org" in box.recipients


def test_password_may_hold_any_letter(box, send):
    with box.serving("starttls"):
        assert send("smtp://crew:blåbær@")["status"] == "sent"


@pytest.mark.parametrize("password", ["mistaken", "mistakenø"])
def test_wrong_password_shows_in_the_log_without_the_password(box, send, password):
    with box.serving("starttls"):
        mail = send(f"smtp://crew:{password}@")
    assert (mail["status"], box.messages) == ("queued", [])
    assert "said: 535" in mail["error"]
    assert "mistaken" not in mail["error"]


@pytest.mark.parametrize(
    ("scheme", "tls", "why"),
    [("smtp", None, "STARTTLS"), ("smtp", "starttls", "certificate"), ("smtps", "implicit", "certificate")],
)
def test_password_is_not_sent_without_encryption_or_to_a_server_of_another_name(box, send, scheme, tls, why):
    with box.serving(tls, "elsewhere.example"):
        assert why in send(f"{scheme}://{LOGIN}")["error"]
    assert (box.logins, box.messages) == ([], [])
