import re

import httpx
import pytest

from tests.support.cast import Fest, Owner


@pytest.fixture
def holder(app, fest):
    """The festival, as a new token sees it."""

    def with_token(token=None, **fields):
        token = token or fest.owner.post("tokens", name="Script", **fields)["token"]
        headers = {"Authorization": f"Bearer {token}"}
        client = httpx.Client(transport=httpx.WSGITransport(app), base_url="http://localhost", headers=headers)
        return Fest(Owner(client, app, None), fest.id)

    return with_token


def test_token_that_reads_changes_nothing_and_sees_no_code(app, fest, holder):
    ada, reader, job = fest.person(), holder(scope="read"), fest.upload("crew.csv")
    assert reader.get(f"participants/{ada['id']}")["credentials"][0]["identifier"] is None
    assert reader.all("shifts") == reader.all("allocations") == []
    for path in ("credentials", "allocation-links", "webhooks", "/api/v1/tokens", f"/api/v1/jobs/{job['job_id']}"):
        reader.get(path, 403)
    for rule in app.url_map.iter_rules():
        if (
            rule.rule.startswith("/api/")
            and getattr(app.view_functions[rule.endpoint], "permission", "public") != "public"
        ):
            url = re.sub(r"<[^>]+>", "1", rule.rule.replace("<int:festival_id>", str(fest.id)))
            for method in rule.methods - {"GET", "HEAD", "OPTIONS"}:
                reader.request(method, url, 403)


def test_token_that_scans_cannot_browse_people(fest, holder):
    ada, lunch, scanner = fest.person(), fest.item(), holder(scope="scan")
    fest.give(ada, lunch)
    fest.dispenser(lunch)
    assert scanner.scan(scanner.all("checkpoints")[0], ada)["result"] == "granted"
    scanner.get("participants", 403)
    scanner.post("zones", 403, name="Backstage")


def test_token_for_one_festival_reaches_no_other(fest, owner, outsider, holder):
    other, limited = owner.festival(), holder(festival_id=fest.id)
    limited.zone()
    assert [each["id"] for each in limited.owner.all("festivals")] == [fest.id]
    limited.get(other.prefix, 404)
    limited.owner.get(f"jobs/{other.upload('crew.csv')['job_id']}", 404)
    limited.owner.post("festivals", 403)
    limited.owner.post("tokens", 403, name="Wider")
    owner.post("tokens", 422, name="Theirs", festival_id=outsider.festival().id)
    outsider.delete(f"tokens/{owner.all('tokens')[0]['id']}", 404)


def test_token_expires_and_so_do_those_that_it_made(fest, holder, at):
    brief = holder(expires_at="2027-07-16T12:00:00Z")
    child = holder(brief.owner.post("tokens", name="For ever")["token"])
    at("Fri 13:59")
    child.get("")
    assert fest.owner.all("tokens")[-1]["last_used_at"] == "2027-07-16T11:59:00Z"
    at("Fri 14:00")
    brief.get("", 401)
    child.get("", 401)
    fest.owner.post("tokens", 422, name="Stillborn", expires_at="2027-07-16T12:00:00Z")


def test_page_shows_a_token_once_and_revokes_it(fest, organiser, holder):
    page = organiser.post(f"{fest.pages}/tokens/new", name="Ticket shop", scope="read", days="7")
    token = re.search(r"sd_[\w-]+", page.words)[0]
    assert holder(token).all("participants") == []
    listed, made = organiser.get(f"{fest.pages}/tokens").words, fest.owner.all("tokens")[-1]
    assert token not in listed + str(made)
    assert "Read Testival 12:00 2027-07-23" in listed
    organiser.post(f"{fest.pages}/tokens/{made['id']}/revoke")
    holder(token).get("participants", 401)
