"""Puts the API on the application, and describes it."""

from typing import Any

from apiflask import APIFlask
from flask_wtf import CSRFProtect

from portal.api.errors import LimitedJSON, ProblemOut
from portal.core.discovery import blueprints_in


def mount(app: APIFlask, csrf: CSRFProtect) -> None:
    app.json = LimitedJSON(app)
    app.config.update(
        OPENAPI_VERSION="3.1.0",
        AUTO_SERVERS=False,
        AUTO_OPERATION_ID=True,
        AUTO_404_RESPONSE=False,
        AUTO_VALIDATION_ERROR_RESPONSE=False,
    )
    app.security_schemes = {"token": {"type": "http", "scheme": "bearer"}}
    app.spec_processor(_with_shared_parts)
    for blueprint in blueprints_in("portal.api"):
        csrf.exempt(blueprint)  # A token, unlike a cookie, is never sent by itself.
        app.register_blueprint(blueprint)


def _with_shared_parts(spec: Any) -> Any:
    spec["security"] = [{"token": []}]
    spec["components"]["schemas"]["Problem"] = ProblemOut.model_json_schema()
    content = {"application/problem+json": {"schema": {"$ref": "#/components/schemas/Problem"}}}
    for path in spec["paths"].values():
        for operation in path.values():
            operation["responses"]["4XX"] = {"description": "A problem with the request", "content": content}
    return spec
