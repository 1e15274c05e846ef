"""A made-up festival with something in every table, entered through the API and the pages."""

import hashlib

import httpx

from portal.accounts.security.models import FactorRequirement
from portal.core.db import work
from portal.core.db.database import db
from portal.festivals.models import Organisation
from portal.jobs.runner import run_waiting_jobs
from tests.releases.filling_the_plans import add_plans
from tests.support import badges, offline, pdfs
from tests.support.accounts import Browser, Post
from tests.support.allocations import Band
from tests.support.cast import PASSWORD, SAMPLES, new_owner
from tests.support.pages import Visitor
from tests.support.portraits import give_photo
from tests.support.registration import GATE, add_form, respond, volunteer
from tests.support.shifts import add_shift, assign, hours, times
from tests.support.webhooks import Receiver, send_due


def fill(app, owner):
    """Returns what a later release is checked against."""
    fest = owner.festival(name="Kept Festival (made up)")
    _add_people(fest)
    record = _add_show_day(app, fest)
    for add in (_add_bands, _add_registration, _add_volunteers, _add_desk, add_plans, _add_integrations):
        add(app, fest)
    with Post(app).open() as post:
        app.extensions["settings"].smtp_url = post.url
        record |= _add_team(app, fest, post)
        post.to(None)  # So that no mail is left waiting.
    with app.app_context():
        run_waiting_jobs()
    return record | {"festival_id": fest.id, "people": fest.get("participants")["meta"]["total"]}


def _add_people(fest):
    names = [f"{given} {family}" for given in ("Åse", "Jörg", "Noor", "Mei", "Zoë") for family in ("Fen", "Moor", "Öz")]
    rows = [f"{name},person{number}@example.org,Gate,Vegan" for number, name in enumerate(names)]
    fest.import_list("\n".join(["Who,Email,Section,Diet", *rows]), mapping='{"Who": "name"}')
    levels = [("file", (path.name, path.read_bytes())) for path in sorted((SAMPLES / "levels").iterdir())]
    fest.finish(fest.request("POST", "migrations", files=levels))
    fest.delete(f"participants/{fest.person('Gone Again')['id']}")
    fest.delete(f"groups/{fest.group('Gone too')['id']}")


def _add_show_day(app, fest):
    inner, outer = fest.zone("Pit", capacity=50), fest.zone("Field")
    fest.patch(f"zones/{inner['id']}", parent_zone_id=outer["id"])  # A row that refers to a later one.
    food = fest.post("entitlement-categories", name="Food")
    lunch = fest.item(per_day=True, total_inventory=500, price=7.5, entitlement_category_id=food["id"])
    noon = fest.schedule(valid_time_from="11:00", valid_time_to="14:00")
    fest.rule(lunch, "all_participants", quantity=3, entitlement_schedule_id=noon["id"])
    fest.rule(fest.pass_for(inner, "Pit pass"), "all_participants")
    fest.rule(fest.item("Drink"), hours(4))
    ida, max_ = fest.person("Ida Wren", email="ida@example.org"), fest.person("Max Holt")
    radio = fest.item("Radio", "returnable", total_inventory=5)
    fest.give(ida, radio)
    gate, catering = fest.gate(inner), fest.dispenser(lunch)
    for checkpoint, who in ((gate, max_), (gate, "NOBODY'S"), (catering, ida)):
        fest.scan(checkpoint, who)
    fest.scan(fest.dispenser(radio, name="Store"), ida, action="dispense", notes="No. 4")
    fest.post(f"scans/{fest.scan(catering, ida)['scan_id']}/undo")
    fest.post(f"zones/{inner['id']}/occupancy", count=0)
    fest.scan(gate, ida)
    offline.sync(fest, catering, *(offline.row(max_, "Fri 11:30") for _ in range(4)))
    fest.post(f"credentials/{max_['credentials'][0]['id']}/replace", reason="lost")

    phone = Visitor(app)
    phone.post("/pair", code=fest.post("devices", name="Phone", checkpoint_ids=[catering["id"]])["pairing_code"])
    give_photo(app, fest, ida)
    logo = badges.send(fest, "badge-images", badges.image())
    badges.template(fest, badges.box("qr", 5, 5, 40, 40), badges.box("logo", 48, 5, 20, 20, image_id=logo["id"]))
    [code] = pdfs.codes_in(*pdfs.pictures(pdfs.printed(fest, participant_ids=[ida["id"]])[0], 200))
    photo = fest.get(f"participants/{ida['id']}/photo").content
    return {
        "person": {"id": ida["id"], "name": ida["name"], "photo_sha256": hashlib.sha256(photo).hexdigest()},
        "printed_code": code,
        "lost_code": max_["code"],
        "pass_link": fest.get(f"participants/{ida['id']}/pass-link")["url"],
        "dispenser_id": catering["id"],
        "lunches_left": 2,
        "device_cookie": phone.client.cookies["stagedoor_device"],
    }


def _add_bands(app, fest):
    band = Band(fest)
    fest.request("PUT", f"groups/{band.group['id']}/contact", json={"name": "Tour manager", "email": "tm@example.org"})
    band.manager().add("Lou Reedbed\nMax Holt", band.passes, band.dinners)
    fest.post("duplicates/dismiss", **fest.all("duplicates")[0])
    Band(fest, "The Tides").manager(requires_approval=True).add("Wanda Waits")


def _add_registration(app, fest):
    asked = [{"label": "Where", "field_type": "sections"}, {"label": "When", "field_type": "availability"}]
    form, saturday = add_form(fest, *asked, auto_accept=True), "2027-07-17T04:00:00Z/2027-07-18T04:00:00Z"
    respond(fest, form, "Ana", answers={"where": ["Gate"], "when": [saturday]})
    fest.post("form-tiers", form_id=form["id"], name="Early", places=10)
    fest.post(f"forms/{form['id']}/invitations", email="invited@example.org")
    fest.post("members", email="member@example.org")
    exit_ = {"label": "Exit", "field_type": "radio", "options": ["Left", "Up"], "correct": ["Left"]}
    quiz = fest.post("questionnaires", form_id=form["id"], name="Safety", questions=[exit_])
    fest.post(f"questionnaires/{quiz['id']}/submissions", email="invited@example.org", answers={"exit": "Left"})


def _add_volunteers(app, fest):
    phone, bar = Visitor(app), fest.group("Taps")
    eve, fay, gil = (volunteer(fest, name) for name in ("Eve", "Fay", "Gil"))
    fest.patch(f"groups/{bar['id']}/claiming", needs_approval=True)
    fest.post("time-slots", name="Day", **times("Fri 10:00", 4))
    place = fest.post("locations", name="Main bar", **GATE)
    now, later, last = (
        add_shift(fest, start, section_id=bar["id"], location_id=place["id"], slots_total=1)
        for start in ("Fri 12:10", "Sat 20:00", "Sun 20:00")
    )
    for shift in (now, later, last):
        assign(fest, shift, eve)
    phone.post(f"{fay['page']}/{later['id']}/wait")
    phone.post(f"{eve['page']}/{later['id']}/swap", asked=gil["email"])
    phone.post(f"{eve['page']}/{last['id']}/absence", reason="sick", note="Fever")
    fest.post("self-check-in-policies", scope_type="festival", mode="public_with_code")
    fest.post("self-check-in-overrides", participant_id=gil["id"], access="deny", scope_type="festival")
    phone.post(f"/check-in/{now['id']}", GATE, identifier=eve["code"], check_in_code=now["check_in_code"])
    accepted, _open = fest.post("account-invitations", participant_ids=[fay["id"], gil["id"]])["data"]
    phone.post(accepted["url"], password="long enough")


def _add_desk(app, fest):
    kim, twin, mal, off = (fest.person(name) for name in ("Kim Larch", "Kim Lrach", "Mal Rook", "Uma Away"))
    fest.post(f"participants/{kim['id']}/merge", duplicate_id=twin["id"])
    fest.post(f"participants/{mal['id']}/block", reason="Made up", instruction="Call the office")
    fest.post(f"participants/{off['id']}/cancel", reason="Ill")
    fest.post(f"participants/{kim['id']}/check-in")
    torch = fest.item("Torch", "returnable", deposit=20)
    fest.post(f"entitlement-items/{torch['id']}/units", number="T-1")
    fest.give(kim, torch)
    fest.scan(fest.dispenser(torch, name="Torches"), kim, action="dispense", unit="T-1")
    refused = fest.scan(fest.gate(fest.zone("Vault", restricted=True), name="Vault door"), kim)
    fest.post(f"scans/{refused['scan_id']}/override", reason="With the owner")


def _add_integrations(app, fest):
    fest.patch("mail-look", colour="#0b7285")
    fest.get("exports/participants.csv")
    with Receiver() as receiver:
        hook = fest.post("webhooks", url=receiver.url, events=["participant.created"])
        fest.request("POST", "participants", json={"name": "Hal Once"}, headers={"Idempotency-Key": "kept"})
        send_due(fest, hook)
    fest.patch(f"webhooks/{hook['id']}", is_active=False)  # Whoever restores this must send nothing to that port.


def _add_team(app, fest, post):
    lead, section = Browser(app, "127.0.0.1"), fest.all("groups", kind="section")[0]
    fest.post("team-invitations", email="viewer@example.org", role="viewer")
    invitation = fest.post(
        "team-invitations", email="lead@example.org", role="section_lead", section_ids=[section["id"]]
    )
    lead.post(invitation["url"], password=PASSWORD)
    lead.post("/account/second-factor/mail/send")
    lead.post("/language", language="nl")
    Visitor(app).post("/password/forgotten", email="lead@example.org")

    careful = new_owner(app, httpx.Client())
    authenticator, laptop = Browser(app, "127.0.0.1").sign_in(careful).enrol_app(), Browser(app, "127.0.0.1")
    laptop.log_in(careful.email)
    laptop.give(authenticator.backups[0], trust="true")
    with app.app_context(), work.unit_of_work():
        newest = db.session.query(Organisation).order_by(Organisation.id.desc()).first()
        db.session.add(FactorRequirement(organisation_id=newest.id))
    return {"second_factor": {"email": careful.email, "codes": [authenticator.code(1), authenticator.backups[1]]}}
