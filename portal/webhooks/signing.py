"""An endpoint's secrets, and the headers that Standard Webhooks asks for."""

import base64
import secrets
from collections.abc import Sequence
from datetime import datetime, timedelta

from standardwebhooks import Webhook

from portal.core import clock
from portal.core.security.keys import seal, unseal
from portal.webhooks.models import Endpoint

OVERLAP = timedelta(hours=24)


def new_sealed_secret() -> bytes:
    return seal(f"whsec_{base64.b64encode(secrets.token_bytes(32)).decode()}")


def secret_of(endpoint: Endpoint) -> str:
    return unseal(endpoint.sealed_secret)


def rotate(endpoint: Endpoint, keep_former: bool = True) -> None:
    """Gives an endpoint a new secret.

    The former secret goes on signing for a while, so that the receiver can change over without a gap.
    """
    endpoint.sealed_former_secret = endpoint.sealed_secret if keep_former else None
    endpoint.former_secret_until = clock.now() + OVERLAP if keep_former else None
    endpoint.sealed_secret = new_sealed_secret()


def overlaps(endpoint: Endpoint) -> bool:
    return endpoint.former_secret_until is not None and clock.now() < endpoint.former_secret_until


def signers_of(endpoint: Endpoint) -> list[Webhook]:
    former = endpoint.sealed_former_secret if overlaps(endpoint) else None
    return [Webhook(unseal(sealed)) for sealed in (endpoint.sealed_secret, former) if sealed]


def sign(signers: Sequence[Webhook], message_id: str, now: datetime, body: str) -> str:
    return " ".join(signer.sign(message_id, now, body) for signer in signers)


def headers_of(message_id: str, now: datetime, signature: str) -> dict[str, str]:
    return {
        "Content-Type": "application/json",
        "User-Agent": "Stagedoor-Webhooks",
        "webhook-id": message_id,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": signature,
    }
