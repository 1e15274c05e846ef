"""Instants on pages, where they are shown and typed as the festival's clock reads. Outside a festival that is UTC.

`Form` and `read_query` do this for every field of the type `Instant`, so a view does nothing.
"""

from collections.abc import Iterator, Mapping
from datetime import UTC, datetime, tzinfo
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from flask import g
from pydantic import AwareDatetime, BaseModel

from portal.core.i18n.translation import _
from portal.core.problems import invalid


def as_typed(instant: datetime | None) -> str:
    """Returns what a datetime-local input holds for an instant."""
    return instant.astimezone(_zone()).strftime("%Y-%m-%dT%H:%M") if instant else ""


def shown(record: BaseModel) -> dict[str, str]:
    """Returns the text of each of its instants, by field."""
    return {name: as_typed(getattr(record, name)) for name in _instant_fields(type(record))}


def with_instants(
    fields: type[BaseModel], entered: Mapping[str, Any], stored: BaseModel | None = None
) -> dict[str, Any]:
    """Returns what was entered, with each typed time made an instant.

    A time that was not touched stays as stored: on the night that clocks go back, its text could mean two.
    """
    read = dict(entered)
    for name in _instant_fields(fields):
        text, before = entered.get(name), getattr(stored, name, None)
        if text:
            read[name] = before if text == as_typed(before) else _read(name, text)
    return read


def _read(name: str, text: Any) -> datetime:
    """A time that comes twice is the first, and one that is skipped moves on with the clock."""
    try:
        typed = datetime.fromisoformat(text)
        return (typed if typed.tzinfo else typed.replace(tzinfo=_zone())).astimezone(UTC)
    except (TypeError, ValueError, OverflowError):
        raise invalid(name, _("Enter a date and a time.")) from None


def _zone() -> tzinfo:
    return g.festival.calendar.zone if "festival" in g else UTC


@cache
def _instant_fields(fields: type[BaseModel]) -> list[str]:
    """Leaves out a field that also takes a day, as its input is a date."""
    types = {name: set(_plain_types(field.annotation)) for name, field in fields.model_fields.items()}
    return [name for name, allowed in types.items() if allowed - {NoneType} == {AwareDatetime}]


def _plain_types(annotation: Any) -> Iterator[Any]:
    if get_origin(annotation) is Annotated:
        yield from _plain_types(get_args(annotation)[0])
    elif get_origin(annotation) in (Union, UnionType):
        for choice in get_args(annotation):
            yield from _plain_types(choice)
    else:
        yield annotation
