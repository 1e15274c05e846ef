"""An expected "no", as a problem with further members. It is returned and not raised, so what it recorded stays."""

import json
from typing import Any

from flask import Response

from portal.api.kit.errors import problem_response
from portal.core.problems import Problem


def refused(reason: str, message: str, **more: Any) -> Response:
    response = problem_response(Problem(403, reason, message))
    response.set_data(json.dumps(json.loads(response.get_data()) | {"reason": reason, "message": message} | more))
    return response
