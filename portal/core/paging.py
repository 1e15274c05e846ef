"""Sorting and paging of lists, the same for pages and the API."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from pydantic import Field
from sqlalchemy import Select, SQLColumnExpression, func

from portal.core.database import db
from portal.core.fields import Fields, Line
from portal.core.problems import invalid
from portal.core.translation import _

T = TypeVar("T")
Orders = Mapping[str, SQLColumnExpression[Any]]


class Paging(Fields):
    page: int = Field(1, ge=1, le=10_000_000)
    per_page: int = Field(50, ge=1, le=500)
    sort: Line = Field(None, description="A field's name, with a leading `-` for descending order.")

    @property
    def offset(self) -> int:
        return (self.page - 1) * self.per_page

    def filters(self) -> dict[str, Any]:
        """The fields that a subclass adds, where they are set."""
        return self.model_dump(exclude=set(Paging.model_fields), exclude_none=True)


@dataclass
class Page(Generic[T]):
    rows: Sequence[T]
    total: int
    number: int
    size: int

    @property
    def has_next(self) -> bool:
        return self.number * self.size < self.total


def in_order(query: Select[T], sort: str, orders: Orders) -> Select[T]:
    """`orders` must have `id`, which breaks ties."""
    keys = [key.strip() for key in sort.split(",")]
    if any(key.removeprefix("-") not in orders for key in keys):
        raise invalid("sort", _("Sort by one of %(choices)s.", choices=", ".join(orders)))
    if not {"id", "-id"} & set(keys):
        keys.append("-id" if keys[-1].startswith("-") else "id")
    return query.order_by(*(orders[key[1:]].desc() if key.startswith("-") else orders[key].asc() for key in keys))


def paginate(query: Select[T], paging: Paging, orders: Orders, default_sort: str = "id") -> Page[T]:
    ordered = in_order(query, paging.sort or default_sort, orders)
    rows = db.session.scalars(ordered.limit(paging.per_page).offset(paging.offset)).all()
    is_last = len(rows) < paging.per_page and (rows or paging.page == 1)
    return Page(rows, paging.offset + len(rows) if is_last else count(query), paging.page, paging.per_page)


def page_of(rows: Sequence[T], paging: Paging) -> Page[T]:
    """For lists that the database cannot filter."""
    return Page(rows[paging.offset : paging.offset + paging.per_page], len(rows), paging.page, paging.per_page)


def count(query: Select[Any]) -> int:
    return db.session.scalar(query.with_only_columns(func.count(), maintain_column_froms=True).order_by(None)) or 0
