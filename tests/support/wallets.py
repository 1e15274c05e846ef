"""Made-up keys, and stand-ins on loopback for Apple's push service and Google Wallet, written from their docs."""

import base64
import hashlib
import io
import json
import socket
import ssl
import subprocess
import threading
import zipfile
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from ipaddress import ip_address
from urllib.parse import parse_qs

import h2.config
import h2.connection
import h2.events
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import padding, rsa
from cryptography.hazmat.primitives.serialization import Encoding, pkcs12
from cryptography.x509.oid import NameOID

PASS_TYPE, TEAM, ISSUER, PASSWORD = "pass.org.example.stagedoor", "MADEUP1234", "3388000000012345678", "open sesame"
ACCOUNT = "wallet@made-up.example.org"
HANG = "hang"


@cache
def key(name):
    return rsa.generate_private_key(65537, 2048)


def key_pem(name):
    plain = serialization.NoEncryption()
    return key(name).private_bytes(Encoding.PEM, serialization.PrivateFormat.PKCS8, plain)


def certify(name, by=None, until=2040, is_authority=False, **parts):
    """`by` is the issuer's certificate. Authorities share one key, and the rest another."""
    named = [x509.NameAttribute(getattr(NameOID, part), value) for part, value in parts.items()]
    subject = x509.Name([*named, x509.NameAttribute(NameOID.COMMON_NAME, name)])
    own = key("authority" if is_authority else "own").public_key()
    built = x509.CertificateBuilder(
        by.subject if by else subject, subject, own, x509.random_serial_number(), datetime(2020, 1, 1, tzinfo=UTC),
        datetime(until, 1, 1, tzinfo=UTC) if isinstance(until, int) else until,
    )  # fmt: skip
    built = built.add_extension(x509.BasicConstraints(is_authority, None), True)
    built = built.add_extension(x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))]), False)
    return built.sign(key("authority"), hashes.SHA256())


@cache
def root():
    return certify("Made-up root", is_authority=True)


@cache
def intermediate():
    return certify("Made-up WWDR", root(), is_authority=True)


@cache
def p12(until=2040, pass_type=PASS_TYPE):
    own = certify("Pass Type ID", intermediate(), until, USER_ID=pass_type, ORGANIZATIONAL_UNIT_NAME=TEAM)
    locked = serialization.PrivateFormat.PKCS12.encryption_builder().kdf_rounds(100).build(PASSWORD.encode())
    return pkcs12.serialize_key_and_certificates(b"pass", key("own"), own, None, locked)


def write_keys(folder, apple_url, google_url):
    """Returns the settings. Every address in them is a stand-in's."""
    account = {"client_email": ACCOUNT, "private_key": key_pem("own").decode(), "token_uri": f"{google_url}/token"}
    files = {
        "apple_pass_p12": p12(),
        "apple_wwdr_cert": intermediate().public_bytes(Encoding.DER),
        "google_wallet_key": json.dumps(account).encode(),
    }
    for name, content in {**files, "root.pem": root().public_bytes(Encoding.PEM)}.items():
        (folder / name).write_bytes(content)
    others = {"apple_pass_password": PASSWORD, "google_wallet_issuer": ISSUER}
    return (
        {name: folder / name for name in files}
        | others
        | {"apple_push_url": apple_url, "google_wallet_url": google_url}
    )


def opened(content, folder):
    """Checks a pass as Wallet would, with OpenSSL for the signature, and returns its description and its files."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    signed = {name: files.pop(name) for name in ("manifest.json", "signature")}
    assert json.loads(signed["manifest.json"]) == {name: hashlib.sha1(each).hexdigest() for name, each in files.items()}
    for name, each in signed.items():
        (folder / name).write_bytes(each)
    verify = "openssl smime -verify -binary -inform DER -in signature -content manifest.json -CAfile root.pem"
    checked = subprocess.run(verify.split(), cwd=folder, capture_output=True, text=True)
    assert checked.returncode == 0, checked.stderr
    return json.loads(files["pass.json"]), files


def claims_in(token):
    """Checks an RS256 signature without the library that made it."""
    head, claims, signature = (base64.urlsafe_b64decode(part + "==") for part in token.split("."))
    assert json.loads(head)["alg"] == "RS256"
    key("own").public_key().verify(signature, token.rpartition(".")[0].encode(), padding.PKCS1v15(), hashes.SHA256())
    return json.loads(claims)


class PushService:
    """Speaks only HTTP/2, and only to a client with a certificate. `answers` holds the next that are no 200."""

    def __init__(self, folder):
        self.pushes, self.answers = [], []
        (folder / "server.pem").write_bytes(key_pem("own") + certify("Push", root()).public_bytes(Encoding.PEM))
        self._tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        self._tls.load_cert_chain(folder / "server.pem")
        self._tls.load_verify_locations(cadata=root().public_bytes(Encoding.DER))
        self._tls.verify_mode = ssl.CERT_REQUIRED
        self._tls.set_alpn_protocols(["h2"])
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"https://127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def close(self):
        self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                threading.Thread(target=self._serve, args=(self._listener.accept()[0],), daemon=True).start()

    def _serve(self, plain):
        with suppress(OSError), self._tls.wrap_socket(plain, server_side=True) as peer:
            talk = h2.connection.H2Connection(h2.config.H2Configuration(client_side=False, header_encoding="utf-8"))
            talk.initiate_connection()
            while data := peer.recv(65536):
                for event in talk.receive_data(data):
                    if isinstance(event, h2.events.RequestReceived):
                        headers, body = dict(event.headers), b""
                    elif isinstance(event, h2.events.DataReceived):
                        body += event.data
                    elif isinstance(event, h2.events.StreamEnded) and (answer := self._answer(headers, body)) != HANG:
                        talk.send_headers(event.stream_id, [(":status", str(answer[0]))])
                        said = json.dumps({"reason": answer[1]}).encode() if answer[1] else b""
                        talk.send_data(event.stream_id, said, end_stream=True)
                peer.sendall(talk.data_to_send())

    def _answer(self, headers, body):
        if self.answers:
            return self.answers.pop(0)
        if headers.get("apns-topic") != PASS_TYPE:
            return 400, "BadTopic"
        if (headers[":method"], body) != ("POST", b"{}"):
            return 400, "PayloadEmpty"
        self.pushes.append(headers[":path"].removeprefix("/3/device/"))
        return 200, None


class GoogleWallet(ThreadingHTTPServer):
    """Google's token address and its generic classes and objects. `answers` holds the next failures."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _GoogleHandler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.stored, self.answers, self.tokens, self.requests = {"genericClass": {}, "genericObject": {}}, [], [], 0
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    @property
    def objects(self):
        return list(self.stored["genericObject"].values())

    def close(self):
        self.shutdown()
        self.server_close()

    def sign_in(self, form):
        claims = claims_in(form["assertion"][0])
        assert form["grant_type"] == ["urn:ietf:params:oauth:grant-type:jwt-bearer"]
        assert (claims["iss"], claims["aud"]) == (ACCOUNT, f"{self.url}/token")
        assert claims["scope"].endswith("/auth/wallet_object.issuer")
        assert claims["exp"] - claims["iat"] <= 3600
        self.tokens.append(f"ya29.{len(self.tokens)}".ljust(2048, "x"))  # As long as Google allows itself.
        return 200, {"access_token": self.tokens[-1], "expires_in": 3599, "token_type": "Bearer"}

    def store(self, method, path, content):
        collection, _slash, id_ = path.removeprefix("/walletobjects/v1/").partition("/")
        stored = self.stored[collection]
        if not content["id"].startswith(f"{ISSUER}.") or (method == "PUT" and id_ != content["id"]):
            return 400, "INVALID_ARGUMENT"
        if collection == "genericObject" and content["classId"] not in self.stored["genericClass"]:
            return 404, "NOT_FOUND"
        if (content["id"] in stored) != (method == "PUT"):
            return (404, "NOT_FOUND") if method == "PUT" else (409, "ALREADY_EXISTS")
        stored[content["id"]] = content
        return 200, content


class _GoogleHandler(BaseHTTPRequestHandler):
    protocol_version, disable_nagle_algorithm = "HTTP/1.1", True

    def do_POST(self):
        google, body = self.server, self.rfile.read(int(self.headers["Content-Length"]))
        google.requests += 1
        if self.path == "/token":
            answer = google.sign_in(parse_qs(body.decode()))
        elif self.headers["Authorization"].removeprefix("Bearer ") not in google.tokens:
            answer = 401, "UNAUTHENTICATED"
        else:
            answer = (
                google.answers.pop(0) if google.answers else google.store(self.command, self.path, json.loads(body))
            )
        if answer != HANG:
            status, said = answer
            content = json.dumps(said if status == 200 else {"error": {"code": status, "status": said}}).encode()
            self.send_response(status)
            self.send_header("Content-Length", str(len(content)))
            if status == 429:
                self.send_header("Retry-After", "600")
            self.end_headers()
            self.wfile.write(content)

    def do_PUT(self):
        self.do_POST()

    def log_message(self, *_):
        pass


class IPhone:
    """Holds one pass, and keeps it up to date as Wallet does."""

    def __init__(self, client, answer, folder, name="phone"):
        self.client, self.folder, self.name, self.tag = client, folder, name, None
        self._take(answer)
        self.service = f"{self.shown['webServiceURL']}/v1"
        self.device = f"{self.service}/devices/{name}-{self.shown['serialNumber']}/registrations/{PASS_TYPE}"
        self.own = f"{self.device}/{self.shown['serialNumber']}"
        self.key = {"Authorization": f"ApplePass {self.shown['authenticationToken']}"}

    def register(self):
        return self.client.post(self.own, json={"pushToken": self.name}, headers=self.key).status_code

    def update(self):
        """Tells whether there was a new version."""
        listed = self.client.get(self.device, params={"passesUpdatedSince": self.tag} if self.tag else None)
        if listed.status_code == 204:
            return False
        self.tag, [serial] = listed.json()["lastUpdated"], listed.json()["serialNumbers"]
        headers = self.key | {"If-Modified-Since": self.modified}
        answer = self.client.get(f"{self.service}/passes/{PASS_TYPE}/{serial}", headers=headers)
        return answer.status_code != 304 and self._take(answer)

    @property
    def code(self):
        return self.shown["barcodes"][0]["message"] if "barcodes" in self.shown else None

    @property
    def front(self):
        fields = self.shown["eventTicket"]
        return {each["key"]: each["value"] for part in fields if part != "backFields" for each in fields[part]}

    def _take(self, answer):
        assert (answer.status_code, answer.headers["Content-Type"]) == (200, "application/vnd.apple.pkpass")
        (self.shown, self.files), self.modified = opened(answer.content, self.folder), answer.headers["Last-Modified"]
        return True
