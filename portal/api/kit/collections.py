"""The five routes of a plain collection, made from its model and its use cases."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from apiflask import APIBlueprint, EmptySchema
from pydantic import BaseModel
from sqlalchemy import Select

from portal.accounts.guard import View
from portal.accounts.permissions import Permission
from portal.api.kit.access import requires
from portal.api.kit.shapes import NO_CONTENT, list_of, listed, patch_of, patched, with_repeats
from portal.core.db import work
from portal.core.db.paging import Page, Paging, count, paginate
from portal.core.problems import not_found
from portal.core.wiring import WiringError
from portal.festivals import records
from portal.festivals.models import Festival
from portal.festivals.read_only import allowed_when_closed

R = TypeVar("R", bound=records.FestivalRecord)
F = TypeVar("F", bound=BaseModel)


@dataclass
class Collection(Generic[R, F]):
    model: type[R]
    fields: type[F]
    shape: type[BaseModel]
    save: Callable[[Festival, F, R | None], R]
    delete: Callable[[R], None] = records.delete
    to_read: Permission = Permission.VIEW_FESTIVAL
    to_write: Permission = Permission.MANAGE_SETUP
    to_delete: Permission | None = None  # If more than `to_write`.
    narrow: Callable[[Select[R]], Select[R]] | None = None  # To what the actor may reach. A `find` must do so itself.
    query: type[Paging] = Paging  # Its other fields filter the columns of the same names.
    sorts: tuple[str, ...] = ("id", "name")  # The first is the default.
    # The rest is for what a record's own attributes do not tell.
    find: Callable[[Festival, Any], Page[R]] | None = None
    present: Callable[[Festival, Sequence[R]], Sequence[object]] = lambda festival, rows: rows
    single_shape: type[BaseModel] | None = None
    present_single: Callable[[Festival, R], object] | None = None
    fields_of: Callable[[R], F] | None = None
    created: tuple[type[BaseModel], Callable[[R], BaseModel]] | None = None  # For what only a POST shows.
    deletes_when_closed: bool = False  # True if deleting one takes access away.
    locks: bool = True  # False if `save` does something slow, which no gate should wait for.

    @property
    def path(self) -> str:
        if self.model.api_path is None:
            raise WiringError(f"{self.model.__name__} needs an api_path, or its deletions would not be listed.")
        return self.model.api_path

    def register(self, blueprint: APIBlueprint) -> None:
        one, single = f"/{self.path}/<int:id>", self.single_shape or self.shape

        plural = self.path.replace("-", " ")
        singular = re.sub("ies$", "y", plural).removesuffix("s")

        def route(method: str, rule: str, view: View, verb: str, *decorators: Callable[[View], View]) -> None:
            def own(**arguments: Any) -> Any:  # Decorators write on the function, which a bound method forbids.
                return view(**arguments)

            name = f"{verb}_{self.path.replace('-', '_')}"
            summary = f"{verb.title()} {plural if verb == 'list' else singular}"
            described = blueprint.doc(summary=summary, operation_id=summary.lower().replace(" ", "_"))
            wrapped: View = own
            needs = {"GET": self.to_read, "DELETE": self.to_delete}.get(method) or self.to_write
            for decorate in (described, *decorators, requires(needs)):
                wrapped = decorate(wrapped)
            blueprint.add_url_rule(rule, name, wrapped, methods=[method])

        takes, gives = blueprint.input, blueprint.output
        query = takes(self.query, location="query", arg_name="query")
        route("GET", f"/{self.path}", self._list, "list", gives(list_of(self.shape)), query)
        new = gives(self.created[0] if self.created else single, 201)
        route("POST", f"/{self.path}", self._create, "create", new, takes(self.fields, arg_name="fields"))
        route("GET", one, self._read, "read", gives(single))
        route("PATCH", one, self._update, "update", gives(single), takes(patch_of(self.fields), arg_name="patch"))
        marks = [allowed_when_closed] if self.deletes_when_closed else []
        route("DELETE", one, self._delete, "delete", gives(EmptySchema, 204), *marks)

    def _list(self, festival: Festival, query: Paging) -> dict[str, Any]:
        page = (self.find or self._find)(festival, with_repeats(query))
        return listed(page, self.present(festival, page.rows))

    def _find(self, festival: Festival, query: Paging) -> Page[R]:
        orders = {name: getattr(self.model, name) for name in (*self.sorts, "id", "created_at", "updated_at")}
        rows = self.model.of(festival.id).filter_by(**query.filters())
        return paginate(self.narrow(rows) if self.narrow else rows, query, orders, self.sorts[0])

    def _get(self, festival: Festival, id: int, locked: bool = False) -> R:
        record = (self.model.get_locked if locked else self.model.get)(festival.id, id)
        if self.narrow and not count(self.narrow(self.model.of(festival.id).filter_by(id=id))):
            raise not_found()
        return record

    def _create(self, festival: Festival, fields: F) -> object:
        record = self.save(festival, fields, None)
        return self.created[1](record) if self.created else self._saved(festival, record)

    def _read(self, festival: Festival, id: int) -> object:
        return self._single(festival, self._get(festival, id))

    def _update(self, festival: Festival, id: int, patch: BaseModel) -> object:
        record = self._get(festival, id, self.locks)
        current = (self.fields_of or self.fields.model_validate)(record)
        return self._saved(festival, self.save(festival, patched(current, patch), record))

    def _delete(self, festival: Festival, id: int) -> tuple[str, int]:
        self._get(festival, id)  # Refuses one that is out of this actor's sight.
        self.delete(self.model.get_to_delete(festival.id, id))
        return NO_CONTENT

    def _saved(self, festival: Festival, record: R) -> object:
        job_id = work.settle()
        shown = self._single(festival, record)
        return shown.model_copy(update={"job_id": job_id}) if "job_id" in type(shown).model_fields else shown

    def _single(self, festival: Festival, record: R) -> BaseModel:
        shown = self.present_single(festival, record) if self.present_single else self.present(festival, [record])[0]
        return (self.single_shape or self.shape).model_validate(shown)
