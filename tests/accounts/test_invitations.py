import html
import re
import secrets
from datetime import timedelta

import pytest
import time_machine

from portal.accounts.users import DEMO_EMAIL
from portal.core import clock
from portal.jobs.runner import run_waiting_jobs
from tests.support.allocations import Mailbox
from tests.support.cast import PASSWORD
from tests.support.pages import Visitor
from tests.support.team import join, teammate


@pytest.fixture
def email():
    return f"new-{secrets.token_hex(5)}@example.org"


def link_on(page):
    return html.unescape(re.search(r'value="(http[^"]+/join/[^"]+)"', page.text)[1])


def test_link_makes_an_account_with_the_role_and_works_once(app, fest, organiser, email):
    bar, visitor = fest.group(), Visitor(app)
    chosen = {"email": email.upper(), "role": "section_lead", "section_ids[]": bar["id"]}
    url = link_on(organiser.post(f"{fest.pages}/team/invite", chosen))
    assert "Team lead" in visitor.get(url).words
    visitor.post(url, password="short", expect=422)
    assert visitor.post(url, password=PASSWORD).url.path == f"{fest.pages}/shifts"
    assert [(each["email"], each["section_ids"]) for each in fest.all("team")] == [(email, [bar["id"]])]
    assert fest.all("team-invitations") == []
    Visitor(app).post(url, password="another password", expect=404)


def test_link_ends_when_it_expires_is_revoked_or_is_replaced(app, fest, organiser, email):
    visitor = Visitor(app)
    first, second = (fest.post("team-invitations", email=email, role="viewer") for _ in range(2))
    third = link_on(organiser.post(f"{fest.pages}/team/invitations/{second['id']}/renew"))
    visitor.get(first["url"], 404)
    visitor.get(second["url"], 404)
    with time_machine.travel(clock.now() + timedelta(days=7), tick=False):
        visitor.get(third, 404)
        assert "Expired" in organiser.get(f"{fest.pages}/team").words
    visitor.get(third)
    [listed] = fest.all("team-invitations")
    assert "url" not in listed
    fest.delete(f"team-invitations/{listed['id']}")
    visitor.get(third, 404)


def test_copied_link_does_nothing_to_an_account_that_exists(app, fest, organiser, outsider):
    url = fest.post("team-invitations", email=outsider.email, role="manager")["url"]
    for holder in (organiser, Visitor(app)):
        assert "password is wrong" in holder.post(url, expect=422, password="taken over now").words
    assert fest.all("team") == []
    Visitor(app).post("/login", email=outsider.email, password="taken over now", expect=422)
    theirs = Visitor(app).sign_in(outsider)
    theirs.get(fest.pages, 404)  # The address alone gives nothing.
    assert theirs.post(url).url.path == fest.pages


def test_invitation_ends_with_the_inviters_right_to_make_it(app, fest, owner, email):
    manager, other_owner = teammate(app, fest, "manager"), teammate(app, fest, "owner")
    kept = manager.fest.post("team-invitations", email=email, role="manager")
    too_high = other_owner.post("team-invitations", email=email, role="owner")
    still_good = other_owner.post("team-invitations", email=f"b{email}", role="admin")
    fest.request("PUT", f"team/{manager.id}", json={"role": "desk"})
    owner.patch(f"team/{other_owner.id}", role="admin")
    for invitation, status in ((kept, 404), (too_high, 404), (still_good, 200)):
        Visitor(app).get(invitation["url"], status)
    owner.delete(f"team/{other_owner.id}")
    Visitor(app).get(still_good["url"], 404)


def test_older_link_neither_lowers_a_role_nor_brings_back_someone_removed(app, fest, owner, email):
    other = owner.festival()
    as_admin = owner.post("team-invitations", email=email, role="admin")
    as_scanner, spare = (each.post("team-invitations", email=email, role="scanner") for each in (fest, other))
    join(app, as_admin)
    join(app, as_scanner)
    [joined] = [each for each in owner.all("team") if each["email"] == email]
    assert (joined["role"], joined["festivals"]) == ("admin", [])
    owner.delete(f"team/{joined['id']}")
    Visitor(app).get(spare["url"], 404)


def test_refusals_name_the_field(app, fest, owner):
    desk = teammate(app, fest, "desk")
    for address, status in ((owner.email, 409), (desk.email.upper(), 409), ("nonsense", 422), (DEMO_EMAIL, 422)):
        assert list(fest.post("team-invitations", status, email=address, role="viewer")["errors"]) == ["email"]


def test_mail_carries_the_link_and_stays_out_of_the_festivals_log(app, fest, email, monkeypatch):
    with Mailbox().open() as mailbox:
        monkeypatch.setattr(app.extensions["settings"], "smtp_url", mailbox.url)
        assert not fest.post("team-invitations", email=f"b{email}", role="desk", send_mail=False)["mailed"]
        invitation = fest.post("team-invitations", email=email, role="desk")
        with app.app_context():
            run_waiting_jobs()
    [message] = [each for each in mailbox.messages if email in each["To"]]
    assert (invitation["mailed"], message["Subject"]) == (True, "Join the team of Testival")
    assert invitation["url"] in message.get_body(["plain"]).get_content()
    assert fest.all("mails") == []
