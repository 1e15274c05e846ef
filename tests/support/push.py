"""A push service on loopback, written from RFC 8030, 8291 and 8292, and the browsers that subscribe through it."""

import json
import os
import re
from base64 import urlsafe_b64decode, urlsafe_b64encode

from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.asymmetric.utils import encode_dss_signature
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.kdf.hkdf import HKDF
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat

from portal.core import clock
from tests.support.webhooks import Receiver


def _text(raw):
    return urlsafe_b64encode(raw).decode().rstrip("=")


def _raw(text):
    return urlsafe_b64decode(text + "==")


def _key(point):
    return ec.EllipticCurvePublicKey.from_encoded_point(ec.SECP256R1(), point)


class Browser:
    """`shown` is what it has decrypted. Set `answer` to a function, and the service answers with that instead."""

    def __init__(self, endpoint, server_key):
        self.endpoint, self.server_key, self.shown, self.headers, self.answer = endpoint, server_key, [], [], None
        self._private, self._auth = ec.generate_private_key(ec.SECP256R1()), os.urandom(16)
        self._public = self._private.public_key().public_bytes(Encoding.X962, PublicFormat.UncompressedPoint)
        self.subscription = {"endpoint": endpoint, "keys": {"p256dh": _text(self._public), "auth": _text(self._auth)}}

    def decrypt(self, body):
        """Does without the library that encrypted it."""
        salt, sender, record = body[:16], body[21 : 21 + body[20]], body[21 + body[20] :]
        shared = self._private.exchange(ec.ECDH(), _key(sender))
        secret = HKDF(SHA256(), 32, self._auth, b"WebPush: info\0" + self._public + sender).derive(shared)
        key = HKDF(SHA256(), 16, salt, b"Content-Encoding: aes128gcm\0").derive(secret)
        nonce = HKDF(SHA256(), 12, salt, b"Content-Encoding: nonce\0").derive(secret)
        padded = AESGCM(key).decrypt(nonce, record, None).rstrip(b"\0")
        assert padded.endswith(b"\2")
        return json.loads(padded[:-1])


class PushService(Receiver):
    def __init__(self):
        super().__init__(self._take)
        self.host, self._browsers = f"127.0.0.1:{self.port}", {}

    def browser(self, server_key):
        path = f"/push/{len(self._browsers)}"
        return self._browsers.setdefault(path, Browser(f"http://{self.host}{path}", server_key))

    def subscribe(self, visitor, page_url):
        """Turns on notifications as the page's script does."""
        browser = self.browser(visitor.get(f"{page_url}/notifications").json()["key"])
        assert visitor.client.post(f"{page_url}/notifications/on", json=browser.subscription).status_code == 204
        return browser

    def _take(self, request):
        browser, headers = self._browsers[request.path], request.headers
        if browser.answer:
            return browser.answer()
        if not self._is_signed(headers.get("authorization", ""), browser.server_key):
            return 403
        if len(request.body) > 4096:
            return 413
        if headers.get("content-encoding") != "aes128gcm" or not headers.get("ttl", "").isdecimal():
            return 400
        browser.shown.append(browser.decrypt(request.body))
        browser.headers.append(headers)
        return 201

    def _is_signed(self, authorization, server_key):
        signed, signature, key = re.fullmatch(r"vapid t=(.+)\.(.+), ?k=(.+)", authorization).groups()
        r, s = (int.from_bytes(half) for half in (_raw(signature)[:32], _raw(signature)[32:]))
        _key(_raw(key)).verify(encode_dss_signature(r, s), signed.encode(), ec.ECDSA(SHA256()))
        header, claims = (json.loads(_raw(part)) for part in signed.split("."))
        lasts = claims["exp"] - clock.now().timestamp()
        is_for_us = (header["alg"], claims["aud"], key) == ("ES256", f"http://{self.host}", server_key)
        return is_for_us and 0 < lasts <= 24 * 3600 and claims["sub"].startswith(("mailto:", "https://"))
