"""Offers extra fields in any form. `extra_fields/_inputs.html` renders them, each as `extra.f<id>`."""

from collections.abc import Iterable, Mapping
from typing import Any

from portal.core.fields import MAX_NOTE, tidy_text
from portal.core.i18n.translation import _
from portal.core.problems import FieldErrors, Problem, invalid
from portal.engine.field_values import value_text
from portal.extra_fields import definitions
from portal.extra_fields.values import Definition, shown
from portal.festivals.models import Festival
from portal.participants import extra_values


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


def free_rows(festival: Festival, fields: Mapping[str, Any]) -> list[dict[str, str]]:
    """Returns a row of title and value for each of someone's fields that has no input of its own."""
    labels = {each.label for each in definitions.of_festival(festival)}
    free = {title: value for title, value in extra_values.visible(festival, fields).items() if title not in labels}
    return [{"title": title, "value": _as_text(value)} for title, value in free.items()]


def free_changes_in(festival: Festival, entered: Mapping[str, Any], before: Mapping[str, Any]) -> dict[str, Any]:
    """Returns what the rows named `extras` hold, with None for one that is gone. One not touched keeps its type."""
    own = dict.fromkeys(row["title"] for row in free_rows(festival, before))
    rows = [row for row in entered.get("extras") or () if isinstance(row, dict)]
    for number, row in enumerate(rows):
        titles = [str(earlier.get("title") or "").strip() for earlier in rows[: number + 1]]
        if str(row.get("value") or "").strip() and not titles[-1]:
            raise invalid(f"extras.{number}.title", _("Give this field a title, or empty its value."))
        is_defined = titles[-1] not in own and definitions.of_festival(festival).find(titles[-1])
        if titles[-1] and (titles[-1] in titles[:-1] or is_defined):
            raise invalid(f"extras.{number}.title", _("Another field has this title."))
    rows = [row for row in rows if isinstance(row.get("title"), str) and row["title"].strip()]
    typed = {row["title"]: row.get("value") and str(row["value"]).replace("\r\n", "\n") for row in rows}
    after = {title: before.get(title) if text == _as_text(before.get(title)) else text for title, text in typed.items()}
    return own | after


def _as_text(value: object) -> str:
    return ", ".join(map(str, value)) if isinstance(value, list) else "" if value is None else str(value)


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
