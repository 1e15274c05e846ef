"""Completes what APIFlask makes of the routes: shared schemas, errors, examples and the webhooks."""

import re
from collections.abc import Iterator
from typing import Any

from flask import Flask

from portal.api.kit import idempotency
from portal.api.kit.errors import ProblemOut
from portal.api.openapi import problems
from portal.api.openapi.examples import add_example
from portal.api.openapi.schemas import Schemas, is_model
from portal.webhooks.payloads.shapes import CATALOGUE

Json = dict[str, Any]

_INTRODUCTION = """\
Whatever an organiser can do on a page, a script can do here. Make a token under **Settings → API tokens**, and send \
it as `Authorization: Bearer TOKEN`.

Lists take `page`, `per_page`, `sort`, `updated_since` and filters. Errors are RFC 9457 problems with a stable `code`. \
Long work answers with a `job_id`, to follow at `/jobs/{id}`. A JSON body can be 5 MB and 32 levels deep.
"""
_IDEMPOTENCY_KEY = {
    "name": idempotency.HEADER,
    "in": "header",
    "description": "Make one up for each change. For 24 hours, a repeat gets the first answer and does nothing.",
    "schema": {"type": "string", "maxLength": idempotency.MAX_KEY},
}
_SIGNATURE_HEADERS = {
    "webhook-id": "The same at every attempt.",
    "webhook-timestamp": "When this attempt was made, in seconds since 1970.",
    "webhook-signature": "As Standard Webhooks says. There are two for a day after the secret is rotated.",
}
_SUCCESS = {"200": "Done", "201": "Created", "202": "Accepted", "204": "Done, with nothing to say"}


def complete(app: Flask, spec: Json) -> Json:
    routes = list(_routes(app, spec))
    declared = [getattr(view, "_spec", {}) for _name, _method, _operation, view in routes]
    schemas = Schemas(
        taken=[each.get("body") for each in declared],
        queries=[model for each in declared for model, _place in each.get("args", ())],
        given=[ProblemOut, *(data for data, _ in CATALOGUE.values()), *map(_answer_of, declared)],
    )
    used_names: set[str] = set()
    for (endpoint, method, operation, view), own in zip(routes, declared, strict=True):
        _name(operation, endpoint, own, used_names)
        _use_shared_schemas(operation, own, schemas)
        is_public = view.permission == "public"
        if is_public:
            operation["security"] = []
        elif method == "post":
            operation["parameters"].append({"$ref": "#/components/parameters/IdempotencyKey"})
        operation["responses"] = problems.references_for(method, operation, is_public) | operation["responses"]
        operation["responses"] = dict(sorted(operation["responses"].items()))
    spec["info"]["description"] = _INTRODUCTION
    spec["security"] = [{"token": []}]
    spec["tags"] = [{"name": name} for name in sorted({tag["name"] for tag in spec["tags"]})]
    spec["paths"] = dict(sorted(spec["paths"].items()))
    spec["webhooks"] = {event: _webhook(event, schemas.given(data), when) for event, (data, when) in CATALOGUE.items()}
    spec["components"] |= {
        "parameters": {"IdempotencyKey": _IDEMPOTENCY_KEY},
        "responses": problems.responses(schemas.given(ProblemOut)),
        "schemas": schemas.components,
    }
    for *_, operation, _view in routes:
        _add_examples(operation, schemas.components)
    for webhook in spec["webhooks"].values():
        _add_examples(webhook["post"], schemas.components, whole=True)
    return spec


def _routes(app: Flask, spec: Json) -> Iterator[tuple[str, str, Json, Any]]:
    for rule in app.url_map.iter_rules():
        path = spec["paths"].get(re.sub(r"<(?:[^<>]+:)?(\w+)>", r"{\1}", rule.rule), {})
        for method in sorted(each.lower() for each in rule.methods or ()):
            if method in path:
                yield rule.endpoint, method, path[method], app.view_functions[rule.endpoint]


def _answer_of(declared: Json) -> Any:
    return declared.get("response", {}).get("schema")


def _name(operation: Json, endpoint: str, declared: Json, used: set[str]) -> None:
    """Generated clients name their functions after these."""
    name = declared.get("operation_id") or endpoint.partition(".")[2]
    operation["operationId"] = endpoint.removeprefix("api_").replace(".", "_") if name in used else name
    used.add(name)
    summary = operation["summary"].rstrip(".")
    operation["summary"] = summary.capitalize() if summary.istitle() else summary


def _use_shared_schemas(operation: Json, declared: Json, schemas: Schemas) -> None:
    in_query = {name: each for model, _ in declared.get("args", ()) for name, each in schemas.parameters(model).items()}
    parameters = operation.get("parameters", [])
    operation["parameters"] = [
        each | in_query.get(each["name"], {}) if each["in"] == "query" else each for each in parameters
    ]
    if is_model(declared.get("body")):
        operation["requestBody"]["required"] = True
        for media_type, content in operation["requestBody"]["content"].items():
            content["schema"] = schemas.taken(declared["body"])
            if media_type == "multipart/form-data":
                schemas.as_form(content["schema"])
    if is_model(_answer_of(declared)):
        for content in operation["responses"][str(declared["response"]["status_code"])]["content"].values():
            content["schema"] = schemas.given(_answer_of(declared))
    for status, response in operation["responses"].items():
        if response.get("description") == "Successful response":
            response["description"] = _SUCCESS.get(status, "Done")


def _add_examples(operation: Json, components: Json, whole: bool = False) -> None:
    if content := operation.get("requestBody", {}).get("content", {}).get("application/json"):
        add_example(content, components, whole)
    for response in operation["responses"].values():
        if content := response.get("content", {}).get("application/json"):
            add_example(content, components, whole=True)


def _webhook(event: str, data: Json, when: str) -> Json:
    body = {
        "type": "object",
        "required": ["type", "timestamp", "data"],
        "properties": {
            "type": {"type": "string", "const": event},
            "timestamp": {"type": "string", "format": "date-time"},
            "data": data,
        },
    }
    headers = [
        {"name": name, "in": "header", "required": True, "description": text, "schema": {"type": "string"}}
        for name, text in _SIGNATURE_HEADERS.items()
    ]
    return {
        "post": {
            "operationId": f"on_{event.replace('.', '_')}",
            "summary": when,
            "tags": ["Events"],
            "security": [],
            "parameters": headers,
            "requestBody": {"required": True, "content": {"application/json": {"schema": body}}},
            "responses": {
                "2XX": {"description": "Delivered."},
                "410": {"description": "The webhook is turned off."},
                "default": {"description": "It is tried again for a day, no sooner than a `Retry-After` asks."},
            },
        }
    }
