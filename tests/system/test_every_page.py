"""Every page of the URL map opens, and the main ones are checked in a browser. scripts/review-pages checks them all."""

import re

from portal.core.db import work
from portal.core.db.database import db
from portal.demo.festival import add_demo
from portal.festivals.models import Festival
from tests.support import tour
from tests.support.browser import PHONE, faults_of
from tests.support.cast import Fest

NEED_MORE = ("/setup/", "/jobs/")  # A first start, and a job that has run.
DRAWN = re.compile(r"/login|/festivals/(new|<int:festival_id>([^<]*|/people/<int:id>(/edit|/give)?))")


def addresses(app, fest):
    """Of pages, files and fragments that need no other id."""
    rules = (rule for rule in app.url_map.iter_rules() if "GET" in rule.methods and rule.arguments == {"festival_id"})
    return {
        rule.rule.replace("<int:festival_id>", str(fest.id)) for rule in rules if rule.rule.startswith("/festivals/")
    }


def faults_on(visits):
    faults = {}
    for page, url in visits:
        with tour.console_errors(page) as errors:
            tour.visit(page, url)
            faults[url] = faults_of(page) + errors
    return {url: found for url, found in faults.items() if found}


def test_empty_pages_open_and_the_main_ones_are_accessible_on_a_laptop(laptop, server, live):
    assert [url for url in addresses(server.app, live) if not laptop.request.get(url).ok] == []
    laptop.goto(live.pages)
    in_the_sidebar = [link.get_attribute("href") for link in laptop.locator("a.rail-link").all()]
    assert faults_on((laptop, url) for url in [f"{live.pages}/rules/new", *in_the_sidebar]) == {}


def test_every_page_opens_and_the_main_ones_are_accessible_on_a_phone_in_the_dark(phone, new_page, server, live):
    with server.app.app_context(), work.unit_of_work():
        demo = Fest(live.owner, add_demo(db.session.get(Festival, live.id).organisation_id, 12).id)
    phone.emulate_media(color_scheme="dark")
    visits = tour.everywhere(server.app, demo, phone, new_page(base_url=server.url, color_scheme="dark", **PHONE))
    assert [rule for rule in tour.missed(server.app, visits) if not any(map(rule.count, NEED_MORE))] == []
    others = addresses(server.app, demo) - {url for _, url in visits.values()}
    assert [url for url in others if not phone.request.get(url).ok] == []
    assert faults_on(visit for rule, visit in visits.items() if DRAWN.fullmatch(rule)) == {}
