"""Trusted devices: browsers that skip the second factor for 30 days."""

from collections.abc import Sequence
from datetime import timedelta

from sqlalchemy import delete, select

from portal.accounts.models import User
from portal.accounts.security import events, expiring_tokens
from portal.accounts.security.models import TrustedDevice
from portal.core import clock
from portal.core.db.database import db
from portal.core.problems import not_found

LASTS = timedelta(days=30)
# The first that a user agent names. Most of them also claim to be those further on.
_BROWSERS = {"Edg": "Edge", "Firefox": "Firefox", "FxiOS": "Firefox", "Chrome": "Chrome", "CriOS": "Chrome"}
_BROWSERS |= {"Safari": "Safari"}
_SYSTEMS = {name: name for name in ("iPhone", "iPad", "Android", "Windows", "Mac", "Linux")} | {"CrOS": "ChromeOS"}


def grant(user: User, user_agent: str, client: str) -> str:
    """Returns the token for the browser to keep."""
    named = (next((known[sign] for sign in known if sign in user_agent), None) for known in (_BROWSERS, _SYSTEMS))
    name = ", ".join(filter(None, named))
    events.note(user, "device_trusted", device=name)
    return expiring_tokens.keep(
        TrustedDevice(user_id=user.id, name=name, client=client, last_used_at=clock.now()), LASTS
    )


def admits(user: User, token: str, client: str) -> bool:
    device = expiring_tokens.find(TrustedDevice, token)
    if device is None or device.user_id != user.id:
        return False
    device.client, device.last_used_at = client, clock.now()
    return True


def devices_of(user: User) -> Sequence[TrustedDevice]:
    trusted = select(TrustedDevice).where(TrustedDevice.user_id == user.id, TrustedDevice.expires_at > clock.now())
    return db.session.scalars(trusted.order_by(TrustedDevice.last_used_at.desc(), TrustedDevice.id)).all()


def revoke(user: User, device_id: int) -> None:
    revoked = delete(TrustedDevice).filter_by(user_id=user.id, id=device_id).returning(TrustedDevice.name)
    if (name := db.session.scalar(revoked)) is None:
        raise not_found()
    events.note(user, "device_untrusted", device=name)
