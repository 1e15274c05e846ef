"""A link's times as an organiser types them: on the festival's clock."""

from contextlib import suppress
from datetime import datetime
from typing import TypeVar

from portal.allocations.links import LinkTerms
from portal.festivals.models import Festival
from portal.web.forms import Form, unflatten

T = TypeVar("T", bound=LinkTerms)
_TIMES = ("expires_at", "changes_until")


def shown_local(terms: LinkTerms | None, festival: Festival) -> dict[str, str]:
    instants = {name: getattr(terms, name, None) for name in _TIMES}
    return {name: f"{at.astimezone(festival.calendar.zone):%Y-%m-%dT%H:%M}" for name, at in instants.items() if at}


def read_local(form: Form[T], festival: Festival, **fixed: object) -> T:
    entered = unflatten(form.values) | fixed
    for name in _TIMES:
        with suppress(KeyError, ValueError):  # The form says what is wrong with it.
            entered[name] = datetime.fromisoformat(str(entered[name])).replace(tzinfo=festival.calendar.zone)
    return form.read(entered)
