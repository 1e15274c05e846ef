import ssl
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address
from types import SimpleNamespace

import httpx
import ifaddr
import pytest
from click.testing import CliRunner
from cryptography import x509
from cryptography.x509.verification import PolicyBuilder, Store, VerificationError

from portal.cli import lan
from portal.cli.main import main
from portal.operations import certificates
from tests.support.browser import PHONE, faults_of
from tests.support.cast import new_owner
from tests.support.server import Server

pytestmark = pytest.mark.slow

NOW = datetime(2027, 7, 16, tzinfo=UTC)


def test_phone_fetches_the_certificate_over_http_and_then_trusts_the_server(tmp_path, new_page):
    with Server(tmp_path).start("--lan", "--host", "127.0.0.1") as server:
        secure, plain = f"https://127.0.0.1:{server.port}", f"http://127.0.0.1:{server.port + 1}"
        assert f"running at {secure}" in server.output
        assert plain in server.output
        assert "█" in server.output
        page = new_page(**PHONE)
        page.goto(f"{plain}/login")  # Nothing but the one page is served unencrypted.
        assert "Certificate Trust Settings" in page.inner_text("main")
        assert page.inner_text(".font-monospace") in server.output
        assert faults_of(page) == []
        download = httpx.get(plain + page.get_by_role("link", name="Download").get_attribute("href"), trust_env=False)
        trusting = ssl.create_default_context(cadata=download.content)
        trusting.verify_flags |= ssl.VERIFY_X509_STRICT
        fest = new_owner(server.app, httpx.Client(base_url=secure, verify=trusting, trust_env=False)).festival()
        device = fest.post("devices", name="Phone A", checkpoint_ids=[fest.dispenser()["id"]])
        assert device["pairing_url"].startswith(secure)
        phone = new_page(ignore_https_errors=True, **PHONE)
        phone.goto(device["pairing_url"])
        phone.get_by_role("button", name="Start scanning").click()
        phone.wait_for_selector("#pill")
        assert {cookie["secure"] for cookie in phone.context.cookies()} == {True}
        with pytest.raises(httpx.ConnectError, match="CERTIFICATE_VERIFY_FAILED"):
            httpx.get(f"{secure}/healthz", trust_env=False)


def test_authority_lasts_through_restarts_and_can_vouch_for_local_names_only(tmp_path):
    def verify(name, subject):
        files = certificates.issue(tmp_path, [name], NOW)
        policy = PolicyBuilder().store(Store([trusted])).time(NOW + timedelta(days=1))
        policy.build_server_verifier(subject).verify(x509.load_pem_x509_certificate(files.certificate.read_bytes()), [])

    certificates.issue(tmp_path, ["localhost"], NOW)
    trusted = certificates.find_authority(tmp_path)
    verify("gate.local", x509.DNSName("gate.local"))
    verify("192.168.1.20", x509.IPAddress(ip_address("192.168.1.20")))
    for name, subject in [("example.org", x509.DNSName), ("203.0.113.5", lambda ip: x509.IPAddress(ip_address(ip)))]:
        with pytest.raises(VerificationError, match="name constraints"):
            verify(name, subject(name))
    assert {path.stat().st_mode & 0o077 for path in (tmp_path / "lan").iterdir()} == {0}


def test_site_network_comes_before_virtual_ones_and_public_addresses_are_left_out(monkeypatch):
    found = {"lo": "127.0.0.1", "docker0": "172.17.0.1", "eth0": "203.0.113.5", "wlan0": "10.1.2.3"}
    adapters = [SimpleNamespace(name=name, ips=[SimpleNamespace(ip=ip)]) for name, ip in found.items()]
    monkeypatch.setattr(ifaddr, "get_adapters", lambda: adapters)
    assert lan.local_addresses() == ["10.1.2.3", "172.17.0.1"]


@pytest.mark.parametrize(
    ("url", "words"), [("https://example.org", "is not one"), ("http://gate.local", "serves HTTPS")]
)
def test_base_url_that_does_not_fit_is_explained(tmp_path, url, words):
    settings = {"STAGEDOOR_DATA_DIR": str(tmp_path), "STAGEDOOR_BASE_URL": url}
    outcome = CliRunner().invoke(
        main, ["serve", "--lan", "--host", "127.0.0.1", "--port", str(Server(tmp_path).port)], env=settings
    )
    assert (outcome.exit_code, words in outcome.output) == (1, True)
