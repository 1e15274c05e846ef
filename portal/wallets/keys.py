"""What the two wallets' keys have in common: files that are read once, and a fault that says how to mend it."""

from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")

_MAX_BYTES = 2**20


class KeyFault(Exception):
    """A wallet's keys are set and cannot be used. Its words are for whoever runs the server."""

    def __init__(self, found: str, fix: str) -> None:
        super().__init__(found)
        self.found, self.fix = found, fix


def read(path: Path, setting: str) -> bytes:
    """Reads a key file afresh each time, so that a renewed one is used without a restart."""
    try:
        with path.open("rb") as file:
            return file.read(_MAX_BYTES)
    except OSError as error:
        fix = f"Point {setting} at a file that Stagedoor can read."
        raise KeyFault(f"{path} cannot be read: {error.strerror}.", fix) from None


def parsed(parse: Callable[..., T], *contents: bytes | str | None) -> T:
    """Parses the same contents only once, also where that fails. Opening a key takes a tenth of a second."""
    outcome = _outcome(parse, *contents)
    if isinstance(outcome, KeyFault):
        raise KeyFault(outcome.found, outcome.fix)
    return outcome  # type: ignore[return-value]


@lru_cache(maxsize=8)
def _outcome(parse: Callable[..., object], *contents: bytes | str | None) -> object:
    try:
        return parse(*contents)
    except KeyFault as fault:
        return fault
