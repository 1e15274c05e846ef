"""Puts what happens to an account in the audit log of each organisation that it belongs to."""

from portal.accounts.models import User
from portal.core import audit


def acting_as(user: User, door: audit.Door = audit.Door.PAGE) -> None:
    """Names the user as the author of what follows, since an account's own pages have no actor."""
    audit.acting(audit.Author(door, user.id))


def note(user: User, action: str, **details: str) -> None:
    """Records an event about an account in the audit log. Never give it a secret."""
    audit.record(action, "users", details, account_id=user.id)
