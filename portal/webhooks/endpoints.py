"""Adding, changing and deleting endpoints."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, StringConstraints, field_validator

from portal.core.events import USUAL_EVENTS, Event
from portal.core.fields import Fields, Line, tidy_line
from portal.core.http.addresses import Refused, addresses_of, target_of
from portal.core.i18n.translation import _
from portal.core.problems import conflict, invalid
from portal.core.settings import current_settings
from portal.festivals import records
from portal.festivals.models import Festival
from portal.festivals.setup import cached_with_setup
from portal.webhooks import signing
from portal.webhooks.models import Endpoint

MAX_ENDPOINTS = 20

_Url = Annotated[
    str,
    StringConstraints(min_length=1, max_length=2000),
    BeforeValidator(lambda value: tidy_line(value) if isinstance(value, str) else value),
]


class EndpointFields(Fields):
    url: _Url
    description: Line = None
    events: list[Event] | None = Field(
        default_factory=lambda: list(USUAL_EVENTS),
        min_length=1,
        max_length=100,
        description=f"Unless given: {', '.join(USUAL_EVENTS)}.",
    )
    is_active: bool = True

    @field_validator("events")
    @classmethod
    def _each_once(cls, events: list[Event] | None) -> list[Event]:
        return [event for event in Event if event in (USUAL_EVENTS if events is None else events)]


def save(festival: Festival, fields: EndpointFields, existing: Endpoint | None = None) -> Endpoint:
    """Saves an endpoint. Call it before anything is written or locked, as it looks up a name."""
    values: dict[str, Any] = fields.model_dump(mode="json")
    if existing is None:
        if len(Endpoint.all_of(festival.id)) >= MAX_ENDPOINTS:
            raise conflict("too_many", _("A festival can have at most %(limit)s webhooks.", limit=MAX_ENDPOINTS))
        values["sealed_secret"] = signing.new_sealed_secret()
    if existing is None or existing.url != fields.url or (fields.is_active and not existing.is_active):
        _check(fields.url)
        values |= {"off_reason": None, "failing_since": None, "resting_until": None}
    return records.write(Endpoint, festival, existing, values)


@cached_with_setup
def listeners(festival: Festival) -> dict[str, list[int]]:
    """Returns the ids of the endpoints that want each event. An event that nobody wants is left out."""
    wanting: dict[str, list[int]] = {}
    for endpoint in Endpoint.all_of(festival.id):
        for event in endpoint.events if endpoint.is_active else ():
            wanting.setdefault(event, []).append(endpoint.id)
    return wanting


@cached_with_setup
def turned_off(festival: Festival) -> Sequence[tuple[int, str]]:
    """Returns the id and the host of each endpoint that we turned off."""
    return [(each.id, target_of(each.url).host) for each in Endpoint.all_of(festival.id) if each.off_reason]


def _check(url: str) -> None:
    try:
        target = target_of(url)
        if not current_settings().webhook_allow_private:
            with suppress(OSError):  # A name that is unknown today is checked at each connection, like any other.
                addresses_of(target, allow_private=False)
    except Refused as refusal:
        raise invalid("url", str(refusal)) from None
