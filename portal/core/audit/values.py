"""Turns columns into what the log may keep. Bytes and whatever looks like a secret are refused by default."""

import re
from collections.abc import Iterable, Mapping
from datetime import date, time
from functools import lru_cache
from typing import Any

HIDDEN = "…"  # Stands for a value that was there, and is not kept.

_SECRET = re.compile(
    r"hash|sealed|secret|token|password|barcode|identifier"
    r"|(?<![a-z])(salt|key|codes?|pin|nonce|seed|t?otp|qr|slug|link|photo|logo|file)(?![a-z])(?!_(subject|text)$)"
)
_ADDRESS = re.compile(r"(\w+://)(?:[^/?#]*@)?([^/?#]*)")
_SAYS_SOMETHING_UNSET = ("quantity", "is_active")  # Unlimited; switched off.
_PLAIN = frozenset({int, float, bool, type(None)})


@lru_cache(maxsize=1024)
def is_secret(name: str) -> bool:
    return _SECRET.search(name.lower()) is not None


def kept(values: Mapping[str, Any]) -> dict[str, Any]:
    """Returns the values as JSON, with each secret hidden, however deep it lies.

    A switch such as `require_event_code` is no secret.
    """
    return {name: _kept(value) if not value or value is True else _told(name, value) for name, value in values.items()}


def summary(values: Mapping[str, Any], names: Iterable[str] | None = None) -> dict[str, Any]:
    """Describes a thing that is added or deleted: only what it has, and nothing of its secrets."""
    had = {}
    for name in values if names is None else names:
        value = values.get(name)
        if not value:
            if type(value) in (int, float) or (name in _SAYS_SOMETHING_UNSET and name in values):
                had[name] = value
        elif value is True or not is_secret(name):
            had[name] = value if isinstance(value, str) and name != "url" else _told(name, value)
    return had


def _told(name: str, value: Any) -> Any:
    if name == "url":  # Many receivers put their secret in the path.
        address = _ADDRESS.match(str(value))
        return f"{address[1]}{address[2]}/{HIDDEN}" if address else HIDDEN
    return HIDDEN if is_secret(str(name)) else _kept(value)


def _kept(value: Any) -> Any:
    if type(value) in _PLAIN or isinstance(value, str):
        return value
    if isinstance(value, dict):
        return kept(value)
    if isinstance(value, list | tuple | set | frozenset):
        return [_kept(each) for each in value]
    if isinstance(value, date | time):
        return value.isoformat()
    return HIDDEN if isinstance(value, bytes | bytearray | memoryview) else str(value)
