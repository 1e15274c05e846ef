"""The description keeps what it has promised, and a client can be made from it."""

import importlib
import io
import json
import subprocess
import sys
from copy import deepcopy
from pathlib import Path

import httpx
import jsonschema_rs
import pytest
from openapi_spec_validator import OpenAPIV31SpecValidator

from portal.core.events import Event

pytestmark = pytest.mark.sqlite_only

COMMITTED = Path(__file__).parents[2] / "docs/openapi.json"


@pytest.fixture
def spec(owner):
    return owner.get("openapi.json")


def test_description_is_valid_openapi(spec):
    assert [error.message for error in OpenAPIV31SpecValidator(spec).iter_errors()] == []


def operations(spec):
    for path, methods in (spec["paths"] | spec["webhooks"]).items():
        yield from ((f"{method} {path}", operation) for method, operation in methods.items())


def bodies(operation):
    parts = {"takes": operation.get("requestBody", {})} | operation["responses"]
    return [(f"{part} {kind}", each) for part, body in parts.items() for kind, each in body.get("content", {}).items()]


def promises(spec):
    """Each route, parameter and field, with its types."""
    found = {}

    def walk(place, schema, within=()):
        if "$ref" in schema:
            if (name := schema["$ref"].rpartition("/")[2]) not in within:
                walk(place, spec["components"]["schemas"][name], (*within, name))
            return
        types = found.setdefault(place, set())
        if "type" in schema:
            types.add(" ".join(filter(None, (schema["type"], schema.get("format")))))
        for choice in schema.get("anyOf", ()):
            walk(place, choice, within)
        inner = schema.get("properties", {}) | {"[]": schema.get("items"), "*": schema.get("additionalProperties")}
        for name, field in inner.items():
            if isinstance(field, dict):
                walk(f"{place}.{name}", field, within)

    for route, operation in operations(spec):
        found[route] = set()
        for each in operation["parameters"]:
            if "name" in each:
                walk(f"{route} ?{each['name']}", each["schema"])
        for part, content in bodies(operation):
            walk(f"{route} {part}", content.get("schema", {}))
    return found


def broken(before, after):
    now = promises(after)
    return sorted(place for place, types in promises(before).items() if now.get(place) != types)


def test_no_route_or_field_has_left_or_changed_its_type(spec):
    assert broken(json.loads(COMMITTED.read_text()), spec) == [], "If this is meant, run scripts/describe-api."


def test_that_check_notices_a_loss_or_a_new_type_and_allows_an_addition(spec):
    changed, route = deepcopy(spec), "/api/v1/festivals/{festival_id}/zones/{id}/occupancy"
    fields = changed["components"]["schemas"]["OccupancyOut"]["properties"]
    fields["extra"], changed["paths"]["/new"] = {"type": "string"}, changed["paths"][route]
    assert broken(spec, changed) == []
    fields["count"] = {"type": "string"}
    del fields["capacity"], changed["paths"]["/api/v1/tokens/{id}"]
    lost = {place.rpartition(".")[2] for place in broken(spec, changed)}
    assert {"count", "capacity", "delete /api/v1/tokens/{id}"} <= lost


def test_examples_fit_their_schemas_and_every_event_is_described(spec):
    examples = [each for _, operation in operations(spec) for _, each in bodies(operation) if "example" in each]
    problems = [each["content"]["application/problem+json"] for each in spec["components"]["responses"].values()]
    every = {"prefixItems": [each["schema"] for each in examples + problems], "components": spec["components"]}
    jsonschema_rs.validate(every, [each["example"] for each in examples + problems], validate_formats=True)
    assert len(examples) > len(spec["paths"])
    assert set(Event) <= set(spec["webhooks"])
    names = [operation["operationId"] for _, operation in operations(spec)]
    assert len(names) == len(set(names))


def test_generated_client_imports_a_list_adds_a_rule_and_scans_a_badge(spec, fest, tmp_path, monkeypatch):
    (tmp_path / "openapi.json").write_text(json.dumps(spec))
    kinds = {name.split()[1] for _, operation in operations(spec) for name, _ in bodies(operation)}
    files = {kind: "application/octet-stream" for kind in kinds if not kind.endswith(("json", "form-data"))}
    (tmp_path / "config.json").write_text(json.dumps({"post_hooks": [], "content_type_overrides": files}))
    arguments = "generate --path openapi.json --config config.json --meta none --output-path made --fail-on-warning"
    made = subprocess.run(
        [sys.executable, "-m", "openapi_python_client", *arguments.split()],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert made.returncode == 0, made.stdout + made.stderr
    monkeypatch.syspath_prepend(tmp_path)
    package, models, types = (importlib.import_module(f"made{name}") for name in ("", ".models", ".types"))
    token, transport = fest.client.headers["Authorization"].split()[1], httpx.WSGITransport(fest.app)
    client = package.AuthenticatedClient("http://localhost", token, httpx_args={"transport": transport})

    def call(name, *ids, **given):
        return importlib.import_module(f"made.api.{name}").sync(fest.id, *ids, client=client, **given)

    file = types.File(io.BytesIO(b"Name,Barcode\nAda Quill,00123\n"), "crew.csv")
    started = call("imports.import_participants", body=models.ImportFields(file=file))
    assert fest.finish(started.to_dict())["result"]["created"] == 1
    lunch = call("items.create_entitlement_item", body=models.ItemFields("Lunch", models.ItemType.CONSUMABLE))
    rule = {"name": "Lunch", "entitlement_item_id": lunch.id, "criteria": [{"criteria_type": "all_crew"}]}
    call("rules.create_entitlement_rule", body=models.RuleFields.from_dict(rule), idempotency_key="lunch")
    answer = call("scans.scan", fest.dispenser(lunch.to_dict())["id"], body=models.ScanFields(identifier="00123"))
    assert (answer.result, answer.participant.name, answer.items[0].remaining) == ("granted", "Ada Quill", 0)
    assert call("zones.read_zone", 999_999).code == "not_found"
