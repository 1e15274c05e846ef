import re

import pytest

from tests.support.pages import Visitor

pytestmark = pytest.mark.sqlite_only

UNGUARDED = {"static", "openapi.spec"}


def guarded_addresses(app, festival_id, is_api):
    for rule in app.url_map.iter_rules():
        if (
            getattr(app.view_functions[rule.endpoint], "permission", "public") != "public"
            and rule.rule.startswith("/api/") == is_api
        ):
            url = re.sub(r"<[^>]+>", "1", rule.rule.replace("<int:festival_id>", str(festival_id)))
            yield from ((method, url, "festival_id" in rule.arguments) for method in rule.methods - {"HEAD", "OPTIONS"})


def test_every_route_declares_a_permission_or_is_marked_public(app):
    assert {endpoint for endpoint, view in app.view_functions.items() if not hasattr(view, "permission")} == UNGUARDED


def test_api_answers_nobody_without_a_token_even_if_signed_in(app, fest, organiser):
    statuses = {
        organiser.client.request(method, url).status_code for method, url, _ in guarded_addresses(app, fest.id, True)
    }
    assert statuses == {401}
    assert organiser.client.get("/api/v1/festivals", headers={"Authorization": "Bearer sd_wrong"}).status_code == 401


def test_pages_send_a_stranger_to_sign_in(app, fest):
    stranger = Visitor(app)
    data = {"csrf_token": stranger.csrf_token()}
    landed = {
        stranger.client.request(method, url, data=data).url.path
        for method, url, _ in guarded_addresses(app, fest.id, False)
    }
    assert landed == {"/login"}


def test_another_organisation_finds_nothing_of_ours(app, fest, outsider):
    visitor = Visitor(app).sign_in(outsider)
    data = {"csrf_token": visitor.csrf_token()}
    for client, is_api in ((outsider.client, True), (visitor.client, False)):
        ours = [(method, url) for method, url, scoped in guarded_addresses(app, fest.id, is_api) if scoped]
        assert {client.request(method, url, data=data).status_code for method, url in ours} == {404}
    assert outsider.all("festivals") == []
    outsider.get(f"jobs/{fest.upload('crew.csv')['job_id']}", 404)


def test_id_of_another_festival_is_a_404_in_a_path_and_a_422_in_a_body(fest, owner):
    other = owner.festival()
    group, item = other.group(), other.item()
    fest.get(f"groups/{group['id']}", 404)
    assert list(fest.post("participants", 422, name="Ada", group_ids=[group["id"]])["errors"]) == ["group_ids"]
    assert list(fest.rule(item, expect=422)["errors"]) == ["entitlement_item_id"]
    assert list(fest.rule(fest.item(), group, expect=422)["errors"]) == ["criteria.0.criteria_model_id"]
    assert fest.all("participants") == []
