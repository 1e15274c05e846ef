"""Turns what the macros of `imports/_reading.html` send into a reader's options."""

from typing import Any

_DECIDE_THE_COLUMNS = ("sheet", "encoding", "separator", "first_row")


def entered_options(entered: dict[str, Any]) -> dict[str, Any]:
    """Returns the unflattened form with its columns as `mapping`, and each answer under the option that it is for."""
    # Read in another way, the file has other headers, to which the choices made for these do not apply.
    same_columns = entered.get("read_as") == "/".join(str(entered.get(name) or "") for name in _DECIDE_THE_COLUMNS)
    mapping = {str(row.get("key")): row["value"] for row in _filled(entered.get("columns"))}
    answers: dict[str, Any] = {"mapping": mapping}
    for row in _filled(entered.get("answers")):
        option = str(row.get("option"))
        if row.get("key") is None:
            answers[option] = row["value"]
        elif isinstance(answers.setdefault(option, {}), dict):
            answers[option][str(row["key"])] = row["value"]
    return entered | answers | ({} if same_columns else {"mapping": {}})


def _filled(rows: object) -> list[dict[str, Any]]:
    return [row for row in rows if isinstance(row, dict) and row.get("value")] if isinstance(rows, list) else []
