"""Schemathesis calls every route with made-up input. No answer may be a 500, or differ from the description.

It runs in this process, on a data folder of its own that no worker serves, and cannot open a connection. So nothing
is ever sent to an address that it made up. `FUZZ_EXAMPLES=50` looks harder.
"""

import os
import socket
from contextlib import suppress
from unittest import SkipTest

import httpx
import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis.errors import Unsatisfiable
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.core.failures import FailureGroup
from schemathesis.specs.openapi import checks

from portal.app import create_app
from portal.core.db import work
from portal.core.settings import Settings
from portal.demo.festival import add_demo
from portal.operations import schema
from tests.support.cast import Fest, new_owner
from tests.support.webhooks import Receiver

CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]
EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", 3))


@pytest.fixture
def own_fest(tmp_path, redis_url, monkeypatch):
    def refuse(*_given, **_named):
        raise OSError("This test makes no connection.")

    monkeypatch.setattr(socket, "getaddrinfo", refuse)
    monkeypatch.setattr(socket, "create_connection", refuse)
    own = {"data_dir": tmp_path, "redis_url": f"{redis_url}?db=9", "database_url": None, "smtp_url": None}
    app = create_app(Settings(**own, base_url="http://localhost", webhook_allow_private=True))
    with app.app_context():
        schema.upgrade()
    owner = new_owner(
        app, httpx.Client(transport=httpx.WSGITransport(app), base_url="http://localhost"), runs_jobs=True
    )
    with app.app_context(), work.unit_of_work():
        return Fest(owner, add_demo(1, 12).id)


def with_real_ids(value, name=""):
    """A made-up id is refused at the door. The first of each kind exists, and leads further in."""
    if isinstance(value, dict):
        return {key: with_real_ids(each, key) for key, each in value.items()}
    if isinstance(value, list):
        return [with_real_ids(each, name) for each in value]
    return 1 if type(value) is int and name.endswith(("id", "ids")) else value


def fuzz(operation, mode, headers, receiver, failures):
    statuses = []

    @settings(max_examples=EXAMPLES, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
    @given(operation.as_strategy(generation_mode=mode))
    def call(case):
        case.path_parameters = {name: "csv" if name == "suffix" else 1 for name in case.path_parameters or ()}
        if mode is GenerationMode.POSITIVE:
            case.body, case.query = with_real_ids(case.body), with_real_ids(case.query)
        if isinstance(case.body, dict) and "url" in case.body:
            case.body["url"] = receiver.url
        response = case.call(headers=headers)
        statuses.append(response.status_code)
        try:
            case.validate_response(response, checks=CHECKS)
        except FailureGroup as failure:
            failures.append(f"{operation.label}: {failure.message}")

    with suppress(Unsatisfiable, SkipTest):  # It has no input that could be wrong.
        call()
    return statuses


@pytest.mark.slow
def test_no_answer_is_a_500_or_differs_from_the_description(own_fest):
    api = schemathesis.openapi.from_wsgi("/api/v1/openapi.json", own_fest.app)
    api.config.generation.update(with_security_parameters=False)
    operations = [each.ok() for each in api.get_all_operations()]
    # Create before reading, and delete last: the festival, and then our own token.
    order = {"post": 0, "get": 1, "delete": 3}
    operations.sort(
        key=lambda each: (order.get(each.method, 2), each.path.count("/") * (-1 if each.method == "delete" else 1))
    )
    headers = {"Authorization": own_fest.client.headers["Authorization"], "Accept-Encoding": "identity"}
    answers, failures = {}, []
    with Receiver() as receiver:
        for operation in operations:
            # Wrong input is slow to make up, and all lists read their query alike.
            is_telling = operation.body or operation.path.endswith(("/participants", "/scans"))
            modes = GenerationMode if is_telling else [GenerationMode.POSITIVE]
            answers[operation.label] = [
                each for mode in modes for each in fuzz(operation, mode, headers, receiver, failures)
            ]
    assert not failures, "\n".join(failures)
    assert all(answers.values())
    assert sum(min(statuses) < 300 for statuses in answers.values()) > len(operations) / 2
    assert receiver.connections == 0
