"""Encrypts codes, secret links and the mail that holds them, so that they can be shown again."""

from cryptography.fernet import InvalidToken

from portal.core.keys import current_keys
from portal.core.problems import conflict
from portal.core.translation import _


def seal(text: str) -> bytes:
    return current_keys().cipher.encrypt(text.encode())


def unseal(sealed: bytes) -> str:
    try:
        return current_keys().cipher.decrypt(sealed).decode()
    except InvalidToken:
        message = _("This was encrypted with another secret key. Add it to STAGEDOOR_FORMER_SECRET_KEYS.")
        raise conflict("wrong_secret_key", message) from None
