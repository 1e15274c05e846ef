"""The service account that signs in to Google, and signs the links that save a pass."""

import json
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from portal.core.http.addresses import target_of
from portal.core.settings import current_settings
from portal.wallets import keys
from portal.wallets.keys import KeyFault

if TYPE_CHECKING:
    from joserfc.jwk import RSAKey

_DOWNLOAD = "Point STAGEDOOR_GOOGLE_WALLET_KEY at the JSON key of a service account. See docs/wallets.md."
_USUAL_TOKEN_URL = "https://oauth2.googleapis.com/token"


@dataclass(frozen=True, eq=False)
class Account:
    issuer: str
    email: str
    token_url: str
    key: "RSAKey"

    def sign(self, claims: dict[str, Any]) -> str:
        from joserfc import jwt

        return jwt.encode({"alg": "RS256"}, {"iss": self.email, **claims}, self.key)


def load() -> Account | None:
    """Returns None if none is set. Raises a `KeyFault` if it cannot be used."""
    settings = current_settings()
    issuer = (settings.google_wallet_issuer or "").strip()
    if settings.google_wallet_key is None:
        if issuer:
            raise KeyFault("STAGEDOOR_GOOGLE_WALLET_KEY is not set.", _DOWNLOAD)
        return None
    if not (issuer.isascii() and issuer.isdecimal()):
        fix = (
            "Set STAGEDOOR_GOOGLE_WALLET_ISSUER to the Issuer ID in the Google Pay & Wallet Console. It is all digits."
        )
        raise KeyFault("The issuer is missing or is no number.", fix)
    return keys.parsed(_parse, keys.read(settings.google_wallet_key, "STAGEDOOR_GOOGLE_WALLET_KEY"), issuer)


def _parse(content: bytes, issuer: str) -> Account:
    from joserfc.errors import JoseError
    from joserfc.jwk import RSAKey

    try:
        said = json.loads(content)
        token_url, key = said.get("token_uri", _USUAL_TOKEN_URL), RSAKey.import_key(said["private_key"])
        target_of(token_url)
        if key.is_private:
            return Account(issuer, str(said["client_email"]), token_url, key)
    except (ValueError, KeyError, TypeError, AttributeError, JoseError):
        pass
    raise KeyFault("The file is no service account's key.", _DOWNLOAD)
