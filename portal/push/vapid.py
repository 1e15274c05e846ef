"""The key by which push services know this installation, and the header that is signed with it (RFC 8292)."""

from base64 import urlsafe_b64encode
from email.utils import parseaddr
from functools import lru_cache
from typing import TYPE_CHECKING

from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat

from portal.core import clock
from portal.core.db.database import db, upsert
from portal.core.http.addresses import Target, target_of
from portal.core.security.keys import seal, unseal
from portal.core.settings import current_settings
from portal.push.models import PushKey

if TYPE_CHECKING:
    from joserfc.jwk import ECKey

_PURPOSE = "vapid"
_HOUR = 3600


def private_key() -> str:
    """Returns the key as PEM. It is made when first asked for, and every subscription depends on its staying."""
    if db.session.get(PushKey, _PURPOSE) is None:
        from joserfc.jwk import ECKey

        made = {"purpose": _PURPOSE, "sealed_key": seal(ECKey.generate_key("P-256").as_pem(private=True).decode())}
        db.session.connection().execute(upsert(PushKey.table()).on_conflict_do_nothing(), made)
    return unseal(db.session.get_one(PushKey, _PURPOSE).sealed_key)


def public_key(pem: str) -> str:
    """Returns what a browser subscribes with."""
    point = _imported(pem).public_key.public_bytes(Encoding.X962, PublicFormat.UncompressedPoint)
    return urlsafe_b64encode(point).decode().rstrip("=")


def authorization(pem: str, service: Target, own_url: str) -> str:
    """Returns the header for a push service. `own_url` is any address on this server."""
    settings = current_settings()
    sender = parseaddr(settings.mail_from or "")[1]
    contact = f"mailto:{sender}" if sender else f"https://{target_of(own_url).authority}"
    origin = f"{'https' if service.is_secure else 'http'}://{service.authority}"
    return _signed(pem, origin, contact, int(clock.now().timestamp()) // _HOUR)


@lru_cache(maxsize=32)
def _signed(pem: str, audience: str, contact: str, hour: int) -> str:
    """One token serves for an hour. It lasts half of the 24 hours that are allowed, so that clocks may differ."""
    from joserfc import jwt

    token = jwt.encode({"alg": "ES256"}, {"aud": audience, "sub": contact, "exp": (hour + 12) * _HOUR}, _imported(pem))
    return f"vapid t={token}, k={public_key(pem)}"


@lru_cache(maxsize=2)
def _imported(pem: str) -> "ECKey":
    from joserfc.jwk import ECKey

    return ECKey.import_key(pem)
