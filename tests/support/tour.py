"""Finds one address for each page of the URL map, by following links from a festival that has some of everything."""

import html
import re
from contextlib import contextmanager
from datetime import timedelta
from urllib.parse import urlsplit

from sqlalchemy import select

from portal.accounts import users
from portal.accounts.security import expiring_tokens
from portal.accounts.security.models import MailedLink, Method, Purpose, SecondFactor
from portal.campaigns.models import Receipt
from portal.core.db import work
from portal.core.db.database import db
from portal.core.security.keys import unseal
from portal.core.security.secret_links import new_token
from portal.registration.models import Response
from portal.webhooks.models import Delivery, DeliveryStatus
from tests.support.allocations import Manager
from tests.support.briefings import add_briefing, start
from tests.support.cast import PASSWORD, SAMPLES, Fest, Owner
from tests.support.requirements import QUIZ, require
from tests.support.team import teammate

# Files, fragments, answers for machines, and an old address that leads on.
_NOT_PAGES = re.compile(
    r"^/$|^/(api/|static/|healthz|metrics)|\.(<suffix>|png|js|zip|pdf|ics)$|/audit/people/|/to-dos$|/outlook/days$|/allocations/duplicates$"
    r"|/criteria/(who|values)$|/documents/<key>$|/files/<int:document_id>$|/wallet/|/messages/<int:id>/mail$"
    r"|/audit/groups/|/allocations/groups/<int:id>$"
    r"|/(bundle|manifest|search|search/choices|status|picture|photo|file|photo/<uuid>|files/<int:file_id>|notifications)$"
)
_SETTLED = """() => !document.querySelector('.htmx-request, [aria-busy=true], .loading-container')"""


def demo_on(server):
    """The festival of a server that was started with --demo, and its owner's password."""
    client, token = server.client(), server.run("create-token", "--email", users.DEMO_EMAIL).stdout.strip()
    client.headers["Authorization"] = f"Bearer {token}"
    return Fest(Owner(client, None, users.DEMO_EMAIL), 1), re.search(r"Password: (\S+)", server.output)[1]


@contextmanager
def console_errors(page):
    errors = []
    listeners = {
        "console": lambda message: (
            message.type == "error" and errors.append(f"{message.text} {message.location['url']}")
        ),
        "pageerror": lambda error: errors.append(error.message),
    }
    for event, listener in listeners.items():
        page.on(event, listener)
    yield errors
    for event, listener in listeners.items():
        page.remove_listener(event, listener)


def page_rules(app):
    rules = (rule for rule in app.url_map.iter_rules() if "GET" in rule.methods)
    return sorted({rule.rule for rule in rules if not _NOT_PAGES.search(rule.rule)} | {"/api/v1/docs"})


def without_ids(app, fest):
    own = (rule.replace("<int:festival_id>", str(fest.id)) for rule in page_rules(app))
    return [url for url in own if "<" not in url]


def explore(app, page, starts, follow=True):
    """Addresses by rule. The pages are fetched as whoever is signed in to `page`, and not drawn."""
    routes, wanted, found, waiting, tried = app.url_map.bind(""), set(page_rules(app)), {}, list(starts), set()
    for url in waiting:
        path = urlsplit(url).path
        if path in tried or not routes.test(path):
            continue
        tried.add(path)
        rule, arguments = routes.match(path, return_rule=True)
        name = rule.rule.replace("<name>", arguments.get("name", ""))
        if rule.rule not in wanted or name in found:
            continue
        response = page.request.get(url, max_redirects=0)
        assert response.status < 500, url
        if response.status == 200 and "<html" in response.text()[:200]:
            found[name] = url
            waiting += map(html.unescape, re.findall(r'href="(/[^"#]*)', response.text()) if follow else [])
    return found


def everywhere(app, demo, owner, stranger):
    """Adds to the demo what it lacks. Returns, by rule, which of the two browser pages opens which address."""
    person = demo.all("participants", participant_type="crew")[0]
    applying, reviewing = _add_registration(app, demo)
    unlinked = [*_add_set_up(demo, person), *reviewing, *_add_links(app, demo, person), *_add_uploads(demo, owner)]
    outside = explore(app, stranger, [*applying, *_arrive(app, demo, stranger)], follow=False)
    inside = explore(app, owner, [*unlinked, _add_delivery(app, demo), *without_ids(app, demo)])
    return {rule: (page, url) for page, found in ((owner, inside), (stranger, outside)) for rule, url in found.items()}


def missed(app, reached):
    names = {re.sub(r"/reports/\w+$", "/reports/<name>", rule) for rule in reached}
    return [rule for rule in page_rules(app) if rule not in names]


def visit(page, url):
    page.goto(url)
    page.wait_for_function(_SETTLED)


def _send(page, url, **fields):
    token = re.search(r'name="csrf_token" value="([^"]+)"', page.request.get(url).text())[1]
    return page.request.post(url, multipart={"csrf_token": token, **fields})


def _arrive(app, demo, page):
    """Pairs the page as a device, and leaves it halfway through signing in."""
    gates = [each["id"] for each in demo.all("checkpoints")[:2]]
    device, mate = demo.post("devices", name="Own phone", checkpoint_ids=gates), teammate(app, demo, "desk")
    with app.app_context(), work.unit_of_work():
        db.session.add(SecondFactor(user_id=mate.user_id, method=Method.APP))
        setup = f"/setup/{users.setup_token()}"
    _send(page, "/pair", code=device["pairing_code"])
    _send(page, "/login", email=mate.email, password=PASSWORD)
    return ["/login/code", "/login", "/password/forgotten", "/pair", setup, "/device/", f"/device/{gates[0]}"]


def _add_delivery(app, demo):
    [hook] = demo.all("webhooks")
    answer = {"milliseconds": 80, "response_status": 503, "response_body": "Closed for the night", "error": None}
    delivery = Delivery(
        festival_id=demo.id,
        endpoint_id=hook["id"],
        message_id="msg_1",
        event="scan.granted",
        body='{"type": "scan.granted"}',
        status=DeliveryStatus.FAILED,
        failures=1,
        attempts=[answer | {"at": hook["created_at"], "signature": "v1," + "x" * 44}],
    )
    with app.app_context(), work.unit_of_work():
        db.session.add(delivery)
        db.session.flush()
        return f"{demo.pages}/webhooks/{hook['id']}/deliveries/{delivery.id}"


def _add_set_up(demo, person):
    demo.owner.festival(name="A deleted festival").delete("")
    demo.post("entitlement-categories", name="Hospitality")
    demo.post("time-slots", name="Evening", **{key: demo.all("shifts")[0][key] for key in ("starts_at", "ends_at")})
    demo.schedule("Evenings", valid_time_from="18:00", valid_time_to="23:00")
    demo.post("self-check-in-overrides", scope_type="festival", participant_id=person["id"], access="allow")
    gift = demo.give(person, demo.all("entitlement-items")[-1])
    template = demo.post("badge-templates", name="Laminate", preset="a6")
    band = demo.all("allocation-links")[0]["group_id"]
    paths = [
        f"people/{person['id']}",
        f"people/{person['id']}/why?item_id={gift['entitlement_item_id']}&day={demo.get('')['start_date']}",
        f"people/{person['id']}/merge",
        f"people/{person['id']}/merge/{demo.person(person['name'])['id']}",
        f"desk/{person['id']}",
        f"entitlements/{gift['id']}/edit",
        f"badges/templates/{template['id']}",
        f"shares/{demo.all('groups', kind='section')[0]['id']}",
        f"groups/{band}",
    ]
    return [f"{demo.pages}/{path}" for path in paths]


def _add_registration(app, demo):
    [form] = demo.all("forms")
    demo.post("form-tiers", form_id=form["id"], name="Early birds", places=20)
    private = demo.post("forms", name="Photographers", status="open", visibility="private")
    tested = demo.post("forms", name="Drivers", status="open")
    question = {"label": "How fast may you drive on site?", "field_type": "radio", "options": ["10 km/h", "30 km/h"]}
    quiz = demo.post(
        "questionnaires", form_id=tested["id"], name="Safety", questions=[question | {"correct": ["10 km/h"]}]
    )
    with app.app_context():
        token = db.session.scalars(select(Response).filter_by(form_id=form["id"])).first().token
    applying = [form["url"], f"{form['url']}/sent", f"{private['url']}/ask", f"{tested['url']}/questionnaire"]
    return [*applying, f"/application/{token}"], [
        *(f"{demo.pages}/forms/{form['id']}{part}" for part in ("", "/questions", "/conditions", "/edit")),
        f"{demo.pages}/forms/{private['id']}/invitations",
        f"{demo.pages}/forms/{tested['id']}/questionnaires/{quiz['id']}/edit",
        f"{demo.pages}/questionnaires/{quiz['id']}/submissions",
    ]


def _add_links(app, demo, person):
    Manager(app, demo.all("allocation-links")[0]).add("Lou Reedbed")  # In a small demo that act has nobody.
    shift = demo.all("shifts")[-1]
    [worker, *_] = [each["participant_id"] for each in demo.all(f"shifts/{shift['id']}/assignments")] or [
        demo.post(f"shifts/{shift['id']}/assignments", participant_id=demo.person()["id"])["participant_id"]
    ]
    pass_url = demo.get(f"participants/{worker}/pass-link")["url"]
    everyones = require(demo, name="House rules", quiz=QUIZ, criteria=[{"criteria_type": "all_participants"}])
    start(demo, add_briefing(demo, "code", "shifts", "information", audience={"participant_ids": [worker]}))
    own_shifts = f"/my/{pass_url.rpartition('/')[2]}/shifts"
    gate = demo.patch(f"checkpoints/{demo.all('checkpoints')[0]['id']}", is_public=True)
    device = demo.post("devices", name="Spare phone", checkpoint_ids=[gate["id"]])
    with app.app_context(), work.unit_of_work():
        user, tokens = users.find_user(demo.owner.email), {purpose: new_token() for purpose in Purpose}
        for purpose, token in tokens.items():
            expiring_tokens.keep(
                MailedLink(user_id=user.id, purpose=purpose, email=user.email), timedelta(hours=1), token
            )
    message = demo.post("messages", subject="Can you swap?", body="Hi {name}", audience={"participant_ids": [worker]})
    demo.finish(demo.post(f"messages/{message['id']}/send"))
    with app.app_context():
        receipt = db.session.scalars(Receipt.of(demo.id).filter_by(message_id=message["id"])).one()
        short_link = f"/m/{unseal(receipt.sealed_token)}"
    draft = demo.post("messages", subject="Thank you", body="Hi {name}", audience={"participant_ids": [worker]})
    return [
        f"{demo.pages}/messages/{message['id']}",
        f"{demo.pages}/messages/{draft['id']}/edit",
        pass_url,
        f"{pass_url}/messages/{message['id']}",
        short_link,
        f"{short_link}/unsubscribe",
        f"{pass_url}/requirements/{everyones['id']}",
        f"{demo.pages}/requirements/{everyones['id']}",
        demo.post("catering-link")["url"],  # The caterer's.
        own_shifts,
        f"{own_shifts}/{shift['id']}/absence",
        f"{own_shifts}/{shift['id']}/swap",
        f"/check-in/{shift['id']}",
        demo.all("allocation-links")[0]["url"],
        gate["public_url"],
        f"{demo.pages}/devices/{device['id']}/pairing",
        demo.post("account-invitations", participant_ids=[person["id"]])["data"][0]["url"],
        demo.post("team-invitations", email="new@example.org", role="desk", send_mail=False)["url"],
        *(f"{path}/{token}" for path in ("/password/reset", "/account/email") for token in tokens.values()),
    ]


def _add_uploads(demo, page):
    for path, sample in {
        "import": "problems.csv",
        "shifts/import": "shift-plan.csv",
        "groups/import": "acts.csv",
    }.items():
        file = {"name": sample, "mimeType": "text/csv", "buffer": (SAMPLES / sample).read_bytes()}
        yield _send(page, f"{demo.pages}/{path}", file=file).url
    levels = [("file", (each.name, each.read_bytes())) for each in sorted((SAMPLES / "levels").iterdir())]
    trial = demo.request("POST", "migrations", files=levels, data={"dry_run": "true"})
    yield f"{demo.pages}/migration/{trial['job_id']}"
