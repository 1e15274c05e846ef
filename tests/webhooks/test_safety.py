"""The guard is tested as a function, and against our own receiver. No test here looks up an outside name."""

import ssl
import time
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address
from itertools import chain, repeat

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from portal.core.http import client
from portal.core.http.addresses import is_public, target_of
from portal.core.http.client import Connection
from tests.support.webhooks import Receiver, send_due

NOT_PUBLIC = """
    127.0.0.1 127.8.9.1 0.0.0.0 10.0.0.1 172.16.0.1 192.168.1.1 169.254.0.1 100.64.0.1 192.0.0.8 198.18.0.1 224.0.0.1
    255.255.255.255 :: ::1 fe80::1 fc00::1 fec0::1 ff02::1 ::ffff:127.0.0.1 ::ffff:10.0.0.1 ::127.0.0.1 64:ff9b::a00:1
    64:ff9b:1::1 2002:7f00:1:: 2001::1 2001:db8::1
"""


def post(url):
    return Connection(url, allow_private=True).post(b"{}", {})


def test_only_public_addresses_pass():
    assert [each for each in NOT_PUBLIC.split() if is_public(ip_address(each))] == []
    assert all(is_public(ip_address(each)) for each in ("11.0.0.1", "172.32.0.1", "2a00::1", "64:ff9b::b00:1"))


def test_every_spelling_of_an_address_is_read_alike():
    hosts = ("2130706433", "0x7f.1", "127.1", "0177.0.0.1", "127.0.0.1.", "①②⑦.0.0.1")
    assert {target_of(f"http://{host}/").host for host in hosts} == {"127.0.0.1"}


@pytest.mark.parametrize("host", ["127.0.0.1", "localhost", "app.LOCALHOST.", "2130706433", "[::ffff:127.0.0.1]"])
def test_loopback_is_refused_when_saved(fest, receiver, host):
    assert "private" in fest.post("webhooks", 422, url=f"http://{host}:{receiver.port}/")["errors"]["url"][0]


@pytest.mark.parametrize(
    "url", ["", "hooks", "ftp://127.0.0.1/", "http://me:secret@127.0.0.1/", "http://127.0.0.1:99999"]
)
def test_what_is_no_web_address_is_refused(fest, allow_private, url):
    assert list(fest.post("webhooks", 422, url=url)["errors"]) == ["url"]


def test_address_is_checked_again_at_connection(fest, hook, receiver, allow_private):
    allow_private(False)
    fest.post(f"webhooks/{hook['id']}/test")
    send_due(fest, hook)
    assert "private" in fest.all(f"webhooks/{hook['id']}/deliveries")[0]["attempts"][0]["error"]
    assert receiver.connections == 0
    fest.patch(f"webhooks/{hook['id']}", 422, url=f"{receiver.url}/other")


def test_redirect_is_not_followed(receiver):
    receiver.answer = lambda received: (307, {"Location": f"{receiver.url}/elsewhere"}, b"")
    assert (post(receiver.url).status, len(receiver.received)) == (307, 1)


def test_answer_is_capped_in_size(receiver):
    receiver.answer = lambda received: chain([b"HTTP/1.1 200 OK\r\n\r\n"], repeat(b"x" * 65536, 1000))
    assert post(receiver.url)[:2] == (200, "x" * 2048)
    receiver.answer = lambda received: repeat(b"HTTP/1.1 100 Continue\r\n\r\n", 10_000)
    assert "too large" in post(receiver.url).error


def test_answer_that_trickles_is_cut_off(receiver, monkeypatch):
    def trickle(received):
        yield b"HTTP/1.1 200 OK\r\nX-Slow: "
        for _ in range(200):
            time.sleep(0.05)
            yield b"x"

    monkeypatch.setattr(client, "TIMEOUT_SECONDS", 0.5)
    receiver.answer = trickle
    assert post(receiver.url).error == "No answer within 0.5 seconds."


def test_connection_is_kept_and_made_again_if_the_receiver_has_closed_it(receiver):
    kept = Connection(receiver.url, allow_private=True)
    assert ([kept.post(b"{}", {}).status for _ in range(3)], receiver.connections) == ([204] * 3, 1)
    receiver.answer = lambda received: [b"HTTP/1.1 200 OK\r\nContent-Length: 0\r\n\r\n"]
    assert [kept.post(b"{}", {}).status for _ in range(3)] == [200] * 3


def test_https_needs_a_certificate_that_is_trusted(tmp_path, monkeypatch):
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "receiver")])
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now - timedelta(1), now + timedelta(1))
    own = x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))])
    pem, file = serialization.Encoding.PEM, tmp_path / "receiver.pem"
    secret = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    file.write_bytes(secret + builder.add_extension(own, False).sign(key, hashes.SHA256()).public_bytes(pem))
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(file)
    with Receiver(lambda received: (200, {}, b"Thanks"), tls) as receiver:
        assert "not trusted" in post(receiver.url).error
        monkeypatch.setattr(client, "_tls", lambda: ssl.create_default_context(cafile=file))
        assert post(receiver.url)[:2] == (200, "Thanks")


def test_request_names_the_host_but_goes_to_the_address_that_was_checked(receiver, monkeypatch):
    monkeypatch.setattr(client, "addresses_of", lambda target, allow_private: ["127.0.0.1"])
    assert post(f"http://hooks.invalid:{receiver.port}/in?a=b").status == 204
    [received] = receiver.received
    assert (received.headers["host"], received.path) == (f"hooks.invalid:{receiver.port}", "/in?a=b")


def test_receiver_that_hangs_up_is_asked_once(receiver):
    receiver.answer = lambda received: []
    assert (post(receiver.url).error, len(receiver.received)) == (
        "The connection failed: Remote end closed connection without response.",
        1,
    )


def test_kept_connection_that_is_closed_as_the_request_arrives_is_made_again(receiver):
    kept = Connection(receiver.url, allow_private=True)
    kept.post(b"{}", {})
    receiver.answer = lambda received: [] if len(receiver.received) == 2 else 204
    assert (kept.post(b"{}", {}).status, receiver.connections) == (204, 2)
