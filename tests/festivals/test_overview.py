"""What the overview says needs doing, and that each line leads to the list that it counts."""

import html
import re

import pytest
from sqlalchemy import select

from portal.core.db import work as units
from portal.core.db.database import db
from portal.core.mail.models import Mail, MailStatus
from portal.web.festivals import to_dos
from portal.webhooks.models import Endpoint, OffReason
from tests.support.allocations import Band
from tests.support.offline import row, sync
from tests.support.registration import add_form, claim, respond
from tests.support.shifts import add_shift, assign
from tests.support.team import teammate


def lines(visitor, fest, path=""):
    """The count and the address of each line, by its kind."""
    page = visitor.get(fest.pages + path).text
    links = re.findall(r'href="([^"]+)"\s+data-kind="(\w+)"\s+data-count="(\d+)"', page)
    return {kind: (int(count), html.unescape(url)) for url, kind, count in links}


def counts(visitor, fest, path=""):
    return {kind: count for kind, (count, _url) in lines(visitor, fest, path).items()}


def test_each_line_leads_to_a_list_of_as_many_as_it_counts(app, fest, organiser):
    band = Band(fest)
    band.manager(requires_approval=True).add("Cy Marsh\nDi Frost")
    for name in ("Kiosk Orchestra", "Velvet Antler", "Northern Static"):
        act = fest.group(name, "performance")
        fest.post("allocations", group_id=act["id"], entitlement_item_id=band.pass_item["id"], quantity=1)
    form = add_form(fest)
    for name in ("Ed", "Flo"):
        respond(fest, form, name)
    ada, _twin = fest.person("Ada Quill"), fest.person("Ada Quill")
    section = fest.group()
    fest.patch(f"groups/{section['id']}/claiming", needs_approval=True)
    claim(fest, add_shift(fest, "Sat 10:00", slots_total=2), ada)
    assign(fest, add_shift(fest, "Sun 10:00", slots_total=1), ada)
    for start in ("Thu 10:00", "Sun 18:00"):
        add_shift(fest, start, slots_total=1)
    sync(fest, fest.gate(band.zone), row("nobody's code"))
    with app.app_context(), units.unit_of_work():
        db.session.scalars(select(Mail).filter_by(festival_id=fest.id)).first().status = MailStatus.FAILED
    found = lines(organiser, fest)
    del found["outlook"]
    assert {kind: count for kind, (count, _url) in found.items()} == {
        "failed_mail": 1,
        "conflicts": 1,
        "unfilled_shifts": 2,
        "links_not_sent": 3,
        "no_names": 3,
        "approvals": 2,
        "applications": 2,
        "shift_requests": 1,
        "duplicates": 1,
    }
    assert list(found)[:2] == ["failed_mail", "conflicts"]
    for kind, (count, url) in found.items():
        assert f"1–{count} of {count}" in organiser.get(url).words, kind


@pytest.mark.sqlite_only
def test_link_is_sent_once_it_is_mailed_used_or_marked_and_no_longer_with_a_new_address(
    app, fest, organiser, monkeypatch
):
    def unsent():
        return counts(organiser, fest).get("links_not_sent", 0)

    band = Band(fest)
    link = band.link()
    organiser.post(f"{fest.pages}/allocations/unsent/{band.group['id']}/sent")
    assert unsent() == 0
    organiser.post(f"{fest.pages}/allocations/links/{link['id']}/rotate")
    assert unsent() == 1
    fest.request("PUT", f"groups/{band.group['id']}/contact", json={"email": "tour@example.org"})
    send = f"{fest.pages}/allocations/send"
    assert re.search(rf'value="{band.group["id"]}"\s+checked', organiser.get(send, unsent="true").text)
    organiser.post(send, {"group_ids[]": [band.group["id"]]})
    assert unsent() == 1, "With no mail server it is only kept in the log."
    monkeypatch.setattr("portal.allocations.link_mail.can_send", lambda: True)
    organiser.post(send, {"group_ids[]": [band.group["id"]]})
    assert unsent() == 0
    fest.delete(f"allocation-links/{link['id']}")
    manager = band.manager()
    assert unsent() == 1
    manager.add("Cy Marsh")
    assert unsent() == 0


@pytest.mark.sqlite_only
def test_lines_are_only_for_lists_that_the_reader_may_open_in_parts_that_are_on(app, fest, organiser, at):
    Band(fest)
    add_shift(fest, "Sat 10:00", slots_total=2)
    assert set(counts(organiser, fest)) == {"links_not_sent", "no_names", "unfilled_shifts"}
    assert set(counts(teammate(app, fest, "viewer").visitor, fest)) == {"unfilled_shifts"}
    organiser.post(f"{fest.pages}/settings/parts", {"on.volunteers": "false"})
    assert set(counts(organiser, fest)) == {"links_not_sent", "no_names"}
    at("Mon 06:00")
    assert counts(organiser, fest) == {}


@pytest.mark.sqlite_only
def test_large_festival_fetches_the_checks_that_read_everyone_afterwards(fest, site, organiser, monkeypatch):
    for _twin in range(2):
        fest.person(participant_type="guest", days=["2027-07-17"])
    assert "1 problem in the outlook for Sat 17 Jul" in organiser.get(fest.pages).words
    monkeypatch.setattr(to_dos, "_MOST_READ_AT_ONCE", 1)
    assert counts(organiser, fest) == {}
    assert f'hx-get="{fest.pages}/to-dos"' in organiser.get(fest.pages).text
    assert counts(organiser, fest, "/to-dos") == {"outlook": 1, "duplicates": 1}
    assert "Sun 18 Jul Checking…" in organiser.get(f"{fest.pages}/outlook").words


@pytest.mark.sqlite_only
def test_overdue_gear_a_lookalike_of_a_block_and_a_failed_webhook_are_named(app, fest, organiser, at, monkeypatch):
    monkeypatch.setattr(app.extensions["settings"], "webhook_allow_private", True)
    radio, ada = fest.item("Radio", "returnable", per_day=True), fest.person()
    fest.give(ada, radio)
    fest.scan(fest.dispenser(radio), ada, action="dispense")
    fest.person("Mal Rook", status="blocked", email="mal@example.org")
    fest.person("Other Name", email="mal@example.org")
    hook = fest.post("webhooks", url="http://127.0.0.1:8169/", description="Payroll", is_active=False)
    assert counts(organiser, fest) == {"like_blocked": 1}
    with app.app_context(), units.unit_of_work():
        db.session.get_one(Endpoint, hook["id"]).off_reason = next(iter(OffReason))
    at("Sat 12:00")
    found = lines(organiser, fest)
    for kind, words in {"like_blocked": "Other Name", "webhooks_off": "Payroll", "overdue_gear": "Ada Quill"}.items():
        assert words in organiser.get(found[kind][1]).words
