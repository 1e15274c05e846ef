"""Sorting and paging of lists, the same for pages and the API."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Generic, TypeVar

from pydantic import BeforeValidator, Field
from sqlalchemy import Select, SQLColumnExpression, func

from portal.core.db.database import db
from portal.core.fields import Fields, Instant, Line
from portal.core.i18n.translation import _
from portal.core.problems import invalid

T = TypeVar("T")
Orders = Mapping[str, SQLColumnExpression[Any]]

# A row that is never changed has only the time at which it was written.
_CHANGE_COLUMNS = ("updated_at", "recorded_at", "created_at")


def _with_its_plus(text: Any) -> Any:
    """An unescaped + in a query arrives as a space."""
    return re.sub(r"(:\d\d(?:\.\d+)?) (\d\d:?\d\d)$", r"\1+\2", text) if isinstance(text, str) else text


class Paging(Fields):
    page: int = Field(1, ge=1, le=10_000_000)
    per_page: int = Field(50, ge=1, le=500)
    sort: Line = Field(None, description="A field's name, with a leading `-` for descending order.")
    updated_since: Annotated[Instant | None, BeforeValidator(_with_its_plus)] = Field(
        None, description="Only what was added or changed at or after this instant."
    )

    @property
    def offset(self) -> int:
        return (self.page - 1) * self.per_page

    def filters(self) -> dict[str, Any]:
        """Returns the fields that a subclass adds, where they are set."""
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
    """Sorts a query as a `sort` parameter asks. `orders` must have `id`, which breaks ties."""
    keys = [key.strip() for key in sort.split(",")]
    if any(key.removeprefix("-") not in orders for key in keys):
        raise invalid("sort", _("Sort by one of %(choices)s.", choices=", ".join(orders)))
    if not {"id", "-id"} & set(keys):
        keys.append("-id" if keys[-1].startswith("-") else "id")
    return query.order_by(*(orders[key[1:]].desc() if key.startswith("-") else orders[key].asc() for key in keys))


def only_changed(query: Select[T], paging: Paging) -> Select[T]:
    if paging.updated_since is None:
        return query
    model = query.column_descriptions[0]["entity"]
    for name in _CHANGE_COLUMNS:
        if hasattr(model, name):
            return query.where(getattr(model, name) >= paging.updated_since)
    raise invalid("updated_since", _("This list does not know when its rows changed."))


def paginate(
    query: Select[T],
    paging: Paging,
    orders: Orders,
    default_sort: str = "id",
    count_all: Callable[[], int] | None = None,
) -> Page[T]:
    """Returns one page of a query. Give `count_all` if there is a faster way to the total than counting the query."""
    query = only_changed(query, paging)
    ordered = in_order(query, paging.sort or default_sort, orders)
    known = count_all() if count_all else None
    is_past_the_end = known is not None and known <= paging.offset  # Finding that out could read the whole table.
    rows = [] if is_past_the_end else db.session.scalars(ordered.limit(paging.per_page).offset(paging.offset)).all()
    is_last = len(rows) < paging.per_page and (rows or paging.page == 1)
    total = paging.offset + len(rows) if is_last else count(query) if known is None else known
    return Page(rows, total, paging.page, paging.per_page)


def page_of(rows: Sequence[T], paging: Paging) -> Page[T]:
    """Returns one page of a list that the database cannot filter."""
    return Page(rows[paging.offset : paging.offset + paging.per_page], len(rows), paging.page, paging.per_page)


def count(query: Select[Any]) -> int:
    return db.session.scalar(query.with_only_columns(func.count(), maintain_column_froms=True).order_by(None)) or 0
