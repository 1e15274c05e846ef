import re

import pytest


def test_list_pages_by_its_links(fest):
    for name in "ABC":
        fest.group(name)
    first = fest.get("groups", per_page=2, sort="-name")
    assert (first["meta"], first["links"]["prev"]) == ({"total": 3, "page": 1, "per_page": 2}, None)
    second = fest.get(first["links"]["next"])
    assert [each["name"] for each in first["data"] + second["data"]] == ["C", "B", "A"]
    assert (second["links"]["next"], second["meta"]["total"]) == (None, 3)


@pytest.mark.parametrize(
    "params", [{"per_page": 501}, {"page": 0}, {"page": "x"}, {"sort": "secret"}, {"group_id": 10**30}]
)
def test_bad_parameter_is_a_problem_that_names_it(fest, params):
    assert list(fest.get("participants", 422, **params)["errors"]) == list(params)


def test_problem_follows_the_rfc(fest):
    response = fest.client.post(f"{fest.prefix}/zones", json={"capacity": -1})
    assert response.headers["content-type"] == "application/problem+json"
    assert response.json() | {"detail": ""} == {
        "type": "about:blank",
        "title": response.json()["title"],
        "status": 422,
        "code": "validation_failed",
        "detail": "",
        "errors": {"name": ["This is required."], "capacity": ["Enter 0 or more."]},
    }


@pytest.mark.parametrize(
    ("body", "status", "code"),
    [
        (b"{", 422, "invalid_json"),
        (b"\xff\xfe", 422, "invalid_json"),
        (b"[]", 422, "validation_failed"),
        (b'{"name": "x", "capacity": NaN}', 422, "validation_failed"),
        (b'{"name": "x", "capacity": true}', 422, "validation_failed"),
        (b'{"name": "x", "capacity": ' + b"9" * 5000 + b"}", 422, "invalid_json"),
        (b"[" * 100_000, 422, "too_deep"),
        (b" " * (5 * 2**20 + 1), 413, "too_large"),
    ],
    ids=range(8),
)
def test_bad_body_is_never_a_500(fest, body, status, code):
    assert fest.request("POST", "zones", status, content=body)["code"] == code


def test_text_that_no_database_holds_is_dropped(fest):
    assert fest.request("POST", "zones", content=b'{"name": "Back\\u0000sta\\ud800ge"}')["name"] == "Backstage"


def test_unknown_address_or_method_is_a_problem_too(fest):
    assert fest.get("zones/99999999999999999999", 404)["code"] == "not_found"
    assert fest.get("/api/v1/nothing", 404)["code"] == "not_found"
    assert fest.delete("scans", 405)["code"] == "method_not_allowed"


def test_settings_are_merged_and_a_misspelt_one_is_refused(fest):
    fest.patch("", settings={"pii_level": "masked"})
    changed = fest.patch("", settings={"undo_window_seconds": 60}, day_starts_at="05:30")
    assert (changed["settings"]["pii_level"], changed["settings"]["undo_window_seconds"]) == ("masked", 60)
    assert changed["day_starts_at"] == "05:30"
    assert list(fest.patch("", 422, settings={"scaning_enabled": False})["errors"]) == ["settings.scaning_enabled"]


@pytest.mark.parametrize(
    "fields",
    [
        {"end_date": "2027-07-14"},
        {"end_date": "2029-01-01"},
        {"timezone": "../etc/passwd"},
        {"name": None},
        {"start_date": "0001-01-01"},
    ],
)
def test_impossible_festival_is_refused_and_unchanged(fest, fields):
    before = fest.get("")
    assert list(fest.patch("", 422, **fields)["errors"]) == list(fields)
    assert fest.get("") == before


def test_description_covers_every_route_and_its_references_resolve(app, owner):
    spec = owner.get("openapi.json")
    routes = {
        re.sub(r"<(?:\w+:)?(\w+)>", r"{\1}", rule.rule)
        for rule in app.url_map.iter_rules()
        if rule.endpoint.startswith("api_")
    }
    assert spec["openapi"].startswith("3.1")
    assert set(spec["paths"]) == routes
    assert set(re.findall(r"#/components/schemas/([^']+)", str(spec))) <= set(spec["components"]["schemas"])
