"""Every route, as everyone, against who_may.txt."""

import html
import itertools
import re
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path
from urllib.parse import urljoin, urlsplit

import pytest

from portal.core.db import work
from portal.core.db.database import db
from tests.support.everything import STRANGER, Everything
from tests.support.pages import Visitor
from tests.support.team import teammate
from tests.support.webhooks import Receiver

pytestmark = pytest.mark.sqlite_only

ROLES = ("owner", "admin", "manager", "desk", "lead", "scanner", "viewer")
SIGNED_IN = (*ROLES, "member", "outsider")
SEE_CODES = {"owner", "admin", "manager", "desk", "holder"}
SEE_LINKS = {"owner", "admin", "manager", "holder"}
SEE_EVERYONE = {"owner", "admin", "manager", "desk", "viewer"}
ENDS_AT_SIGN_IN = {"accounts.logout", "account.sign_out_everywhere"}
_addresses = (f"10.9.{n // 250}.{n % 250}" for n in itertools.count())  # So that nobody meets a rate limit.


def read_table():
    table, who = [], None
    for line in Path(__file__).with_name("who_may.txt").read_text().splitlines():
        if line.startswith("["):
            who = set(line.strip("[]").split())
        elif not line.startswith("#"):
            table += [(pattern if ":" in pattern else f"*:{pattern}", who) for pattern in line.split()]
    return table


TABLE = read_table()


@cache
def line_for(method, endpoint):
    return next((line for line in TABLE if fnmatchcase(f"{method}:{endpoint}", line[0])), None)


def routes_of(app):
    return [
        (method, rule) for rule in app.url_map.iter_rules() for method in sorted(rule.methods - {"HEAD", "OPTIONS"})
    ]


class Caller:
    """Sends the same cookies every time, to every address, and whatever it has as the API's token."""

    def __init__(self, app, name, visitor, token):
        self.name, self.client, csrf = name, app.test_client(use_cookies=False), visitor.csrf_token()
        cookies = "; ".join(f"{each.name}={each.value}" for each in visitor.client.cookies.jar)
        self.to_pages = {"Cookie": cookies, "X-CSRFToken": csrf, "Sec-Fetch-Site": "same-origin"}
        self.to_the_api = {"Cookie": cookies} | ({"Authorization": token} if token else {})

    def ask(self, method, url):
        is_api = url.startswith("/api/")
        headers = self.to_the_api if is_api else self.to_pages
        if method == "POST" and url.startswith("/device/"):
            headers = headers | {"HX-Request": "true"}
        # These read the body before the id, and a 422 would hide whose id it is.
        body = (
            {"json": {"role": "admin", "confirm": "Wrong"} if re.search("/(team|deleted-festivals)/", url) else {}}
            if is_api and method != "GET"
            else {}
        )
        if url.startswith("/check-in/"):  # Ten guesses at the same badge would meet its limit.
            body = {"data": {"identifier": self.name}}
        with self.client.open(
            url, method=method, headers=headers, environ_base={"REMOTE_ADDR": next(_addresses)}, **body
        ) as answer:
            answer.words = answer.get_data().decode(errors="replace")
        return answer


@pytest.fixture
def world(app, fest, monkeypatch):
    monkeypatch.setattr(app.extensions["settings"], "webhook_allow_private", True)
    with Receiver() as receiver:
        built = Everything(app, fest, receiver.url)
        yield built
    monkeypatch.undo()
    fest.delete(f"webhooks/{built.hook['id']}")


@pytest.fixture
def callers(app, world, fest, owner, outsider, monkeypatch):
    """From here on nothing is committed, so each request finds the festival as it was built."""
    accounts = {role: teammate(app, fest, role.replace("lead", "section_lead"), [world.section]) for role in ROLES}
    accounts |= {"member": teammate(app, owner.festival(name="Another"), "scanner"), "outsider": outsider}
    world.keep(accounts["manager"].all("tokens")[0], "tokens")
    outsider.festival(name="Theirs")
    phone = Visitor(app)
    phone.post("/pair", code=world.device["pairing_code"])
    everyone = [
        Caller(app, name, Visitor(app).sign_in(account), account.client.headers["Authorization"])
        for name, account in accounts.items()
    ]
    everyone += [
        Caller(app, "device", phone, f"Bearer {phone.client.cookies['stagedoor_device']}"),
        Caller(app, "holder", Visitor(app), f"Bearer {world.links['checkpoint']}"),
        Caller(app, "nobody", Visitor(app), None),
    ]
    monkeypatch.setattr(work, "commit", lambda: (db.session.flush(), db.session.expunge_all(), work.rollback()))
    return everyone


def outcome_of(answer):
    led_to = urlsplit(answer.headers.get("Location", "")).path
    if answer.status_code == 401 or led_to in ("/login", "/pair"):
        return "sign in"
    return {403: "forbidden", 404: "not found"}.get(answer.status_code, "failed" if answer.status_code >= 500 else "in")


def expected_of(name, method, rule, is_guarded):
    """The outcomes that will do."""
    if name in line_for(method, rule.endpoint)[1]:
        return {"in", "sign in"} if rule.endpoint in ENDS_AT_SIGN_IN else {"in"}
    if not is_guarded:
        return {"sign in", "forbidden", "not found"}
    if name not in SIGNED_IN:
        return {"sign in"}
    if name == "outsider" or (name == "member" and "festival_id" in rule.arguments):
        return {"not found"}  # They do not even learn that it exists.
    return {"forbidden", "not found"} if "festival_id" not in rule.arguments and rule.arguments else {"forbidden"}


def leaks_in(answer, name, rule, world):
    secret = []
    if name not in SEE_CODES:
        secret += [world.ada["code"], world.stranger["code"], world.links["pass"]]
    if name not in SEE_LINKS:
        secret += [world.hook["secret"], *(world.links[each] for each in ("roster", "checkpoint", "application"))]
    if name not in SEE_EVERYONE and "scan" not in rule.endpoint and "offline" not in rule.endpoint:
        secret += [STRANGER, world.stranger["email"]]
    return [each for each in secret if each in answer.words]


def test_table_names_every_route_and_nothing_else(app):
    lines = {(method, rule.endpoint): line_for(method, rule.endpoint) for method, rule in routes_of(app)}
    assert [route for route, line in lines.items() if line is None] == []
    assert [line[0] for line in TABLE if line not in lines.values()] == []


@pytest.mark.slow
@pytest.mark.timeout(600)
def test_every_route_answers_everyone_as_the_table_says(app, world, callers):
    wrong = []
    for method, rule in routes_of(app):
        is_guarded = getattr(app.view_functions[rule.endpoint], "permission", "public") not in ("public", "signed_in")
        for caller in callers:
            answer = caller.ask(method, world.address(rule, has_the_link=caller.name == "holder"))
            if outcome_of(answer) not in expected_of(caller.name, method, rule, is_guarded):
                wrong.append(f"{method} {rule.endpoint} as {caller.name}: {answer.status_code}")
            if leaked := leaks_in(answer, caller.name, rule, world):
                wrong.append(f"{method} {rule.endpoint} as {caller.name} shows {leaked}")
    assert not wrong, "\n".join(wrong)


def offered_on(page, url):
    """The method and address of each link, picture and button."""
    for tag in re.findall(r"<(?:a|img|iframe|form|button|input|select|div|table|section)\s[^>]*>", page):
        found = {name: html.unescape(value) for name, value in re.findall(r'([\w-]+)="([^"]*)"', tag)}
        if found.get("method") == "post" and ("action" in found or "data-selection" not in tag):
            yield "POST", urljoin(url, found.get("action", ""))
        for name, value in found.items():
            if name in ("href", "src", "hx-get", "hx-post", "formaction") and value.startswith(("/", "?")):
                yield "POST" if name in ("hx-post", "formaction") else "GET", urljoin(url, value)


def test_nobody_is_offered_a_link_or_a_button_that_is_refused(app, world, callers):
    routes, wrong, reached = app.url_map.bind("localhost"), set(), {}
    for caller in (each for each in callers if each.name in (*ROLES[1:], "member")):
        waiting, opened = [("/", "the start"), (f"/festivals/{world.fest.id}/jobs/{world.ids['jobs']}", "")], set()
        waiting = waiting if caller.name in SEE_CODES else waiting[:1]
        while waiting:
            url, came_from = waiting.pop()
            answer = caller.ask("GET", url.partition("#")[0])
            if outcome_of(answer) != "in":
                wrong.add(f"{caller.name}: {came_from} leads to {url}: {answer.status_code}")
                continue
            onward = [("GET", answer.location)] if answer.location else []
            for method, target in [*onward, *offered_on(answer.words, url)]:
                endpoint, values = routes.match(urlsplit(target).path, method)
                kind = (endpoint, values.get("name"), len(values))
                if caller.name not in line_for(method, endpoint)[1] and values.get("festival_id") in (
                    None,
                    world.fest.id,
                ):
                    wrong.add(f"{caller.name}: {url} offers {method} {endpoint}")
                elif method == "GET" and kind not in opened:
                    opened.add(kind)
                    waiting.append((target, url))
        reached[caller.name] = {kind[0] for kind in opened}
    assert not wrong, "\n".join(sorted(wrong))
    assert {"shares.show", "shifts.show", "attendance.index", "person.show"} <= reached["lead"]
    assert {"reports.show", "scan_log.show", "shifts.show"} <= reached["viewer"]
    assert {"scan.page"} <= reached["scanner"]
