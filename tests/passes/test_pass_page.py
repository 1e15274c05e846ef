from urllib.parse import urlsplit

from tests.support.allocations import pass_link_in
from tests.support.pages import Visitor
from tests.support.people import pass_url
from tests.support.shifts import add_shift, assign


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


def test_today_comes_first_with_what_is_left_the_next_shift_and_the_days_on_site(fest):
    ada = fest.person(days=["2027-07-15", "2027-07-16", "2027-07-17"])
    fest.rule(lunch := fest.item(per_day=True, description="At the <blue> tent"), quantity=2)
    fest.scan(fest.dispenser(lunch), ada)
    for title, start in (("Past", "Thu 10:00"), ("Later", "Sat 10:00"), ("Next", "Fri 18:00")):
        assign(fest, add_shift(fest, start, title=title), ada)
    words = Visitor(fest.app).get(pass_url(fest, ada)).words
    in_order = ["On site: Thu 15 Jul – Sat 17 Jul", "Fri 16 Jul Today Lunch 1 of 2 left At the <blue> tent"]
    in_order += ["Later days Sat 17 Jul", "Next Fri 16 Jul 18:00", "Later shifts", "Your details"]
    assert sorted(in_order, key=words.index) == in_order
    assert "Past" not in words
    assert "Sun 18 Jul" not in words
