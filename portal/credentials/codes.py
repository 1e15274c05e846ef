"""Making, hashing and encrypting codes. Printed badges depend on `hash_code`: it must never change."""

import hashlib
import secrets

from cryptography.fernet import InvalidToken

from portal.core.database import db
from portal.core.keys import current_keys
from portal.core.problems import conflict
from portal.core.translation import _
from portal.festivals.models import Festival, Organisation
from portal.festivals.setup import cached_with_setup

MAX_CODE = 512

# Sixteen letters that sit on the same keys in QWERTY, QWERTZ and AZERTY, so any USB scanner types them rightly.
_LETTERS = str.maketrans("0123456789abcdef", "BCDFGHJKLNPRSTVX")


def new_code() -> str:
    return secrets.token_hex(16).translate(_LETTERS)


def normalise(code: str) -> str:
    return code.strip().lower()


@cached_with_setup
def salt_of(festival: Festival) -> str:
    return db.session.get_one(Organisation, festival.organisation_id).code_salt


def hash_code(salt: str, code: str) -> bytes:
    return hashlib.sha256((salt + normalise(code)).encode(errors="replace")).digest()


def seal(code: str) -> bytes:
    return current_keys().cipher.encrypt(code.encode())


def unseal(sealed: bytes) -> str:
    try:
        return current_keys().cipher.decrypt(sealed).decode()
    except InvalidToken:
        message = _("The codes were encrypted with another secret key. Add it to STAGEDOOR_FORMER_SECRET_KEYS.")
        raise conflict("wrong_secret_key", message) from None
