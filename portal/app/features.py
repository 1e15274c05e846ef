"""The one list of features, and installing what they declare.

A feature has one name in every tree. Each of `portal/<name>`, `portal/web/<name>` and `portal/api/<name>` can hold a
`feature.py`, whose `DECLARATIONS` say what it adds. docs/wiring.md shows them all, sorted by occasion.
"""

from collections.abc import Iterator
from functools import cache
from importlib import import_module
from importlib.util import find_spec

from portal.core import wiring
from portal.core.db.database import DatabaseHook
from portal.core.wiring import Declaration, Wiring, WiringError

# From the lowest layer up. Where several features act on one occasion, such as a deletion, they act in this order.
FEATURES = (
    "core",
    "festivals",
    "accounts",
    "extra_fields",
    "participants",
    "documents",
    "privacy",
    "arrivals",
    "zones",
    "messaging",
    "programme",
    "shifts",
    "days",
    "questions",
    "entitlements",
    "credentials",
    "information",
    "passes",
    "push",
    "gear",
    "requirements",
    "scanning",
    "badges",
    "directory",
    "allocations",
    "offline",
    "registration",
    "volunteering",
    "campaigns",
    "briefings",
    "wallets",
    "imports",
    "webhooks",
    "reports",
    "catering",
    "audit_log",
    "operations",
    "jobs",
    "openapi",
)
TREES = ("portal", "portal.web", "portal.api")


@cache
def install() -> None:
    """Loads every feature and wires it in, once for the process."""
    wiring.install(Wiring({name: _declarations_of(name) for name in FEATURES}))
    for hook in wiring.declared(DatabaseHook):
        hook.attach()


def modules_of(name: str) -> list[str]:
    """Returns the names of a feature's `feature.py` modules."""
    packages = (f"{tree}.{name}" for tree in TREES)
    return [f"{package}.feature" for package in packages if find_spec(package) and find_spec(f"{package}.feature")]


def _declarations_of(name: str) -> Iterator[Declaration]:
    if not (modules := modules_of(name)):
        raise WiringError(f"The feature {name} has no feature.py in any tree.")
    for module in modules:
        yield from import_module(module).DECLARATIONS
