"""The secret in a link. It is found by its hash, and kept encrypted so that it can be copied again."""

import secrets

from portal.core.keys import fingerprint
from portal.core.sealing import seal


def new_token_columns() -> dict[str, bytes]:
    token = secrets.token_urlsafe(32)
    return {"token_hash": fingerprint(token), "sealed_token": seal(token)}
