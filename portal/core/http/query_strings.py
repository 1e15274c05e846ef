"""Query strings in which a parameter can be given several times."""

from typing import Any, get_origin
from urllib.parse import urlencode

from flask import request
from pydantic import BaseModel


def query_with(**changes: Any) -> str:
    """Returns this request's query with some parameters changed, and without those that are empty or None."""
    values = request.args.to_dict(flat=False) | {
        name: value if isinstance(value, list) else [value] for name, value in changes.items()
    }
    return urlencode([(name, each) for name, given in values.items() for each in given if each not in (None, "")])


def repeated(model: type[BaseModel]) -> dict[str, list[str]]:
    """Returns all of this request's values for each of the model's fields that is a list."""
    lists = (name for name, info in model.model_fields.items() if get_origin(info.annotation) is list)
    return {name: [each for each in request.args.getlist(name) if each] for name in lists if name in request.args}
