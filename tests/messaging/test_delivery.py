"""Mail arrives through a real SMTP server that throttles, refuses and hangs. Only the clock is not real."""

import asyncio
import re
from datetime import timedelta
from types import SimpleNamespace

import pytest
import time_machine
from sqlalchemy import func, select

from portal.core import clock
from portal.core.db import work
from portal.core.db.database import db
from portal.core.mail import delivery, queueing, smtp
from portal.core.mail.letters import Letter
from portal.core.mail.models import Mail
from portal.core.mail.queueing import Envelope
from portal.core.outbox.models import Job, JobStatus
from portal.jobs.runner import run_waiting_jobs
from tests.support.allocations import Band, Mailbox, pass_link_in
from tests.support.cast import PASSWORD
from tests.support.pages import Visitor

sqlite_only = pytest.mark.sqlite_only


class Server(Mailbox):
    def __init__(self):
        super().__init__()
        self.times, self.peers, self.for_address = [], set(), {}
        self.a_minute = self.for_sender = self.delay = None
        self.hangs_up = False

    async def handle_MAIL(self, server, session, envelope, address, options):
        envelope.mail_from = None if self.for_sender else address
        return self.for_sender or "250 OK"

    async def handle_RCPT(self, server, session, envelope, address, options):
        if self.a_minute and sum(clock.now() - at < timedelta(minutes=1) for at in self.times) >= self.a_minute:
            return "451 4.7.1 Too many messages"
        if address in self.for_address:
            return self.for_address[address]
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        answer = await super().handle_DATA(server, session, envelope)
        self.times.append(clock.now())
        self.peers.add(session.peer)
        if self.hangs_up:
            server.transport.close()
        await asyncio.sleep(self.delay or 0)
        return answer


@pytest.fixture
def box(app, fest, monkeypatch):
    with Server().open() as server:
        monkeypatch.setattr(app.extensions["settings"], "smtp_url", server.url)
        yield server


@pytest.fixture
def wait(app, fest, monkeypatch):
    """Runs the jobs of the next so many seconds, each when it is due."""
    with time_machine.travel(clock.now(), tick=False) as traveller:
        monkeypatch.setattr(delivery, "stopping", SimpleNamespace(wait=traveller.shift))

        def run(seconds=0):
            end = clock.now() + timedelta(seconds=seconds)
            waiting = select(func.min(Job.run_after)).filter_by(kind="mail", status=JobStatus.QUEUED)
            with app.app_context():
                run_waiting_jobs()
                while (due := db.session.scalar(waiting)) and due <= end:
                    traveller.move_to(max(due, clock.now()))
                    run_waiting_jobs()
            traveller.move_to(max(end, clock.now()))
            return fest.all("mails", sort="id")

        yield run


def post(fest, *addresses, sender="Testival"):
    letter = Letter("Hello", "Text", "Open", "http://localhost/", sender)
    with fest.app.app_context(), work.unit_of_work():
        queueing.post(fest.id, [Envelope(address, letter) for address in addresses])


def many(count):
    return [f"p{n}@example.org" for n in range(count)]


def states(mails):
    return [(mail["status"], mail["attempts"]) for mail in mails]


def send_pass(fest, **fields):
    person = fest.person(**{"email": "ada@exmaple.org"} | fields)
    fest.post("passes/send", participant_ids=[person["id"]])
    return person


@sqlite_only
def test_all_mails_arrive_once_through_a_server_that_takes_30_a_minute(fest, box, wait):
    box.a_minute = 30
    post(fest, *many(100))
    assert {mail["status"] for mail in wait(6 * 60)} == {"sent"}
    assert sorted(box.recipients) == sorted(many(100))


def test_setting_spreads_mail_evenly_over_one_connection(app, fest, box, wait, monkeypatch):
    monkeypatch.setattr(app.extensions["settings"], "mail_per_minute", 10)
    box.a_minute = 10
    post(fest, *many(12))
    assert states(wait()) == [("sent", 1)] * 12
    assert len(box.peers) == 1
    assert timedelta(seconds=66) <= box.times[-1] - box.times[0] <= timedelta(seconds=68)


@sqlite_only
def test_slow_pace_holds_between_jobs_and_an_accounts_mail_goes_first(app, fest, box, wait, monkeypatch):
    monkeypatch.setattr(app.extensions["settings"], "mail_per_minute", 1)
    post(fest, *many(3))
    wait()
    Visitor(app).post("/password/forgotten", email=fest.owner.email)
    wait(30)
    assert box.recipients == ["p0@example.org"]
    wait(40)
    assert box.recipients == ["p0@example.org", fest.owner.email]


def test_refusal_of_the_sender_pauses_and_charges_nobody(fest, organiser, box, wait):
    box.for_sender = "553 5.7.1 Not your address"
    post(fest, *many(3))
    assert states(wait(3600)) == [("queued", 0)] * 3
    assert "553 5.7.1 Not your address" in fest.get("mail-queue")["hindrance"]
    page = organiser.get(f"{fest.pages}/mail")
    assert ("3 mails are waiting" in page.words, "Waiting to be sent" in page.words) == (True, True)
    ada = fest.person(email="ada@example.org")
    assert "on its way" not in organiser.post(f"{fest.pages}/people/{ada['id']}/pass/send").words
    box.for_sender = None
    assert states(wait(300)) == [("sent", 1)] * 4


@sqlite_only
def test_sender_that_is_refused_only_after_the_text_fails_no_mail(fest, box, wait):
    box.refusal = "550 5.4.5 Daily user sending limit exceeded"
    post(fest, *many(3))
    assert states(wait()) == [("queued", 1), ("queued", 0), ("queued", 0)]
    box.refusal = None
    assert {mail["status"] for mail in wait(60)} == {"sent"}


@sqlite_only
def test_bad_addresses_hold_up_no_other_mail(fest, box, wait):
    box.for_address = {"sender@example.org": "550 <sender@example.org> unknown", "b@x.org": "450 4.1.2 No such domain"}
    post(fest, "sender@example.org", "b@x.org", "c@example.org")
    assert states(wait()) == [("failed", 1), ("queued", 1), ("sent", 1)]
    assert len(box.peers) == 1


@sqlite_only
def test_mail_fails_when_nothing_has_helped_for_three_days(fest, box, wait, monkeypatch):
    monkeypatch.setattr(delivery, "GIVEN_UP_AFTER", timedelta(minutes=3))
    box.for_sender = "553 No"
    post(fest, *many(2))
    assert [mail["status"] for mail in wait(600)] == ["failed", "failed"]


@sqlite_only
def test_server_has_longer_to_take_the_text_than_for_any_other_answer(fest, box, wait, monkeypatch):
    assert (smtp.REPLY_SECONDS, smtp.AFTER_THE_TEXT_SECONDS) == (300, 600)
    monkeypatch.setattr(smtp, "REPLY_SECONDS", 1)
    box.delay = 1.3
    post(fest, "ada@example.org")
    assert (states(wait(600)), len(box.messages)) == ([("sent", 1)], 1)


@sqlite_only
@pytest.mark.parametrize("fault", [{"hangs_up": True}, {"delay": 5}])
def test_mail_that_may_have_arrived_is_repeated_once_under_the_same_id(fest, box, wait, monkeypatch, fault):
    monkeypatch.setattr(smtp, "AFTER_THE_TEXT_SECONDS", 0.3)
    vars(box).update(fault)
    post(fest, "ada@example.org")
    [mail] = wait(3600)
    assert (mail["status"], "may have arrived" in mail["error"]) == ("failed", True)
    assert [each["Message-ID"] for each in box.messages] == [box.messages[0]["Message-ID"]] * 2


@sqlite_only
def test_mail_whose_job_has_died_is_still_sent(app, fest, box, wait):
    post(fest, "ada@example.org")
    with app.app_context():
        with work.unit_of_work():
            for job in db.session.scalars(select(Job).filter_by(kind="mail", status=JobStatus.QUEUED)):
                job.status = JobStatus.FAILED
        delivery.wake_if_stranded()
    assert states(wait()) == [("sent", 1)]


@sqlite_only
def test_international_domain_keeps_its_letters(fest, box, wait):
    post(fest, "anna@straße.example")
    wait()
    assert box.recipients == ["anna@xn--strae-oqa.example"]


@sqlite_only
@pytest.mark.parametrize("start", ['The "Great"', "Größtes"])
def test_long_sender_name_with_commas_is_one_address(fest, box, wait, start):
    name = f"{start} Festival of Music, Theatre, Dance and All the Other Arts by the Lake, Summer Edition 2027"
    post(fest, "ada@example.org", sender=name)
    wait()
    [sender] = box.messages[0]["From"].addresses
    assert (sender.display_name.replace(" ", ""), sender.addr_spec) == (name.replace(" ", ""), "stagedoor@localhost")


def test_resend_goes_to_todays_address_with_todays_link(fest, organiser, box, wait):
    ada = send_pass(fest)
    [first] = wait()
    fest.patch(f"participants/{ada['id']}", email="ada@example.org")
    organiser.post(f"{fest.pages}/people/{ada['id']}/pass/rotate")
    assert "on its way to ada@example.org" in organiser.post(f"{fest.pages}/mail/{first['id']}/resend").words
    assert [mail["recipient"] for mail in wait()] == box.recipients == ["ada@exmaple.org", "ada@example.org"]
    assert "Ada Quill" in organiser.get(pass_link_in(box.messages[1].get_body("plain").get_content())).words


@sqlite_only
def test_resent_link_goes_to_todays_contact_unless_it_has_ended(fest, organiser, box, wait):
    band = Band(fest)
    organiser.post(band.page, name="Tam", email="tam@exmaple.org")
    organiser.post(f"{fest.pages}/allocations/send", {"group_ids[]": [band.group["id"]]})
    [mail] = wait()
    organiser.post(band.page, name="Tam", email="tam@example.org")
    assert fest.post(f"mails/{mail['id']}/resend")["recipient"] == "tam@example.org"
    fest.delete(f"allocation-links/{fest.all('allocation-links')[0]['id']}")
    assert fest.post(f"mails/{mail['id']}/resend", 409)["code"] == "link_ended"


@sqlite_only
def test_resent_invitation_to_an_account_is_for_todays_address(app, fest, box, wait):
    ada = fest.person(email="ada@exmaple.org")
    fest.post("account-invitations", participant_ids=[ada["id"]])
    [mail] = wait()
    fest.patch(f"participants/{ada['id']}", email="ada@example.org")
    fest.post(f"mails/{mail['id']}/resend")
    wait()
    old, new = (re.search(r"http\S+", each.get_body("plain").get_content())[0] for each in box.messages)
    assert "ada@example.org" in Visitor(app).get(new).words
    Visitor(app).get(old, 404)


def test_all_failed_mail_is_resent_but_not_to_the_blocked_or_twice(fest, organiser, box, wait):
    box.refusal = "554 No"
    ada, bo, cy = (send_pass(fest, name=name, email=f"{name}@exmaple.org") for name in ("ada", "bo", "cy"))
    assert {mail["status"] for mail in wait()} == {"failed"}
    box.refusal = None
    fest.patch(f"participants/{ada['id']}", email="ada@example.org")
    fest.patch(f"participants/{bo['id']}", status="blocked")
    fest.post("passes/send", participant_ids=[cy["id"]])
    assert "Resend all failed" in organiser.get(f"{fest.pages}/mail").words
    words = organiser.post(f"{fest.pages}/mail/resend-failed").words
    assert ("1 mail is on its way" in words, "2 mails are left out" in words) == (True, True)
    wait()
    assert sorted(box.recipients) == ["ada@example.org", "cy@exmaple.org"]
    assert fest.post("mails/resend-failed") == {"resent": 0, "left_out": 2}


@sqlite_only
@pytest.mark.parametrize("state", ["blocked", "cancelled"])
def test_pass_of_someone_who_may_not_come_is_not_said_to_be_sent(app, fest, organiser, box, wait, state):
    band = fest.group()
    ada, link = (
        fest.person(email="a@example.org", group_ids=[band["id"]]),
        fest.post("allocation-links", group_id=band["id"]),
    )
    pass_url = fest.get(f"participants/{ada['id']}/pass-link")["url"]
    fest.post(f"participants/{ada['id']}/{'block' if state == 'blocked' else 'cancel'}")
    assert f"is {state}, so no pass was sent" in organiser.post(f"{fest.pages}/people/{ada['id']}/pass/send").words
    answer = Visitor(app).client.post(f"{link['url']}/people/{ada['id']}/send")
    assert (answer.status_code in (404, 409), state in answer.text, wait()) == (True, False, [])
    Visitor(app).get(pass_url, 200 if state == "blocked" else 404)


@sqlite_only
def test_refused_invitation_to_the_team_shows_as_failed(fest, organiser, box, wait):
    box.refusal = "550 No such person"
    fest.post("team-invitations", email="hal@example.org", role="viewer")
    wait()
    assert "Failed The mail server said: 550 No such person" in organiser.get(f"{fest.pages}/team").words
    assert [each["mail_status"] for each in fest.all("team-invitations")] == ["failed"]


@sqlite_only
def test_revoked_invitation_that_still_waits_is_not_sent(fest, box, wait):
    fest.delete(f"team-invitations/{fest.post('team-invitations', email='hal@example.org', role='viewer')['id']}")
    wait()
    assert box.recipients == []


def test_account_page_shows_its_mail_until_that_is_pruned(app, fest, organiser, box, wait):
    box.refusal = "550 No such person"
    organiser.post("/account/email", email="mine@exmaple.org", current_password=PASSWORD)
    post(fest, "ada@example.org")
    wait()
    assert re.search("mine@exmaple.org .* Failed .* 550 No such person", organiser.get("/account").words)
    with time_machine.travel(clock.now() + timedelta(days=31)), app.app_context():
        delivery.remove_old_account_mail()
        assert db.session.scalars(select(Mail).filter_by(recipient="mine@exmaple.org")).all() == []
    assert len(fest.all("mails")) == 1
