"""Which iPhones hold which passes, as they tell us through Apple's web service protocol."""

import hashlib
import hmac

from sqlalchemy import delete, select

from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.security.keys import fingerprint, seal
from portal.wallets.models import Registration, Wallet, WalletPass

MOST_DEVICES = 10


def find_pass(serial: str, token: str) -> WalletPass | None:
    found = WalletPass.opened_by(token)
    is_it = (
        found and found.wallet is Wallet.APPLE and hmac.compare_digest(fingerprint(found.serial), fingerprint(serial))
    )
    return found if is_it else None


def register(wallet_pass: WalletPass, device: str, push_token: str) -> bool:
    """Tells whether the device is new. Past the limit, the one that registered first is forgotten."""
    lock(WalletPass, [wallet_pass.id])
    held = db.session.scalars(
        select(Registration).filter_by(wallet_pass_id=wallet_pass.id).order_by(Registration.id)
    ).all()
    known = next((each for each in held if each.device_hash == fingerprint(device)), None)
    if known is None and len(held) >= MOST_DEVICES:
        db.session.delete(held[0])
    registration = known or Registration(
        festival_id=wallet_pass.festival_id, wallet_pass_id=wallet_pass.id, device_hash=fingerprint(device)
    )
    registration.sealed_push_token = None if wallet_pass.ended_at else seal(push_token)
    db.session.add(registration)
    return known is None


def unregister(wallet_pass: WalletPass, device: str) -> None:
    db.session.execute(delete(Registration).filter_by(wallet_pass_id=wallet_pass.id, device_hash=fingerprint(device)))


def versions_on(device: str) -> tuple[list[str], str]:
    """Returns the serial numbers of a device's passes, and a tag that changes whenever one of them does."""
    held = select(WalletPass.serial, WalletPass.digest, WalletPass.changed_at).join(Registration)
    rows = db.session.execute(held.where(Registration.device_hash == fingerprint(device)).order_by(WalletPass.id)).all()
    return [row.serial for row in rows], hashlib.sha256(repr(rows).encode()).hexdigest()[:20]
