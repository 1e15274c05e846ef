from urllib.parse import urlsplit

from tests.support.allocations import pass_link_in
from tests.support.pages import Visitor


def test_rotating_a_pass_link_ends_the_old_one(app, fest):
    path = f"participants/{fest.person()['id']}/pass-link"
    old, new = fest.get(path)["url"], fest.post(f"{path}/rotate")["url"]
    assert [Visitor(app).client.get(urlsplit(url).path).status_code for url in (old, new)] == [404, 200]


def test_pass_page_shows_shifts_and_a_badge_but_no_code_of_someone_blocked(fest, organiser):
    ada, visitor = fest.person(), Visitor(fest.app)
    hours = {"starts_at": "2027-07-17T08:00:00Z", "ends_at": "2027-07-17T12:00:00Z"}
    shift = fest.post("shifts", title="Taps", section_id=fest.group()["id"], **hours)
    fest.post(f"shifts/{shift['id']}/assignments", participant_id=ada["id"])
    url = pass_link_in(organiser.get(f"{fest.pages}/people/{ada['id']}").text)
    assert "Taps Sat 17 Jul 10:00–14:00" in visitor.get(url).words
    assert visitor.get(f"{url}/badge.pdf").content.startswith(b"%PDF")
    fest.patch(f"participants/{ada['id']}", status="blocked")
    assert "data:image/png" not in visitor.get(url).text
    visitor.get(f"{url}/badge.pdf", 409)
    organiser.post(f"{fest.pages}/people/{ada['id']}/pass/rotate")
    visitor.get(url, 404)
