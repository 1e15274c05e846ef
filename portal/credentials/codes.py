"""Making and hashing codes. Printed badges depend on `hash_code`: it must never change."""

import hashlib
import re
import secrets

from portal.core.db.database import db
from portal.festivals.models import Festival, Organisation
from portal.festivals.setup import cached_with_setup

MAX_CODE = 512

# Sixteen letters that sit on the same keys in QWERTY, QWERTZ and AZERTY, so any USB scanner types them rightly.
_LETTERS = str.maketrans("0123456789abcdef", "BCDFGHJKLNPRSTVX")


def new_code() -> str:
    return secrets.token_hex(16).translate(_LETTERS)


def is_generated(code: str) -> bool:
    """Tells whether a code is one of ours, and not a ticket's or a wristband's."""
    return re.fullmatch("[BCDFGHJKLNPRSTVX]{32}", code) is not None


def normalise(code: str) -> str:
    return code.strip().lower()


@cached_with_setup
def salt_of(festival: Festival) -> str:
    return db.session.get_one(Organisation, festival.organisation_id).code_salt


def hash_code(salt: str, code: str) -> bytes:
    return hashlib.sha256((salt + normalise(code)).encode(errors="replace")).digest()
