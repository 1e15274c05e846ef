"""Carries a use case's fields to and from an HTML form, keeping what was typed and what was wrong with it.

An input's name is its field's: `config.direction` for a nested one, `criteria.0.negate` for one in a list of
objects, and `zone_ids[]` for several values. A field without an input keeps its value, and so does one whose
input was left alone while someone else changed it.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import time
from typing import Any, Generic, TypeVar

from flask import request
from pydantic import BaseModel
from werkzeug.datastructures import MultiDict

from portal.core.db import work
from portal.core.http.query_strings import repeated
from portal.core.i18n.translation import _
from portal.core.problems import FieldErrors, Problem
from portal.core.validation import validate, validate_changes
from portal.web.kit import local_times, stale_forms

F = TypeVar("F", bound=BaseModel)
_SHOWN_AT_THE_FORM = (409, 413, 422, 429)


class Form(Generic[F]):
    """`current` is what is being edited, and `suggested` fills inputs otherwise than from it.

    A form that edits what no `current` holds gives that as `stored`, by the names of its inputs.
    """

    def __init__(
        self,
        fields: type[F],
        current: F | None = None,
        suggested: Mapping[str, Any] | None = None,
        submitted: bool | None = None,
        stored: Mapping[str, Any] | None = None,
    ) -> None:
        self.fields, self.current = fields, current
        self.submitted = request.method == "POST" if submitted is None else submitted
        self.errors: FieldErrors = {}
        self.problem: Problem | None = None
        self._shown_errors: set[str] = set()
        start = current.model_dump() | local_times.shown(current) if current else _defaults(fields)
        start |= {**(stored or {}), **dict(suggested or {})}
        self.edits = current is not None or stored is not None
        self._stored: MultiDict[str, str] = MultiDict(flatten(start))
        self._shown = self._stored
        self._clashes: list[str] = []
        self.values: MultiDict[str, str] = request.form if self.submitted else self._stored
        if self.submitted and self.edits and (sealed := request.form.get(stale_forms.FIELD)):
            shown = stale_forms.unsealed(sealed)
            lists = {name for name, value in start.items() if isinstance(value, list)}
            merged = stale_forms.merge(shown, request.form, self._stored, lists)
            self.values, self._clashes = merged.values, merged.clashes
            # A clash stays one until the user has been told, also through a step that only shows the form again.
            self._shown = stale_forms.with_parts_of(self._stored, shown, merged.clashes)

    def shown(self) -> str:
        """Returns what the form must send back, so that its user's changes can be told from other people's."""
        return stale_forms.sealed(self._shown)

    def clash(self, name: str, options: Iterable[Sequence[Any]] = ()) -> str:
        """Returns what to say at an input that someone else has changed too. Options start with value and text."""
        if name not in self._clashes or not self.problem or self.problem.code != "changed_meanwhile":
            return ""
        if not (theirs := self._stored.get(name, "")):
            return _("Someone else has emptied this.")
        words = next((option[1] for option in options if str(option[0]) == theirs), theirs)
        return _("Someone else has changed this to “%(value)s”.", value=words)

    def value(self, name: str) -> str:
        return (self.values.getlist(name) or [""])[-1]

    def error(self, name: str) -> str:
        """Returns the first error of a field, or of what lies inside it."""
        name = name.removesuffix("[]")
        keys = [key for key in self.errors if key == name or key.startswith(f"{name}.")]
        self._shown_errors.update(keys)
        return self.errors[keys[0]][0] if keys else ""

    def other_errors(self) -> list[str]:
        """Returns the errors that no input has shown. Ask after the inputs are rendered."""
        if self.problem and (not self.errors or self.problem.code == "changed_meanwhile"):
            return [self.problem.message]
        return [messages[0] for key, messages in self.errors.items() if key not in self._shown_errors]

    def read(self, entered: Mapping[str, Any] | None = None) -> F:
        """Checks what was typed, or else `entered`, and returns it as the use case's fields."""
        self.refuse_clashes()
        typed = unflatten(self.values) if entered is None else entered
        return validate_changes(self.fields, self.current, local_times.with_instants(self.fields, typed, self.current))

    def refuse_clashes(self) -> None:
        """Refuses the form if someone else has changed a field that its user changed too. `read` calls this."""
        if self._clashes:
            self._shown = self._stored
            message = _(
                "Nothing was saved: while you had this form open, someone else changed what you changed. "
                "Save again to replace their change with yours."
            )
            errors = {name: [_("Someone else has changed this too.")] for name in self._clashes}
            raise Problem(409, "changed_meanwhile", message, errors)

    @contextmanager
    def catching(self) -> Iterator[None]:
        """Undoes the work if the block raises a problem, and keeps that for the form to show."""
        try:
            yield
        except Problem as problem:
            if problem.status not in _SHOWN_AT_THE_FORM:
                raise
            work.rollback()
            self.problem, self.errors = problem, problem.errors

    @property
    def status(self) -> int:
        return self.problem.status if self.problem else 200


def read_query(fields: type[F], values: Mapping[str, str] | None = None) -> F:
    """Reads filters from the URL, or else from `values`. An empty one is no filter."""
    given = {**request.args.to_dict(), **repeated(fields)} if values is None else values
    entered = {name: value for name, value in given.items() if value}
    return validate(fields, local_times.with_instants(fields, entered))


def flatten(data: Mapping[Any, Any], prefix: str = "") -> list[tuple[str, str]]:
    pairs: list[tuple[str, str]] = []
    for key, value in data.items():
        name = f"{prefix}{key}"
        if isinstance(value, list) and not any(isinstance(each, dict) for each in value):
            pairs += [(f"{name}[]", _as_text(each)) for each in value]
        elif isinstance(value, dict | list):
            pairs += flatten(value if isinstance(value, dict) else dict(enumerate(value)), f"{name}.")
        else:
            pairs.append((name, _as_text(value)))
    return pairs


def unflatten(values: MultiDict[str, str]) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for name, texts in values.lists():
        *parents, key = name.removesuffix("[]").split(".", 5)
        holder = data
        for parent in parents:
            if not isinstance(holder.get(parent), dict):
                holder[parent] = {}
            holder = holder[parent]
        # The last value counts, which lets a ticked box overrule the hidden "false" before it.
        holder[key] = [text for text in texts if text] if name.endswith("[]") else texts[-1] or None
    return {key: _with_lists(value) for key, value in data.items()}


def _with_lists(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    inner = {key: _with_lists(each) for key, each in value.items()}
    return list(inner.values()) if all(key.isdigit() for key in inner) else inner


def _defaults(fields: type[BaseModel]) -> dict[str, Any]:
    optional = {name: info for name, info in fields.model_fields.items() if not info.is_required()}
    defaults = {name: info.get_default(call_default_factory=True) for name, info in optional.items()}
    return {name: value.model_dump() if isinstance(value, BaseModel) else value for name, value in defaults.items()}


def _as_text(value: Any) -> str:
    match value:
        case None:
            return ""
        case bool():
            return str(value).lower()
        case time():
            return value.strftime("%H:%M")
        case float():
            return f"{value:.15g}"
    return str(value)
