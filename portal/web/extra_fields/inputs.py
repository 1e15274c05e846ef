"""Offers extra fields in any form. `templates/extra_fields/_inputs.html` renders them, each as `extra.f<id>`."""

from collections.abc import Iterable, Mapping
from typing import Any

from portal.core.fields import MAX_NOTE, tidy_text
from portal.core.i18n.translation import _
from portal.core.problems import FieldErrors, Problem
from portal.engine.field_values import value_text
from portal.extra_fields.values import Definition, shown


def start_of(offered: Iterable[Definition], fields: Mapping[str, Any]) -> dict[str, Any]:
    """Returns what the inputs show for someone's fields. Give it to a `Form` as `suggested` or `stored`."""
    offered = list(offered)
    theirs = shown(offered, fields)
    return {"extra": {f"f{each.id}": _as_input(each, theirs.get(each.label)) for each in offered}}


def changes_in(
    offered: Iterable[Definition], entered: Mapping[str, Any], before: Mapping[str, Any] | None = None, at: str = ""
) -> dict[str, Any]:
    """Returns what an unflattened form changes, by label, where None empties a field. It refuses at the input."""
    offered, typed = list(offered), entered.get("extra")
    typed, start = typed if isinstance(typed, dict) else {}, start_of(offered, before or {})["extra"]
    changes: dict[str, Any] = {}
    errors: FieldErrors = {}
    for definition in offered:
        name = f"f{definition.id}"
        if name in typed and (value := _tidy(typed[name])) != start[name]:
            try:
                changes[definition.label] = _read(definition, value, start[name])
            except ValueError as error:
                errors[f"{at}extra.{name}"] = [str(error)]
    if errors:
        raise Problem(422, "validation_failed", next(iter(errors.values()))[0], errors)
    return changes


def _read(definition: Definition, value: str | list[str], start: str | list[str]) -> Any:
    if len(str(value)) > MAX_NOTE:
        raise ValueError(_("Use at most %(limit)s characters.", limit=MAX_NOTE))
    if isinstance(value, list) and (strays := [each for each in definition.strays_in(value) if each in start]):
        return [*(definition.read([each for each in value if each not in strays]) or ()), *strays]
    return definition.read(value)


def _tidy(value: Any) -> str | list[str]:
    if isinstance(value, list):
        return [tidy_text(str(each)) for each in value]
    return tidy_text(str(value or "").replace("\r\n", "\n"))


def _as_input(definition: Definition, value: Any) -> str | list[str]:
    texts = [value_text(each) for each in (value if isinstance(value, list) else [value]) if each is not None]
    return texts if definition.multiple else ", ".join(texts)
