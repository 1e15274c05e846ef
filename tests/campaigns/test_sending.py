"""Whom a message goes to, and sending it through a real SMTP server."""

import re
from urllib.parse import urlsplit

import pytest
from sqlalchemy import update

from portal.campaigns import phones, sending, writing
from portal.core.db import work
from portal.core.db.database import db
from portal.core.mail import delivery
from portal.core.outbox.models import Job, JobStatus
from tests.support.messages import draft, receipts, send, work_off
from tests.support.pages import Visitor
from tests.support.people import pass_url
from tests.support.shifts import add_shift, assign
from tests.support.team import teammate

sqlite_only = pytest.mark.sqlite_only
PDF = b"%PDF-1.4\n%%EOF\n"


class Crash(BaseException):
    """Ends a job as a killed worker would, with nothing noted."""


def restart(fest):
    with fest.app.app_context(), work.unit_of_work():
        db.session.execute(update(Job).filter_by(status=JobStatus.RUNNING).values(status=JobStatus.QUEUED))
    work_off(fest)


def add_many(fest, count):
    fest.import_list("Name,Email\n" + "".join(f"Person {n},p{n}@example.org\n" for n in range(count)))
    return sorted(f"p{n}@example.org" for n in range(count))


def test_each_gets_their_own_mail_and_the_counts_say_so(fest, crew, box):
    _bar, ada, *_ = crew
    path = f"messages/{draft(fest, subject='Hi {first_name}', body='**Go** in, {name}. {pass_link}')['id']}"
    assert (fest.get(path)["status"], box.recipients) == ("draft", [])
    reach = fest.get(f"{path}/reach")
    assert (reach["recipients"], reach["channels"], reach["without_address"][0]["name"]) == (3, {"email": 2}, "Cy Holm")
    fest.finish(fest.post(f"{path}/send"))
    assert box.messages[0]["Subject"] == "Hi Ada Quill"
    assert f"Go in, Ada Quill. {pass_url(fest, ada)}" in box.texts()["ada@example.org"]
    assert "<strong>Go</strong>" in box.messages[0].get_body("html").get_content()
    assert receipts(fest, path) == {"Ada Quill": "sent", "Bo Berg": "sent", "Cy Holm": "no_address"}
    assert list(receipts(fest, path, status="no_address")) == ["Cy Holm"]
    message = fest.get(path)
    assert (message["status"], message["counts"]["sent"], message["counts"]["no_address"]) == ("sent", 2, 1)


def test_audiences(fest, crew, site, at):
    bar, ada, bo, cy = crew
    shift, tent = add_shift(fest, "Sat 10:00"), fest.zone("Tent", parent_zone_id=site["id"])
    assign(fest, shift, cy)
    fest.scan(fest.gate(tent), bo)
    fest.patch(f"participants/{ada['id']}", fields={"Diet": "Vegan"})
    fest.post(f"participants/{fest.person('Di', group_ids=[bar['id']])['id']}/block")

    def whom(**audience):
        return sorted(name[:2] for name in receipts(fest, send(fest, audience)))

    assert whom(group_ids=[bar["id"]], shift_ids=[shift["id"]]) == ["Ad", "Bo", "Cy"]
    assert whom(field="diet:vegan") == ["Ad"]
    assert whom(everyone=True, not_group_id=bar["id"]) == ["Cy"]
    assert whom(zone_ids=[site["id"]]) == ["Bo"]
    at("Sat 12:00")
    emptied = draft(fest, {"zone_ids": [site["id"]]})
    assert fest.post(f"messages/{emptied['id']}/send", 409)["code"] == "nobody_to_write_to"


@sqlite_only
def test_bad_input_is_refused_at_its_field(fest, crew, outsider):
    strangers = {"group_ids": [outsider.festival().group()["id"]]}
    for field, fields in {
        "audience": {"audience": {}},
        "audience.gruop_id": {"audience": {"everyone": True, "gruop_id": 1}},
        "audience.group_ids": {"audience": strangers},
        "body": {"body": "Hi {frist_name}"},
        "subject": {"subject": "{pass_link}"},
        "channels.0": {"channels": ["fax"]},
    }.items():
        assert list(draft(fest, expect=422, **fields)["errors"]) == [field]
    assert fest.post(f"messages/{draft(fest, channels=['sms'])['id']}/send", 409)["code"] == "channel_not_configured"


@sqlite_only
def test_changed_audience_replaces_the_old_one_and_a_sent_message_stays(fest, crew):
    path = f"messages/{draft(fest)['id']}"
    assert fest.patch(path, audience={"group_ids": [crew[0]["id"]]})["audience"] == {"group_ids": [crew[0]["id"]]}
    fest.finish(fest.post(f"{path}/send"))
    assert receipts(fest, path) == {"Ada Quill": "kept", "Bo Berg": "kept"}
    assert {fest.patch(path, 409, body="No")["code"], fest.delete(path, 409)["code"]} == {"already_sent"}


def test_contact_gets_one_mail_for_two_groups_and_can_reply(app, fest, organiser, box):
    for name in ("The Owls", "The Larks"):
        group = fest.group(name, "performance")
        fest.request("PUT", f"groups/{group['id']}/contact", json={"name": "Tam", "email": "tam@example.org"})
    fest.group("No contact", "performance")
    path = send(fest, {"contact_group_kinds": ["performance"]}, body="For {affiliation}")
    assert fest.get(f"{path}/reach")["groups_without_contact"] == 1
    assert box.recipients == ["tam@example.org"]
    link = re.search(r"http\S+", box.texts()["tam@example.org"])[0]
    assert "For The Owls, The Larks" in Visitor(app).post(f"{link}/reply", text="We are late").words
    assert "We are late" in organiser.get(f"{fest.pages}/inbox").words


def test_contact_who_is_a_member_gets_it_once_and_on_their_page(app, fest, crew, box):
    bar, ada, *_ = crew
    fest.request("PUT", f"groups/{bar['id']}/contact", json={"participant_id": ada["id"]})
    path = send(fest, {"contact_group_ids": [bar["id"]]})
    assert receipts(fest, path, "participant_id") == {"Ada Quill": ada["id"]}
    assert "Go inside." in Visitor(app).get(pass_url(fest, ada)).words
    send(fest, {"contact_group_ids": [bar["id"]], "group_ids": [bar["id"]]})
    assert box.recipients[1:] == ["ada@example.org", "bo@example.org"]


@sqlite_only
def test_names_stay_text_and_nothing_is_fetched(fest, box):
    name = "<img src=x> *Al* [a](https://evil.example) {pass_link} =?utf-8?q?=0D=0ABcc:_x@y?="
    fest.person(name, email="al@example.org")
    send(fest, subject="{name}", body="Hi {name} ![p](https://a.example/p.png)")
    [mail] = box.messages
    html = mail.get_body("html").get_content()
    assert (name in box.texts()["al@example.org"], mail["Bcc"], "<img" in html) == (True, None, False)
    assert 'href="https://evil' not in html


@sqlite_only
def test_attachment_goes_with_the_mail_and_is_on_the_page(app, fest, crew, box):
    path = f"messages/{draft(fest, crew[1])['id']}"
    attached = fest.request("POST", f"{path}/attachments", files={"file": ("Plän.pdf", PDF)})
    fest.request("POST", f"{path}/attachments", 422, files={"file": ("a.pdf", b"MZ")})
    fest.request("POST", f"{path}/attachments", 413, files={"file": ("b.pdf", PDF + bytes(10 * 2**20))})
    fest.finish(fest.post(f"{path}/send"))
    [part] = box.messages[0].iter_attachments()
    assert (part.get_filename(), part.get_content()) == ("Plän.pdf", PDF)
    assert Visitor(app).get(f"{pass_url(fest, crew[1])}/{path}/files/{attached['id']}").content == PDF
    Visitor(app).get(f"{pass_url(fest, crew[2])}/{path}/files/{attached['id']}", 404)


@sqlite_only
def test_preview_is_a_real_recipients_without_their_link_and_a_test_goes_to_oneself(fest, crew, box):
    _bar, _ada, bo, _cy = crew
    assign(fest, add_shift(fest, "Sat 10:00", title="Taps"), bo)
    path, secret = f"messages/{draft(fest, body='{name}: {next_shift} {pass_link}')['id']}", pass_url(fest, bo)
    preview = fest.get(f"{path}/preview", participant_id=bo["id"])
    assert re.match("Bo Berg: Taps, .*10:00", preview["text"])
    assert secret not in str(preview)
    fest.post(f"{path}/test")
    work_off(fest)
    assert (box.recipients, box.messages[0]["Subject"]) == ([fest.owner.email], "Test: Storm")
    assert fest.get(path)["status"] == "draft"


def test_sent_twice_it_is_sent_once(fest, crew, box):
    path = f"messages/{draft(fest)['id']}"
    first = fest.post(f"{path}/send")
    assert fest.post(f"{path}/send") == first
    work_off(fest)
    fest.finish(fest.post(f"{path}/send"))
    assert box.recipients == ["ada@example.org", "bo@example.org"]


def test_scheduled_message_waits_and_finds_its_audience_then(fest, crew, box, at):
    later, dropped = (f"messages/{draft(fest, send_at='2027-07-16T14:00:00+02:00')['id']}" for _ in range(2))
    for path in (later, dropped):
        fest.post(f"{path}/send")
    fest.post(f"{dropped}/cancel")
    assert fest.patch(later, send_at="2027-07-16T15:00:00+02:00")["status"] == "scheduled"
    at("Fri 14:30")
    work_off(fest)
    assert box.recipients == []
    fest.person("Di", email="di@example.org")
    at("Fri 15:00")
    work_off(fest)
    assert box.recipients == ["ada@example.org", "bo@example.org", "di@example.org"]
    assert (fest.get(later)["status"], fest.get(dropped)["status"]) == ("sent", "cancelled")


def test_paused_message_waits_and_goes_on(app, fest, crew, organiser, box, twilio, queue):
    path = queue(channels=["email", "sms"])
    fest.post(f"{path}/pause")
    work_off(fest)
    assert (box.recipients, twilio.requests, fest.get(path)["status"]) == ([], [], "paused")
    assert "Paused" in organiser.get(f"{fest.pages}/mail", status="held").words
    assert "1 message is paused" in organiser.get(fest.pages).words
    assert "Storm" not in Visitor(app).get(pass_url(fest, crew[1])).words
    fest.finish(fest.post(f"{path}/send"))
    assert (len(box.recipients), len(twilio.requests), fest.get(path)["status"]) == (2, 2, "sent")
    assert fest.post(f"{path}/cancel", 409)["code"] == "already_sent"


@sqlite_only
def test_cancelled_message_stops_and_is_withdrawn(app, fest, crew, organiser, box, twilio, queue):
    path = queue(channels=["email", "sms"])
    fest.post(f"{path}/cancel")
    work_off(fest)
    assert (box.recipients, twilio.requests, fest.get(path)["counts"]["cancelled"]) == ([], [], 2)
    for page in ("mail", "messages", path):
        assert "Storm" in organiser.get(f"{fest.pages}/{page}").words
    assert "withdrawn" in Visitor(app).get(f"{pass_url(fest, crew[1])}/{path}").words
    assert fest.post(f"{path}/send", 409)["code"] == "message_cancelled"


@sqlite_only
def test_mail_in_flight_at_a_pause_is_not_sent_again(fest, crew, box, queue, monkeypatch):
    path, note = queue(), delivery._Sender._note

    def pause_first(sender, tried):
        db.session.execute(update(delivery.Mail).filter_by(status="queued").values(status="held"))
        note(sender, tried)

    monkeypatch.setattr(delivery._Sender, "_note", pause_first)
    work_off(fest)
    assert fest.get(path)["counts"]["sent"] == len(box.recipients) > 0


def test_after_a_crash_while_writing_it_goes_on_and_repeats_nothing(fest, box, monkeypatch):
    everyone, write, calls = add_many(fest, 7), writing._Batch.write, []

    def crash_once(batch, *arguments):
        calls.append(1)
        if len(calls) == 2:
            raise Crash
        return write(batch, *arguments)

    monkeypatch.setattr(writing, "_WRITTEN_AT_A_TIME", 3)
    monkeypatch.setattr(writing._Batch, "write", crash_once)
    with pytest.raises(Crash):
        send(fest)
    with fest.app.app_context():
        with work.unit_of_work():
            db.session.execute(update(Job).filter_by(status=JobStatus.RUNNING).values(status=JobStatus.FAILED))
        sending.pick_up_stranded()
    work_off(fest)
    assert sorted(box.recipients) == everyone


@sqlite_only
def test_after_a_crash_while_sending_four_mails_at_most_go_twice(fest, box, queue, monkeypatch):
    everyone, note, crashes = add_many(fest, 14), delivery._Sender._note, [False, True]

    def crash_once(sender, tried):
        if crashes and crashes.pop(0):
            raise Crash
        note(sender, tried)

    monkeypatch.setattr(delivery._Sender, "_note", crash_once)
    queue()
    with pytest.raises(Crash):
        work_off(fest)
    restart(fest)
    assert sorted(set(box.recipients)) == everyone
    assert 15 <= len(box.recipients) <= 18
    assert len({each["Message-ID"] for each in box.messages}) == 14


@sqlite_only
def test_urgent_goes_ahead_of_any_queue_and_an_emergency_ahead_of_that(fest, crew, box, twilio, queue, monkeypatch):
    monkeypatch.setattr(phones, "_AT_ONCE", 1)
    bar = {"group_ids": [crew[0]["id"]]}
    fest.post("passes/send", participant_ids=[crew[1]["id"]])
    for urgency in ("normal", "urgent", "emergency"):
        queue(bar, subject=urgency, urgency=urgency, channels=["email", "sms"])
    work_off(fest)
    assert [each["Subject"][:6] for each in box.messages] == [
        *["EMERGE"] * 2,
        *["urgent"] * 2,
        "Your p",
        *["normal"] * 2,
    ]
    assert [each["Body"].split()[1] for each in twilio.requests if "Body" in each][::2] == [
        "EMERGENCY:",
        "urgent",
        "normal",
    ]
    assert sum("ContentSid" in each for each in twilio.requests) == 2


@sqlite_only
def test_emergency_stands_on_the_scan_pages_until_it_ends(app, fest, crew, organiser, site, at):
    gate = fest.patch(f"checkpoints/{fest.gate(site)['id']}", is_public=True)

    def standing():
        return [each["text"] for each in Visitor(app).get(f"{gate['public_url']}/status").json()["emergencies"]]

    send(fest, urgency="urgent")
    first = send(fest, urgency="emergency", body="{name}, leave **now** {pass_link}")
    send(fest, urgency="emergency")
    assert standing() == ["Go inside.", "…, leave now …"]
    fest.post(f"{first}/end")
    assert standing() == ["Go inside."]
    at("Sat 00:01")
    assert standing() == []


def test_one_click_unsubscribes_from_news_only(app, fest, crew, box, queue, monkeypatch):
    origin = "http://" + "a-long-name." * 6 + "localhost"
    monkeypatch.setattr(app.extensions["settings"], "base_url", origin)
    send(fest)
    head = box.raw[0].partition(b"\r\n\r\n")[0] + b"\r\n"
    url = re.search(rb"\r\nList-Unsubscribe: <(\S+)>\r\n", head)[1].decode()
    assert (url.startswith(origin), "/pass/" in url) == (True, False)
    assert b"\r\nList-Unsubscribe-Post: List-Unsubscribe=One-Click\r\n" in head
    assert max(map(len, box.raw[0].split(b"\r\n"))) <= 998
    client, waiting = Visitor(app).client, queue()
    assert "mails you its news" in client.get(urlsplit(url).path).text
    answer = client.post(urlsplit(url).path, data={"List-Unsubscribe": "One-Click"}, follow_redirects=False)
    assert answer.status_code == 200
    del box.recipients[:], box.raw[:]
    send(fest)
    assert (box.recipients, receipts(fest, waiting)["Ada Quill"]) == (["bo@example.org"] * 2, "cancelled")
    for fields in ({"operational": True}, {"urgency": "urgent"}):
        send(fest, crew[1], **fields)
        assert (box.recipients[-1], b"List-Unsubscribe" in box.raw[-1]) == ("ada@example.org", False)
    client.post(urlsplit(url).path, data={"again": "1"})
    assert receipts(fest, send(fest))["Ada Quill"] == "sent"


@sqlite_only
def test_mail_to_an_address_beyond_ascii_keeps_its_words(fest, box):
    fest.person("Åse", email="åse@example.org")
    subject, line = "Stürmisch " * 15 + "🌧", ". = ü " * 300 + "end"
    send(fest, subject=subject, body=f"{line}\n.")
    assert (box.messages[0]["Subject"], box.texts()["åse@example.org"].splitlines()[:2]) == (subject, [line, "."])


def test_section_lead_writes_to_their_own_people_only(app, fest, crew):
    bar, ada, _bo, cy = crew
    lead, other = teammate(app, fest, "section_lead", [bar]), fest.group("Gate")
    for refused in ({"participant_ids": [cy["id"]]}, {"group_ids": [other["id"]]}, {"contact_group_ids": [bar["id"]]}):
        draft(lead.fest, refused, 422)
    draft(lead.fest, expect=422, urgency="emergency")
    own, managers = send(lead.fest), send(fest)
    assert list(receipts(lead.fest, own)) == ["Ada Quill", "Bo Berg"]
    for path in (own, managers):
        Visitor(app).post(f"{pass_url(fest, ada)}/{path}/reply", text=f"About {path}")
    assert [each["text"] for each in lead.fest.all("replies")] == [f"About {own}"]
    assert [f"messages/{each['id']}" for each in lead.fest.all("messages")] == [own]
    for path in (managers, f"{managers}/receipts", f"{managers}/preview"):
        lead.fest.get(path, 404)
    lead.visitor.get(f"{fest.pages}/people/{cy['id']}/messages", 404)
    assert f"About {managers}" not in lead.visitor.get(f"{fest.pages}/people/{ada['id']}/messages").words
    theirs = f"messages/{draft(lead.fest)['id']}"
    fest.patch(theirs, body="Changed by a manager")
    assert fest.get(f"{theirs}/reach")["recipients"] == 2


@sqlite_only
def test_message_that_falls_due_in_a_closed_festival_is_withdrawn(app, fest, crew, at):
    path = f"messages/{draft(fest, send_at='2027-07-16T14:00:00+02:00')['id']}"
    fest.post(f"{path}/send")
    fest.post("close", confirm="Testival")
    at("Fri 15:00")
    with app.app_context():
        sending.pick_up_stranded()
    assert (fest.get(path)["status"], fest.all("mails")) == ("cancelled", [])
