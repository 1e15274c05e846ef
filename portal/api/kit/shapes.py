"""The shapes that all resources share: stamps, lists, patches and jobs."""

from collections.abc import Iterable
from copy import copy
from datetime import datetime
from functools import cache
from typing import Any, TypeVar

from flask import request
from pydantic import BaseModel, ConfigDict, Field, create_model

from portal.core.db.paging import Page
from portal.core.fields import Fields
from portal.core.http.query_strings import query_with, repeated
from portal.core.http.urls import base_url
from portal.core.validation import validate_changes

M = TypeVar("M", bound=BaseModel)
NO_CONTENT = ("", 204)


class Shape(BaseModel):
    model_config = ConfigDict(from_attributes=True, defer_build=True, json_schema_serialization_defaults_required=True)


class Stamped(Shape):
    id: int
    created_at: datetime
    updated_at: datetime


class Started(Shape):
    job_id: int | None = Field(description="Null if the work is already finished.")


class Meta(Shape):
    total: int
    page: int
    per_page: int


class Links(Shape):
    next: str | None
    prev: str | None


@cache
def list_of(shape: type[BaseModel]) -> type[BaseModel]:
    name = f"{shape.__name__.removesuffix('Out')}List"
    return create_model(name, __base__=Shape, data=list[shape], meta=Meta, links=Links)  # type: ignore[valid-type]


def listed(page: Page[Any], data: Iterable[object]) -> dict[str, Any]:
    def link(number: int) -> str:
        return f"{base_url()}{request.path}?{query_with(page=number)}"

    return {
        "data": list(data),
        "meta": {"total": page.total, "page": page.number, "per_page": page.size},
        "links": {
            "next": link(page.number + 1) if page.has_next else None,
            "prev": link(page.number - 1) if page.number > 1 else None,
        },
    }


@cache
def patch_of(fields: type[BaseModel]) -> type[BaseModel]:
    """The same fields, none of them required."""
    optional: dict[str, Any] = {}
    for name, info in fields.model_fields.items():
        loose: Any = Field(default_factory=lambda: None, description=info.description)
        loose.metadata = copy(info.metadata)
        optional[name] = (info.annotation, loose)
    return create_model(f"{fields.__name__.removesuffix('Fields')}Patch", __base__=Fields, **optional)


def patched(current: M, patch: BaseModel) -> M:
    return validate_changes(type(current), current, patch.model_dump(exclude_unset=True))


def with_repeats(query: M) -> M:
    """Completes the filters that can be repeated. APIFlask reads only the first value of each parameter."""
    several = repeated(type(query))
    return validate_changes(type(query), query, several) if several else query
