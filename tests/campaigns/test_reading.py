"""Messages on a person's page, what comes back, and what a merge, a block or an erasure does to both."""

import html
import json
import re

import pytest

from tests.support.allocations import Manager
from tests.support.messages import draft, receipts, send, work_off
from tests.support.pages import Visitor
from tests.support.people import pass_url
from tests.support.webhooks import Receiver

sqlite_only = pytest.mark.sqlite_only


@pytest.fixture
def phone(app):
    return Visitor(app)


def reply(phone, fest, person, path, **fields):
    return phone.post(f"{pass_url(fest, person)}/{path}/reply", **fields)


@sqlite_only
def test_someone_with_no_address_reads_it_on_their_page_and_fetching_is_not_reading(fest, crew, phone):
    cy, path = crew[3], send(fest, body="Go inside, {name}.")
    assert "Go inside, Cy Holm." in phone.get(pass_url(fest, cy)).words
    phone.get(f"{pass_url(fest, cy)}/{path}")
    assert fest.get(path)["counts"]["read"] == 0
    phone.post(f"{pass_url(fest, cy)}/{path}/read", expect=204)
    assert list(receipts(fest, path, read=True)) == ["Cy Holm"]
    phone.get(f"{pass_url(fest, fest.person('Di'))}/{path}", 404)


def test_replies_come_to_the_inbox_with_counts(fest, crew, organiser, phone):
    (_bar, ada, bo, cy), path = crew, send(fest, asks_reply=True)
    for person, fields in [(ada, {"kind": "got_it"}), (bo, {"kind": "sick"}), (bo, {"kind": "sick"})]:
        reply(phone, fest, person, path, **fields)
    reply(phone, fest, bo, path, text="<b>Fever</b>")
    assert "Write something first" in reply(phone, fest, cy, path, text=" ", expect=422).words
    assert receipts(fest, path, "reply", "answer") == {
        "Ada Quill": ("got_it", "got_it"),
        "Bo Berg": ("<b>Fever</b>", "sick"),
        "Cy Holm": (None, None),
    }
    counts = fest.get(path)["counts"]
    assert (counts["read"], counts["replied"], counts["answers"]["sick"]) == (2, 2, 1)
    assert "Email No mail server: 2 No address: 1" in organiser.get(f"{fest.pages}/{path}").words
    inbox = organiser.get(f"{fest.pages}/inbox")
    assert ("Inbox (2)" in inbox.words, "I am sick: 1" in inbox.words, "<b>Fever" in inbox.text) == (True, True, False)
    assert "2 replies are waiting" in organiser.get(fest.pages).words
    fest.post(f"replies/{fest.all('replies', kind='sick')[0]['id']}/handle")
    assert [each["text"] for each in fest.all("replies", open=True)] == ["<b>Fever</b>"]
    for name, expected in {"messages": "Storm", "receipts": "Cy Holm", "replies": "Fever"}.items():
        assert expected in fest.get(f"exports/{name}.csv").text


@pytest.mark.parametrize(("asks_reply", "reminded"), [(False, ["bo"]), (True, ["ada", "bo"])])
def test_reminder_goes_once_to_the_rest(fest, crew, organiser, box, phone, asks_reply, reminded):
    path = send(fest, asks_reply=asks_reply)
    phone.post(f"{pass_url(fest, crew[1])}/{path}/read", expect=204)
    for _twice in range(2):
        fest.finish(fest.post(f"{path}/remind"))
    assert box.recipients[2:] == [f"{name}@example.org" for name in reminded]
    assert (box.messages[-1]["Subject"], fest.get(path)["counts"]["sent"]) == ("Reminder: Storm", 2)
    assert "Email Sent: 2 No address: 1" in organiser.get(f"{fest.pages}/{path}").words


def test_one_to_one_messages_are_a_thread(fest, crew, organiser, phone):
    ada, thread = crew[1], f"{fest.pages}/people/{crew[1]['id']}/messages"
    first = send(fest, ada, body="Can you swap?")
    reply(phone, fest, ada, first, text="To when?")
    seen = re.search(r'name="seen_up_to" value="(\d+)"', organiser.get(thread).text)[1]
    reply(phone, fest, ada, first, text="Not Sunday.")
    words = organiser.post(thread, subject="Swap", body="To Saturday.", seen_up_to=seen).words
    work_off(fest)
    in_order = r"Can you swap\?.*To when\?.*To Saturday\."
    assert re.search(in_order, words)
    assert re.search(in_order, phone.get(f"{pass_url(fest, ada)}/{first}").words)
    assert [each["text"] for each in fest.all("replies", open=True)] == ["Not Sunday."]


@sqlite_only
def test_writer_is_warned_of_a_shared_page_which_shows_no_reply(app, fest, organiser, phone):
    link = fest.post("allocation-links", group_id=fest.group("The Owls", "performance")["id"])
    Manager(app, link).add("Eve")
    eve = fest.named("Eve")
    assert "list of The Owls can open" in organiser.get(f"{fest.pages}/messages/{draft(fest, eve)['id']}").words
    assert "Migraine" not in reply(phone, fest, eve, send(fest, eve), text="Migraine").words


@sqlite_only
def test_form_carries_a_lists_filter_and_sends_only_what_was_seen(fest, crew, organiser):
    form = organiser.post(f"{fest.pages}/people/selected/write?group_id={crew[0]['id']}", everyone="true")
    kept = html.unescape(re.search(r'name="kept"\s+value="([^"]+)"', form.text)[1])
    fields = {"kept": kept, "subject": "Rain", "body": "Hi {nome}", "channels[]": "email"}
    assert "There is no field {nome}" in organiser.post(f"{fest.pages}/messages/new", fields, 422).words
    review = organiser.post(f"{fest.pages}/messages/new", fields | {"body": "Hi {name}"})
    assert ("It goes to 2 people" in review.words, "Hi Ada Quill" in review.words) == (True, True)
    version, path = re.search(r'name="version" value="(\w+)"', review.text)[1], review.url.path
    assert f"Only those who match: In {crew[0]['name']}" in organiser.get(f"{path}/edit").words
    assert "It goes to 3 people" in organiser.post(f"{path}/edit", {"kept": "", "audience.everyone": "true"}).words
    assert "someone has changed this message" in organiser.post(f"{path}/send", version=version).words
    assert fest.all("messages")[0]["status"] == "draft"


@pytest.mark.parametrize("change", ["block", "cancel"])
def test_what_waits_for_someone_who_is_no_longer_expected_is_stopped(fest, crew, box, twilio, queue, change):
    path = queue(channels=["email", "sms"])
    fest.post(f"participants/{crew[1]['id']}/{change}")
    work_off(fest)
    fest.finish(fest.post(f"{path}/remind"))
    assert ({*box.recipients}, {each["To"] for each in twilio.requests}) == ({"bo@example.org"}, {"+4740000012"})
    assert receipts(fest, path)["Ada Quill"] == "cancelled"


def test_merge_leaves_one_receipt_and_one_mail_with_a_link_that_works(fest, crew, box, queue, phone, at):
    _bar, ada, bo, _cy = crew
    earlier = send(fest)
    reply(phone, fest, bo, earlier, kind="sick")
    later = f"messages/{draft(fest, bo, subject='Later', send_at='2027-07-16T14:00:00+02:00')['id']}"
    fest.post(f"{later}/send")
    queue(subject="Both")
    queue(bo, subject="One")
    fest.post(f"participants/{ada['id']}/merge", duplicate_id=bo["id"])
    at("Fri 14:00")
    work_off(fest)
    assert sorted(each["Subject"] for each in box.messages[2:]) == ["Both", "Later", "One"]
    for mail in box.messages[2:]:
        assert mail["Subject"] in phone.get(re.search(r"http\S+", mail.get_body("plain").get_content())[0]).words
    assert receipts(fest, earlier, "status", "reply") == {
        "Ada Quill": ("sent", "sick"),
        "Cy Holm": ("no_address", None),
    }


def test_all_of_it_is_exported_and_erased_with_its_person(fest, crew, box, phone):
    bar, ada, *_ = crew
    fest.request("PUT", f"groups/{bar['id']}/contact", json={"name": "Ada Quill", "email": "ADA@example.org"})
    to_all, as_contact = send(fest), send(fest, {"contact_group_ids": [bar["id"]]})
    direct = send(fest, ada, subject="About your knee")
    reply(phone, fest, ada, to_all, text="My knee hurts")
    phone.post(box.messages[0]["List-Unsubscribe"].strip("<>"))
    records = fest.get(f"participants/{ada['id']}/data")["records"]
    assert [len(records[name]) for name in ("message_receipts", "message_replies", "messages", "mail_opt_outs")] == [
        3,
        1,
        1,
        1,
    ]
    assert {each["status"] for each in records["message_deliveries"]} == {"sent"}
    fest.post(f"participants/{ada['id']}/erase", confirm=True)
    fest.get(direct, 404)
    assert (list(receipts(fest, to_all)), receipts(fest, as_contact), fest.all("replies")) == (
        ["Bo Berg", "Cy Holm"],
        {},
        [],
    )
    assert "knee" not in json.dumps([fest.all("audit-log"), fest.all("mails")])
    assert "mail_opt_outs" not in fest.get(f"participants/{ada['id']}/data")["records"]


@sqlite_only
def test_stand_in_and_next_years_festival_get_no_old_message(fest, crew, phone):
    path = send(fest)
    stand_in = fest.post(f"participants/{crew[1]['id']}/replace", name="Eve Lund")
    assert "Storm" not in phone.get(pass_url(fest, stand_in)).words
    assert "Eve Lund" not in receipts(fest, path)
    assert fest.owner.festival(copy_of=fest.id).all("messages") == []


@sqlite_only
def test_webhook_hears_of_a_sent_message_and_a_reply(app, fest, crew, phone, monkeypatch):
    monkeypatch.setattr(app.extensions["settings"], "webhook_allow_private", True)
    with Receiver() as receiver:
        hook = fest.post("webhooks", url=receiver.url, events=["message.sent", "message.replied"])
        reply(phone, fest, crew[1], send(fest), kind="sick")
        heard = fest.all(f"webhooks/{hook['id']}/deliveries", sort="id")
        fest.delete(f"webhooks/{hook['id']}")
    assert [each["event"] for each in heard] == ["message.sent", "message.replied"]
