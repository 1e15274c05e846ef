"""Turns what the macros of `imports/_reading.html` send into a reader's options."""

from collections.abc import Iterable, Mapping
from typing import Any

from portal.core.i18n.translation import _
from portal.extra_fields.values import Definition
from portal.imports.people.columns import Column
from portal.imports.people.vocabulary import Target

FIELD = "field:"  # Before the label, in the choice of a defined extra field for a column.
_DECIDE_THE_COLUMNS = ("sheet", "encoding", "separator", "first_row")


def entered_options(entered: dict[str, Any]) -> dict[str, Any]:
    """Returns the unflattened form with its columns as `mapping`, and each answer under the option that it is for."""
    # Read in another way, the file has other headers, to which the choices made for these do not apply.
    same_columns = entered.get("read_as") == "/".join(str(entered.get(name) or "") for name in _DECIDE_THE_COLUMNS)
    mapping = {str(row.get("key")): row["value"] for row in _filled(entered.get("columns"))}
    fields = {title: str(value).partition(FIELD)[2] for title, value in mapping.items()}
    mapping |= {title: "field" for title, label in fields.items() if label}
    answers: dict[str, Any] = {"mapping": mapping, "field_mapping": fields}
    for row in _filled(entered.get("answers")):
        option = str(row.get("option"))
        if row.get("key") is None:
            answers[option] = row["value"]
        elif isinstance(answers.setdefault(option, {}), dict):
            answers[option][str(row["key"])] = row["value"]
    return entered | answers | ({} if same_columns else {"mapping": {}, "field_mapping": {}})


def _filled(rows: object) -> list[dict[str, Any]]:
    return [row for row in rows if isinstance(row, dict) and row.get("value")] if isinstance(rows, list) else []


def field_choices(defined: Iterable[Definition]) -> list[tuple[str, str]]:
    return [(FIELD + each.label, _("Extra field: %(name)s", name=each.label)) for each in defined]


def fields_chosen(filled: Mapping[Column, Definition]) -> dict[int, str]:
    """Returns the choice for each column that fills a defined field and is read as nothing else, by its index."""
    return {column.index: FIELD + each.label for column, each in filled.items() if column.target is Target.FIELD}
