"""Checks input against its fields, and says in plain words what is wrong with each."""

from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from portal.core.i18n.languages import ENGLISH, current_language
from portal.core.i18n.translation import _
from portal.core.problems import FieldErrors, Problem

M = TypeVar("M", bound=BaseModel)


def validate(model: type[M], data: Mapping[str, Any]) -> M:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise problem_from(error) from None


def validate_changes(model: type[M], current: BaseModel | None, changes: Mapping[str, Any]) -> M:
    """Validates a change to a record. What the changes do not mention stays as it is, also inside nested objects."""
    return validate(model, _merged(current.model_dump() if current else {}, changes))


def _merged(before: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    after = dict(before)
    for name, value in changes.items():
        nested = isinstance(value, dict) and isinstance(before.get(name), dict)
        after[name] = _merged(before[name], value) if nested else value
    return after


def problem_from(error: ValidationError) -> Problem:
    errors: FieldErrors = {}
    for detail in error.errors()[:50]:
        errors.setdefault(".".join(map(str, detail["loc"])) or "body", []).append(_explain(detail))
    field, messages = next(iter(errors.items()))
    return Problem(422, "validation_failed", f"{field}: {messages[0]}", errors)


def _explain(detail: ErrorDetails) -> str:
    limits = detail.get("ctx", {})
    match detail["type"]:
        case "value_error":
            return str(limits["error"])
        case "missing":
            return _("This is required.")
        case "string_too_short" if limits["min_length"] == 1:
            return _("This is required.")
        case _ if detail["input"] is None:
            return _("This is required.")
        case "string_too_short":
            return _("Use at least %(limit)s characters.", limit=limits["min_length"])
        case "string_too_long":
            return _("Use at most %(limit)s characters.", limit=limits["max_length"])
        case "too_short":
            return _("Give at least %(limit)s.", limit=limits["min_length"])
        case "too_long":
            return _("Give at most %(limit)s.", limit=limits["max_length"])
        case "greater_than_equal":
            return _("Enter %(limit)s or more.", limit=limits["ge"])
        case "less_than_equal":
            return _("Enter %(limit)s or less.", limit=limits["le"])
        case "int_parsing" | "int_type" | "int_from_float":
            return _("Enter a whole number.")
        case "float_parsing" | "float_type" | "finite_number":
            return _("Enter a number.")
        case "enum" | "literal_error":
            return _("Choose one of %(choices)s.", choices=_choices(limits["expected"]))
        case "date_parsing" | "date_from_datetime_parsing" | "date_from_datetime_inexact":
            return _("Enter a date like 2027-07-16.")
        case "time_parsing":
            return _("Enter a time like 18:30.")
        case "datetime_parsing" | "datetime_from_date_parsing" | "timezone_aware":
            return _("Enter a date and time with its offset, like 2027-07-16T18:30:00Z.")
        case "model_type" | "model_attributes_type" | "dict_type":
            return _("Give a JSON object.")
        case "greater_than":
            return _("Input should be greater than %(limit)s.", limit=limits["gt"])
        case "less_than":
            return _("Input should be less than %(limit)s.", limit=limits["lt"])
    # Pydantic speaks only English. What is left are mistakes that a form does not let anyone make.
    return f"{detail['msg']}." if current_language() == ENGLISH else _("This value is not valid here.")


def _choices(expected: str) -> str:
    others, _or, last = expected.rpartition(" or ")
    return _("%(others)s or %(last)s", others=others, last=last) if others else last
