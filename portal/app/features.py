"""The one list of features, and installing what they declare."""

import importlib
from collections.abc import Iterator
from functools import cache

from portal.core import wiring
from portal.core.database import DatabaseHook
from portal.core.wiring import Declaration, Wiring

# From the lowest layer up. Where several features act on one occasion, such as a deletion, they act in this order.
FEATURES = (
    "core",
    "festivals",
    "accounts",
    "participants",
    "privacy",
    "zones",
    "messaging",
    "shifts",
    "questions",
    "entitlements",
    "credentials",
    "passes",
    "scanning",
    "badges",
    "allocations",
    "offline",
    "registration",
    "volunteering",
    "imports",
    "webhooks",
    "reports",
)


@cache
def install() -> None:
    """Loads every feature and wires it in, once for the process."""
    wiring.install(Wiring({name: _declarations_of(name) for name in FEATURES}))
    for hook in wiring.declared(DatabaseHook):
        hook.attach()


def _declarations_of(name: str) -> Iterator[Declaration]:
    yield from importlib.import_module(f"portal.{name}.feature").DECLARATIONS
