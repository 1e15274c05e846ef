"""Instants in forms, where they are typed as the festival's clock shows them."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

from portal.core.problems import invalid
from portal.core.translation import _
from portal.festivals.models import Festival


def as_typed(festival: Festival, instant: datetime | None) -> str:
    return instant.astimezone(festival.calendar.zone).strftime("%Y-%m-%dT%H:%M") if instant else ""


def with_instants(
    festival: Festival, entered: dict[str, Any], names: Iterable[str], stored: object = None
) -> dict[str, Any]:
    """A time that was not touched stays as stored: on the night that clocks go back, its text could mean two."""
    instants = {}
    for name in names:
        text, before = entered.get(name), getattr(stored, name, None)
        if text:
            instants[name] = before if text == as_typed(festival, before) else _read(festival, name, text)
    return entered | instants


def _read(festival: Festival, name: str, text: Any) -> datetime:
    try:
        local = datetime.fromisoformat(text)
        return festival.calendar.instant(local.date(), local.time())
    except (TypeError, ValueError, OverflowError):
        raise invalid(name, _("Enter a date and a time.")) from None
