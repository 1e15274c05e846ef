"""What a made-up festival holds from the months before it opens: fields, days, requirements, messages and wallets."""

import tempfile
from pathlib import Path

from tests.support import briefings, messages, push, requirements
from tests.support.pages import Visitor
from tests.support.people import pass_url
from tests.support.registration import add_form, letters_to
from tests.support.shifts import add_shift, assign
from tests.support.wallets import IPhone, write_keys


def add_plans(app, fest):
    """Uses people and a zone of its own, so that the show day's scans decide as they did."""
    crew = fest.post("groups", name="Riggers", kind="section", days=["2027-07-15", "2027-07-16"])
    supplier = fest.post("groups", name="Supplier", kind="crowd_type", base_type="crew")
    fest.post("participant-fields", label="Shirt", field_type="choice", options=["S", "M"])
    details = {"group_ids": [crew["id"]], "crowd_type_id": supplier["id"], "fields": {"Shirt": "M"}}
    nia = fest.person("Nia Rope", email="nia@example.org", days=["2027-07-16"], **details)
    page = pass_url(fest, nia)
    fest.post("sub-events", name="Build", days=["2027-07-15"], section_ids=[crew["id"]])
    _add_lists(app, fest)
    _add_requirements(app, fest, nia)
    _add_messages(app, fest, nia, page)
    _add_wallets(app, page)
    fest.patch("", settings={"shift_notices": True})
    assign(fest, add_shift(fest, "Sat 10:00", section_id=crew["id"]), nia)


def _add_lists(app, fest):
    organiser = Visitor(app).sign_in(fest.owner)
    fest.post("participant-views", name="Medium shirts", filters={"field": ["Shirt:M"]})
    organiser.post(f"{fest.pages}/people/columns", {"columns[]": ["person.email"]})
    form = add_form(fest, {"key": "travel", "label": "How do you travel?"}, name="Riggers' form")
    organiser.post(f"{fest.pages}/forms/{form['id']}/questions/travel/keep")
    fest.patch("catering-settings", diet_field="Diet")
    fest.post("catering-orders", day="2027-07-17")
    fest.post("catering-link")


def _add_requirements(app, fest, nia):
    licence = requirements.require(fest, fest.zone("Roof"), name="Licence", kind="document")
    requirements.send_document(Visitor(app), fest, licence, nia)
    requirements.complete(fest, requirements.require(fest, fest.zone("Tower")), nia)


def _add_messages(app, fest, nia, page):
    phone = Visitor(app)
    briefings.add_file(fest, f"info-blocks/{briefings.add_information(fest)['id']}")
    briefings.start(fest, briefings.add_briefing(fest, audience={"participant_ids": [nia["id"]]}))
    with push.PushService() as service:
        app.extensions["settings"].push_hosts = service.host
        service.subscribe(phone, page)
        sent = messages.send(fest, nia, channels=["email", "push"], operational=False)
    phone.post(f"{page}/{sent}/reply", text="Thanks")
    phone.client.post(letters_to(app, fest, nia["email"])[-1].unsubscribe_url, data={"List-Unsubscribe": "One-Click"})


def _add_wallets(app, page):
    """Only Apple's, which asks no service. The keys are made up, and are not kept."""
    settings, client = app.extensions["settings"], Visitor(app).client
    with tempfile.TemporaryDirectory() as folder:
        keys = write_keys(Path(folder), "https://127.0.0.1:1", "http://127.0.0.1:1")
        own = {name: keys[name] for name in keys if name.startswith("apple")}
        before = {name: getattr(settings, name) for name in own}
        vars(settings).update(own)
        IPhone(client, client.get(f"{page}/wallet/apple.pkpass"), Path(folder)).register()
        vars(settings).update(before)
