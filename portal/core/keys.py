"""The installation's secret, and what is derived from it."""

import base64
import hashlib
import hmac
import secrets
import tempfile
from contextlib import suppress
from os import fsync
from pathlib import Path

from cryptography.fernet import Fernet, MultiFernet
from flask import current_app

from portal.core.settings import Settings


class Keys:
    def __init__(self, settings: Settings) -> None:
        generated = settings.data_dir / "secret.key"
        if not settings.secret_key and not generated.exists():
            _generate(generated)
        # The first one is used. The others still open what they encrypted before SECRET_KEY was set or changed.
        known = [settings.secret_key, generated.read_text() if generated.exists() else None]
        self._secrets = [secret.strip() for secret in known + list(settings.former_secret_keys.split(",")) if secret]
        self.cipher = MultiFernet(
            [Fernet(base64.urlsafe_b64encode(_derive(secret, "encryption"))) for secret in self._secrets]
        )

    def derive(self, purpose: str) -> str:
        return _derive(self._secrets[0], purpose).hex()


def current_keys() -> Keys:
    keys: Keys = current_app.extensions["keys"]
    return keys


def fingerprint(token: str) -> bytes:
    """What is stored in place of a long random token."""
    return hashlib.sha256(token.encode(errors="surrogatepass")).digest()


def _derive(secret: str, purpose: str) -> bytes:
    return hmac.digest(secret.encode(), purpose.encode(), "sha256")


def _generate(path: Path) -> None:
    # Linking a finished file is atomic, so commands that start together agree on one key.
    with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft, suppress(FileExistsError):
        draft.write(secrets.token_urlsafe(48))
        draft.flush()
        fsync(draft.fileno())
        path.hardlink_to(draft.name)
