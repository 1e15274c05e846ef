"""The installation's secret, and what is derived from it and encrypted with it."""

import base64
import hashlib
import hmac
import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

from cryptography.fernet import Fernet, InvalidToken, MultiFernet
from flask import current_app

from portal.core.i18n.translation import _
from portal.core.problems import conflict
from portal.core.settings import Settings

_FILE = "secret.key"


class Keys:
    def __init__(self, settings: Settings) -> None:
        stored = settings.data_dir / _FILE
        if not settings.secret_key and not stored.exists():
            with suppress(FileExistsError):  # Commands that start together agree on the first one's key.
                _write(stored, [secrets.token_urlsafe(48)])
        # The first one is used. The others still open what they encrypted before SECRET_KEY was set or changed.
        known = [settings.secret_key or "", *(stored.read_text().splitlines() if stored.exists() else ())]
        known += settings.former_secret_keys.split(",")
        self.secrets = list(dict.fromkeys(secret.strip() for secret in known if secret.strip()))
        self.cipher = MultiFernet(
            [Fernet(base64.urlsafe_b64encode(_derive(secret, "encryption"))) for secret in self.secrets]
        )

    @property
    def names(self) -> list[str]:
        """Returns a name for each secret, to compare them by without giving them away."""
        return [_derive(secret, "name").hex()[:16] for secret in self.secrets]

    def derive(self, purpose: str) -> str:
        return _derive(self.secrets[0], purpose).hex()


def current_keys() -> Keys:
    keys: Keys = current_app.extensions["keys"]
    return keys


def fingerprint(token: str) -> bytes:
    """Returns what is stored in place of a long random token."""
    return hashlib.sha256(token.encode(errors="surrogatepass")).digest()


def _derive(secret: str, purpose: str) -> bytes:
    return hmac.digest(secret.encode(), purpose.encode(), "sha256")


def store_secrets(settings: Settings, restored: list[str]) -> None:
    (settings.data_dir / _FILE).unlink(missing_ok=True)
    _write(settings.data_dir / _FILE, restored)


def _write(path: Path, lines: list[str]) -> None:
    """The file appears whole or not at all, and only its owner can read it."""
    with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
        draft.write("\n".join(lines))
        draft.flush()
        os.fsync(draft.fileno())
        path.hardlink_to(draft.name)


def seal(text: str) -> bytes:
    return current_keys().cipher.encrypt(text.encode())


def unseal(sealed: bytes) -> str:
    try:
        return current_keys().cipher.decrypt(sealed).decode()
    except InvalidToken:
        message = _("This was encrypted with another secret key. Add it to STAGEDOOR_FORMER_SECRET_KEYS.")
        raise conflict("wrong_secret_key", message) from None
