"""Every page of a festival that needs no other id, and a few that do: on a phone in the dark, and on a laptop."""

from portal.core import work
from portal.core.database import db
from portal.demo.festival import add_demo
from portal.festivals.models import Festival
from tests.support.browser import faults_of
from tests.support.cast import Fest


def addresses(app, fest):
    rules = [
        rule for rule in app.url_map.iter_rules() if "GET" in rule.methods and rule.rule.startswith("/festivals/<")
    ]
    return sorted(
        rule.rule.replace("<int:festival_id>", str(fest.id)) for rule in rules if rule.arguments == {"festival_id"}
    )


def faults_on(page, urls):
    faults = {}
    for url in urls:
        response = page.request.get(url)
        assert response.ok, url
        if "<html" in response.body()[:200].decode(errors="replace"):
            page.goto(url)
            faults[url] = faults_of(page)
    return {url: found for url, found in faults.items() if found}


def test_empty_pages_open_and_the_main_ones_are_accessible_on_a_laptop(laptop, server, live):
    assert [url for url in addresses(server.app, live) if not laptop.request.get(url).ok] == []
    laptop.goto(live.pages)
    in_the_sidebar = [link.get_attribute("href") for link in laptop.locator("a.rail-link").all()]
    assert faults_on(laptop, ["/login", "/festivals/new", f"{live.pages}/rules/new", *in_the_sidebar]) == {}


def test_full_pages_are_accessible_and_fit_a_phone_in_the_dark(phone, server, live):
    with server.app.app_context(), work.unit_of_work():
        demo = Fest(live.owner, add_demo(db.session.get(Festival, live.id).organisation_id, 12).id)
    phone.emulate_media(color_scheme="dark")
    person = f"{demo.pages}/people/{demo.all('participants')[0]['id']}"
    assert faults_on(phone, [person, f"{person}/edit", f"{person}/give", *addresses(server.app, demo)]) == {}
