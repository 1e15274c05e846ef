import re

import pytest
from flask import request

from tests.support.operations import reconfigured

pytestmark = pytest.mark.sqlite_only

FORWARDED = {"X-Forwarded-For": "6.6.6.6, 192.0.2.7, 10.0.0.2", "X-Forwarded-Proto": "https"}


@pytest.mark.parametrize(
    ("proxies", "seen"), [(0, "10.0.0.1 http"), (1, "10.0.0.2 https"), (2, "192.0.2.7 https"), (4, "10.0.0.1 https")]
)
def test_only_what_trusted_proxies_added_is_believed(app, monkeypatch, proxies, seen):
    monkeypatch.setitem(app.view_functions, "health.healthz", lambda: f"{request.remote_addr} {request.scheme}")
    with reconfigured(app, trusted_proxies=proxies) as client:
        assert client.get("/healthz", headers=FORWARDED).text == seen


@pytest.mark.parametrize("header", ["Host", "X-Forwarded-Host"])
@pytest.mark.parametrize("host", ["evil.example", "evil.example:x/<b>", "[evil.example", ""])
def test_forged_host_reaches_no_link_and_breaks_nothing(app, fest, header, host):
    gate = fest.gate(fest.zone())
    with reconfigured(app, trusted_proxies=1) as client:
        client.headers.update({header: host})
        answers = [client.get(path) for path in ("/", "/login", "/nothing", "/healthz")]
        answers.append(fest.client.get(f"{fest.prefix}/checkpoints/{gate['id']}", headers={header: host}))
    assert max(each.status_code for each in answers) < 500
    assert not any("evil" in each.text + each.headers.get("Location", "") for each in answers)


@pytest.mark.parametrize(
    ("base_url", "is_secure", "has_hsts"),
    [
        ("https://gate.example.org", True, True),
        ("https://192.168.1.9:8000", True, False),
        ("https://stagedoor.local:8000", True, False),
        ("http://gate.example.org", False, False),
    ],
)
def test_https_makes_cookies_secure_and_only_a_public_name_gets_hsts(app, base_url, is_secure, has_hsts):
    with reconfigured(app, base_url=base_url) as client:
        headers = client.get("/login").headers
    assert {"HttpOnly", "SameSite=Lax"} <= set(headers["Set-Cookie"].split("; "))
    assert ("; Secure" in headers["Set-Cookie"], "Strict-Transport-Security" in headers) == (is_secure, has_hsts)
    assert {"camera=(self)", "geolocation=(self)", "screen-wake-lock=(self)"} <= set(
        headers["Permissions-Policy"].split(", ")
    )


def test_static_file_is_kept_for_good_only_at_this_releases_address(app, organiser):
    with reconfigured(app) as client:
        client.cookies = organiser.client.cookies
        stamped = re.search(r'"(/static/v-\w+/css/kit/app.css)"', client.get("/login").text)[1]
        paths = (stamped, "/static/v-000000000000/css/kit/app.css", "/static/css/kit/app.css")
        answers = [client.get(path) for path in paths]
        missing = client.get(stamped.replace("app.css", "none.css"))
    assert [each.headers["Cache-Control"] for each in answers] == [
        "public, max-age=31536000, immutable",
        "no-cache",
        "no-cache",
    ]
    assert not {"set-cookie", "vary"} & {name for each in answers for name in each.headers}
    assert len({each.text for each in answers}) == 1
    assert (missing.status_code, "immutable" in missing.headers.get("Cache-Control", "")) == (404, False)
