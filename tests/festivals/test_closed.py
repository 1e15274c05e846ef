"""A closed festival is read-only through every door."""

import re

import pytest
from sqlalchemy import select

from portal.core.db import work
from portal.core.db.database import Model, db
from portal.core.outbox.models import Lane
from portal.core.outbox.sending import enqueue
from portal.core.problems import Problem
from portal.festivals.read_only import is_allowed_when_closed
from portal.zones.models import Zone
from tests.support import offline
from tests.support.allocations import Band
from tests.support.messages import send
from tests.support.pages import Visitor
from tests.support.registration import add_form, letters_to, respond, volunteer
from tests.support.shifts import add_shift

STILL_ALLOWED = {
    *(f"{page}.{action}" for page in ("scan", "device_scan", "link_scan") for action in ("result", "sync")),
    *("api_scans.scan", "api_offline", "conflicts"),
    *("exports.selected", "reports.paper", "api_reports.print_paper_list", "desk.find", "search.index"),
    *("api_explanations.simulate_scan", "api_rules.preview_rule"),
    *("form_invitations.remove_member", "api_forms.delete_member"),
    *("devices.revoke", "api_devices.delete_devices", "webhooks.delete", "api_webhooks.delete_webhooks"),
    *("allocation_group.revoke_link", "api_allocations.delete_allocation_links"),
    *("passes.rotate", "api_new_pass_link.rotate_pass_link", "api_checkpoints.rotate_checkpoint_link"),
    *("catering.end_link", "api_catering.delete_catering_link"),
    *("tailoring.choose_columns", "apple_wallet.register", "apple_wallet.unregister", "wallets.retry"),
    *("messages.pause", "messages.cancel", "messages.end", "message_links.unsubscribe", "twilio.status"),
    *("api_messages.pause_message", "api_messages.cancel_message", "api_messages.end_emergency"),
    *("settings.delete", "api_festivals.delete_festival"),
}
ALWAYS_PERMITTED = ("manage_team", "manage_tokens", "erase_people")
# Blueprints of public routes that concern an account or the server, and no festival.
NO_FESTIVAL = {"account", "accounts", "joining", "languages", "passwords", "second_factor", "apple_wallet"}


def close(fest):
    fest.post("close", confirm="Testival")


def secret_of(url):
    return url.partition("?")[0].rstrip("/").rpartition("/")[2]


def festivals_rows(app, fest):
    tables = [table for table in Model.metadata.tables.values() if "festival_id" in table.c]
    with app.app_context():
        return {table.name: db.session.execute(select(table).filter_by(festival_id=fest.id)).all() for table in tables}


def test_every_writing_route_is_refused_unless_it_is_listed(app, fest, organiser):
    ada, form, shift = volunteer(fest), add_form(fest), add_shift(fest)
    respond(fest, form, "Bo")
    gate = fest.post("checkpoints", name="Door", checkpoint_type="scanner", is_public=True)
    paired, unpaired = (fest.post("devices", name=name, checkpoint_ids=[gate["id"]]) for name in "AB")
    organiser.post("/pair", code=paired["pairing_code"])
    fest.post("self-check-in-policies", scope_type="festival", mode="authenticated")
    [invitation] = fest.post("account-invitations", participant_ids=[ada["id"]])["data"]
    send(fest, ada)
    tokens = {
        "message_links": letters_to(app, fest, ada["email"])[-1].unsubscribe_url.split("/")[-2],
        "roster": secret_of(Band(fest).link()["url"]),
        "application": secret_of(letters_to(app, fest, "bo@example.org")[0].url),
        "link_scan": secret_of(gate["public_url"]),
        "volunteer_accounts": secret_of(invitation["url"]),
    }
    values = {"festival_id": fest.id, "checkpoint_id": gate["id"], "id": shift["id"]}
    values |= {"slug": secret_of(form["url"]), "key": ada["page"].split("/")[2]}
    close(fest)
    before, csrf_token, refused = festivals_rows(app, fest), organiser.csrf_token(), 0
    for rule in app.url_map.iter_rules():
        blueprint = rule.endpoint.partition(".")[0]
        permission = getattr(app.view_functions[rule.endpoint], "permission", None)
        if STILL_ALLOWED & {rule.endpoint, blueprint} or permission in ALWAYS_PERMITTED or blueprint in NO_FESTIVAL:
            continue
        if permission != "public" and "festival_id" not in rule.arguments:
            continue
        known = values | {"token": values["key"] if rule.rule.startswith("/pass/") else tokens.get(blueprint)}
        url = re.sub(r"<(?:[^:>]+:)?(\w+)>", lambda name, known=known: str(known.get(name[1], 1)), rule.rule)
        for method in rule.methods - {"GET", "HEAD", "OPTIONS"}:
            if url.startswith("/api/"):
                response = fest.client.request(method, url, json={"shift_id": shift["id"]})
            else:
                data = {"csrf_token": csrf_token, "code": unpaired["pairing_code"]}
                response = organiser.client.request(method, url, data=data, headers={"HX-Request": "true"})
            assert (response.status_code, "is closed" in response.text) == (409, True), (rule.endpoint, response.text)
            refused += 1
    assert refused > 250
    assert festivals_rows(app, fest) == before


def test_exactly_the_listed_routes_are_marked_as_allowed(app):
    writing = {rule.endpoint for rule in app.url_map.iter_rules() if rule.methods - {"GET", "HEAD", "OPTIONS"}}
    with app.app_context():
        marked = set(filter(is_allowed_when_closed, writing))
    assert marked == {endpoint for endpoint in writing if STILL_ALLOWED & {endpoint, endpoint.partition(".")[0]}}


def test_route_that_never_names_its_festival_still_cannot_write(app, fest):
    zone = fest.zone()
    close(fest)
    with app.test_request_context("/new", method="POST"), pytest.raises(Problem, match="closed"), work.unit_of_work():
        db.session.get(Zone, zone["id"]).name = "Changed"


def test_reading_reports_exports_and_revoking_go_on(app, fest, organiser):
    ada, band = fest.person(), Band(fest)
    manager, form = band.manager(), add_form(fest)
    device = fest.post("devices", name="Phone", checkpoint_ids=[fest.gate(band.zone)["id"]])
    close(fest)
    assert "Ada Quill" in organiser.get(f"{fest.pages}/people/{ada['id']}").words
    assert "Ada Quill" in fest.get("exports/participants.csv").text
    assert "This festival is closed" in manager.get().words
    assert "This festival is closed" in organiser.get(f"{fest.pages}/people").words
    assert "Add people" not in manager.get().words
    assert "This form is not open" in Visitor(app).client.get(form["url"]).text
    fest.delete(f"devices/{device['id']}")
    fest.delete(f"allocation-links/{manager.link['id']}")
    fest.delete("")


def test_live_scan_is_refused_and_a_late_sync_is_booked(fest, organiser, at):
    lunch, ada, bo = fest.item(), fest.person(), fest.person("Bo")
    counter = fest.dispenser(lunch)
    fest.rule(lunch, quantity=2)
    earlier, first = offline.bundle(fest, counter), fest.scan(counter, ada, nonce="before")
    close(fest)
    at("Fri 13:00")
    answer = fest.scan(counter, ada)
    assert (answer["reason"], answer["message"]) == ("scanning_disabled", "The festival is closed")
    assert fest.scan(counter, ada, nonce="before") == first
    assert "verdict-red" in organiser.post(f"{fest.pages}/scan/{counter['id']}", identifier=ada["code"]).text
    assert offline.bundle(fest, counter, earlier)["post"]["scanning_enabled"] is False
    results = offline.sync(fest, counter, offline.row(ada, "Fri 11:00"), offline.row(bo, "Fri 12:30"))
    assert offline.statuses(results) == ["recorded", "conflict"]
    used = [len(fest.get(f"entitlements/{fest.held(each)[0]['id']}")["transactions"]) for each in (ada, bo)]
    assert used == [2, 1]


def test_main_pages_stop_offering_changes(fest, organiser):
    ada, zone = fest.person(), fest.zone()
    fest.gate(zone)
    fest.give(ada, fest.item("T-shirt", item_type="one_time"))
    offers = [
        ("people", "Add a person"),
        ("people", "Add to a group"),
        (f"people/{ada['id']}", "Print badge"),
        (f"people/{ada['id']}", "Attach a wristband"),
        (f"desk/{ada['id']}", "Hand over"),
        (f"desk/{ada['id']}", "Print badge"),
        ("checkpoints", "Stop all"),
        ("items", "Add an item"),
        (f"zones/{zone['id']}/edit", "Save"),
        (f"zones/{zone['id']}/edit", "Delete"),
    ]

    def offered():
        return [words in organiser.get(f"{fest.pages}/{page}").words for page, words in offers]

    assert all(offered())
    close(fest)
    assert not any(offered())


def test_pages_keep_offering_what_still_works(fest, organiser):
    ada = fest.person()
    fest.post("devices", name="Phone", checkpoint_ids=[fest.gate(fest.zone())["id"]])
    close(fest)
    for page, action in {
        "people": "/exports/",
        f"people/{ada['id']}": "/erase",
        "devices": "/revoke",
        "settings": "Delete festival",
        "team": "/logout",
    }.items():
        assert action in organiser.get(f"{fest.pages}/{page}").text, page


def test_queued_import_ends_without_writing(fest):
    started = fest.upload("Name\nAda Quill\n")
    close(fest)
    assert "closed" in fest.finish(started, "failed")["error"]
    assert fest.all("participants") == []


def test_job_that_is_queued_after_closing_fails(app, fest):
    close(fest)
    with app.app_context(), work.unit_of_work():
        job_id = enqueue("evaluation", fest.id, {}, Lane.LONG).id
    assert "closed" in fest.finish({"job_id": job_id}, "failed")["error"]
