"""Problems as RFC 9457 says, and JSON within its limits."""

import json
import re
from http import HTTPStatus
from typing import Any

from flask import Response, current_app
from flask.json.provider import DefaultJSONProvider
from pydantic import Field

from portal.api.kit.shapes import Shape
from portal.core.i18n.translation import _
from portal.core.problems import Problem

MAX_DEPTH = 32
_STRING = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?', re.DOTALL)


class ProblemOut(Shape):
    type: str = "about:blank"
    title: str
    status: int
    code: str = Field(description="Stable: programs can rely on it.")
    detail: str
    errors: dict[str, list[str]] = Field(description="Messages by field. Nested fields are joined with dots.")


def problem_response(problem: Problem) -> Response:
    title = HTTPStatus(problem.status).phrase
    body = {"title": title, "status": problem.status, "code": problem.code, "detail": problem.message}
    text = json.dumps({"type": "about:blank", **body, "errors": problem.errors})
    return current_app.response_class(text, problem.status, problem.headers, "application/problem+json")


class LimitedJSON(DefaultJSONProvider):
    sort_keys = False

    def loads(self, s: str | bytes, **kwargs: Any) -> Any:
        if isinstance(s, str):  # Ours, such as a session. A request's body comes as bytes.
            return super().loads(s, **kwargs)
        try:
            text = s.decode("utf-8-sig")
            _check_depth(text)
            return super().loads(text.strip() or "{}", **kwargs)
        except ValueError as error:
            raise Problem(422, "invalid_json", _("The body is not valid JSON: %(why)s", why=error)) from None


def _check_depth(text: str) -> None:
    if text.count("{") + text.count("[") <= MAX_DEPTH:
        return
    depth = 0
    for bracket in re.finditer(r"[\[\]{}]", _STRING.sub("", text)):
        depth += 1 if bracket[0] in "[{" else -1
        if depth > MAX_DEPTH:
            raise Problem(422, "too_deep", _("JSON can be nested at most %(limit)s levels deep.", limit=MAX_DEPTH))


def refused(reason: str, message: str, **more: Any) -> Response:
    """Answers an expected no as a problem. It is returned and not raised, so that what it recorded stays."""
    response = problem_response(Problem(403, reason, message))
    response.set_data(json.dumps(json.loads(response.get_data()) | {"reason": reason, "message": message} | more))
    return response
