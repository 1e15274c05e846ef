import re

import pytest
from flask import request

from portal.core import logs
from portal.web.operations import health
from tests.support.operations import reconfigured

pytestmark = pytest.mark.sqlite_only

SECRET = "s3cr3t0123456789abcdefghijklmnop"


def test_failure_shows_the_id_that_its_lines_in_the_log_carry(app, monkeypatch, capsys):
    monkeypatch.setattr(health, "workers_are_alive", lambda: 1 / 0)
    with reconfigured(app) as client:
        answer = client.get("/healthz")
    request_id, log = answer.headers["X-Request-Id"], capsys.readouterr().err
    assert (answer.status_code, f"<code>{request_id}</code>" in answer.text) == (500, True)
    assert f"ERROR [{request_id}] Unexpected failure" in log
    assert f"ERROR [{request_id}] GET /healthz 500" in log


@pytest.mark.parametrize(
    ("proxies", "given", "is_taken"),
    [(1, "from-the-proxy", True), (0, "from-anyone", False), (1, "a] ERROR [b", False)],
)
def test_id_is_taken_only_from_a_trusted_proxy(app, proxies, given, is_taken):
    with reconfigured(app, trusted_proxies=proxies) as client:
        used = client.get("/healthz", headers={"X-Request-Id": given}).headers["X-Request-Id"]
    assert used == given if is_taken else re.fullmatch("[0-9a-f]{16}", used)


def test_no_route_logs_what_is_in_its_address(app, capsys):
    rules = [rule for rule in app.url_map.iter_rules() if re.search(r"<(?!int:|any)", rule.rule)]
    paths = [re.sub(r"<[^>]+>", SECRET, re.sub(r"<int:\w+>", "1", rule.rule)) for rule in rules]
    with reconfigured(app, log_level="info") as client:
        for path in (*paths, f"/no/such/{SECRET}"):
            client.get(path, params={"q": SECRET}, headers={"Authorization": f"Bearer {SECRET}"})
    log = capsys.readouterr().err
    assert len(paths) > 10
    assert log.count(" GET ") == len(paths) + 1
    assert SECRET not in log


def test_exception_that_quotes_secrets_is_logged_without_them(app, monkeypatch, capsys):
    key = app.extensions["keys"].secrets[0]

    def fail(filename):
        quoted = (request.url, request.headers, request.get_json(), key, app.extensions["settings"].smtp_url)
        raise RuntimeError(f"{quoted}\nDETAIL:  Key (email)=(mail{SECRET})\n2027-07-16T00:00:00Z ERROR forged")

    monkeypatch.setitem(app.view_functions, "static", fail)
    with reconfigured(app, smtp_url=f"smtp://me:mail-{SECRET}@localhost") as client:
        headers = {"Authorization": f"Bearer token-{SECRET}", "Cookie": f"device=cookie-{SECRET}"}
        client.request("GET", f"/static/path-{SECRET}?q=q-{SECRET}", headers=headers, json={"code": f"b-{SECRET}"})
    log = capsys.readouterr().err
    assert "RuntimeError" in log
    assert [each for each in (SECRET, key, "\n2027-07-16T00") if each in log] == []


def test_lines_of_a_job_carry_its_id(app, capsys):
    with reconfigured(app, log_level="info"), logs.about_job(7, "import", 1):
        logs.logger.warning("Something")
    assert re.findall(r"\[(.*)\] (\w+ ?\w*)", capsys.readouterr().err) == [
        ("job-7", "import started"),
        ("job-7", "Something"),
        ("job-7", "import ended"),
    ]
