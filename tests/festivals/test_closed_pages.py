"""A closed festival's pages offer nothing that the server would refuse."""

import html
import re
from urllib.parse import urljoin, urlsplit

import pytest

from portal.core.db import work
from portal.core.db.database import db
from tests.support.every_page import addresses_in, everything_in, page_at
from tests.support.html_forms import forms_in
from tests.support.pages import Visitor

pytestmark = pytest.mark.sqlite_only

# These pages take a form, and also show something. A button may lead to them.
WORTH_READING = {
    "shifts.show",
    "checkpoints.link",
    "group.show",
    "roster.show",
    "shares.show",
    "inbox.thread",
}


def offers_on(page, routes):
    """The addresses that can be posted to, and those of the links that look like buttons."""
    for form in forms_in(page.text, page.url):
        if form.posts:
            yield from (urljoin(form.url, button.get("formaction") or "") for button in form.buttons)
    for tag in re.findall(r"<\w+\s[^>]*>", page.text):
        found = {name: html.unescape(value) for name, value in re.findall(r'([\w-]+)="([^"]*)"', tag)}
        if "hx-post" in found and not re.search(r"\sdisabled\b", tag):
            yield urljoin(str(page.url), found["hx-post"])
        elif "btn" in found.get("class", "").split() and found.get("href", "").startswith("/"):
            path = urlsplit(found["href"]).path
            if routes.test(path) and routes.match(path)[0] not in WORTH_READING:
                yield urljoin(str(page.url), found["href"])


@pytest.mark.slow
def test_no_page_offers_a_form_or_a_button_that_is_refused(app, fest, owner, monkeypatch):
    routes, offered = app.url_map.bind(""), {}
    with everything_in(app, fest, monkeypatch) as world:
        visitor = Visitor(app).sign_in(owner)
        fest.post("close", confirm="Testival")
        for endpoint, url in addresses_in(app, world):
            for target in offers_on(page, routes) if (page := page_at(visitor, url)) else ():
                if routes.test(path := urlsplit(target).path, "POST"):
                    offered.setdefault(routes.match(path, "POST")[0], (target, set()))[1].add(endpoint)
        token = visitor.csrf_token()
        with monkeypatch.context() as patched:  # Nothing is committed, so each request finds the festival as it was.
            patched.setattr(work, "commit", lambda: (db.session.flush(), db.session.expunge_all(), work.rollback()))
            answers = {
                name: visitor.client.post(target, data={"csrf_token": token}, follow_redirects=False)
                for name, (target, _pages) in offered.items()
                if name not in ("accounts.logout", "account.sign_out_everywhere")
            }
    refused = [name for name, answer in answers.items() if answer.status_code == 409 and "is closed" in answer.text]
    assert not refused, "\n".join(f"{name} is offered on {sorted(offered[name][1])}" for name in refused)
    assert {"passes.rotate", "devices.revoke", "settings.delete"} <= answers.keys()
