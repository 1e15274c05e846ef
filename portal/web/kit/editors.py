"""The pages that add, change and delete one kind of record, made from its model and its use cases."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from pydantic import BaseModel

from portal.accounts.permissions import Permission
from portal.core.db import work
from portal.core.i18n.translation import _
from portal.core.problems import Problem
from portal.festivals import records
from portal.festivals.models import Festival
from portal.festivals.read_only import allowed_when_closed
from portal.web.kit.access import requires
from portal.web.kit.forms import Form

R = TypeVar("R", bound=records.FestivalRecord)
F = TypeVar("F", bound=BaseModel)


@dataclass
class Editor(Generic[R, F]):
    """Adds the endpoints `edit` (also for a new record) and `delete`. Both lead back to the blueprint's `index`."""

    path: str
    model: type[R]
    fields: type[F]
    template: str
    save: Callable[[Festival, F, R | None], R]
    delete: Callable[[R], None] = records.delete
    permission: Permission = Permission.MANAGE_SETUP
    context: Callable[[Festival, R | None], Mapping[str, Any]] = lambda festival, record: {}
    back: str = ".index"
    deletes_when_closed: bool = False  # True if deleting one takes access away.
    locks: bool = True  # False if saving waits for something slow, during which no lock may be held.

    def register(self, blueprint: Blueprint) -> None:
        edit = requires(self.permission)(self._edit)
        blueprint.add_url_rule(f"/{self.path}/new", "edit", edit, methods=["GET", "POST"])
        blueprint.add_url_rule(f"/{self.path}/<int:id>/edit", "edit", edit, methods=["GET", "POST"])
        delete = requires(self.permission)(self._delete)
        delete = allowed_when_closed(delete) if self.deletes_when_closed else delete
        blueprint.add_url_rule(f"/{self.path}/<int:id>/delete", "delete", delete, methods=["POST"])

    def _edit(self, festival: Festival, id: int | None = None) -> ResponseReturnValue:
        get = self.model.get_locked if self.locks and request.method == "POST" else self.model.get
        record = None if id is None else get(festival.id, id)
        form = Form(self.fields, self.fields.model_validate(record) if record else None, request.args)
        if form.submitted:
            with form.catching():
                self.save(festival, form.read(), record)
                flash(_("Saved."))
                return redirect(url_for(self.back))
        return render_template(self.template, form=form, record=record, **self.context(festival, record)), form.status

    def _delete(self, festival: Festival, id: int) -> ResponseReturnValue:
        return delete_and_return(lambda: self.delete(self.model.get_to_delete(festival.id, id)), url_for(self.back))


def delete_and_return(delete: Callable[[], None], back: str) -> ResponseReturnValue:
    try:
        delete()
    except Problem as problem:
        if problem.status != 409:
            raise
        work.rollback()
        flash(_("Not deleted. %(why)s", why=problem.message), "danger")
    else:
        flash(_("Deleted."))
    return redirect(back)
