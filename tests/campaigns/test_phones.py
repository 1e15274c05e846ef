"""SMS and WhatsApp, through a stand-in for Twilio that also refuses, throttles and hangs."""

import json
import re
from datetime import timedelta

import pytest
import time_machine
from pydantic import ValidationError
from sqlalchemy import update

from portal.campaigns.models import Delivery, SendStatus
from portal.cli.doctor import outside
from portal.core import clock
from portal.core.db import work
from portal.core.db.database import db
from portal.core.http import client
from portal.core.settings import Settings
from portal.messaging.sms_segments import segments_of
from portal.messaging.twilio import number_of
from tests.support.messages import draft, receipts, send, work_off
from tests.support.pages import Visitor
from tests.support.server import free_port
from tests.support.twilio import HANGS, HANGS_UP, TEMPLATE, TOKEN

sqlite_only = pytest.mark.sqlite_only


def outcome(fest, path):
    [[delivery]] = receipts(fest, path, "deliveries").values()
    return delivery["status"], delivery["error"] or ""


def after(fest, **time):
    with time_machine.travel(clock.now() + timedelta(**time), tick=False):
        work_off(fest)


@pytest.mark.parametrize(
    ("text", "segments"),
    [
        *[("a" * 160, 1), ("ø" * 161, 2), ("a" * 306, 2), ("a" * 307, 3), ("€" * 80, 1), ("€" * 81, 2)],
        *[("a" * 152 + "€" + "a" * 152, 3), ("ł" * 70, 1), ("ł" * 71, 2), ("ł" * 135, 3), ("🌧" * 35, 1), ("🌧" * 67, 3)],
    ],
    ids=lambda value: str(value)[:3],
)
def test_segments(text, segments):
    assert segments_of(text) == segments


def test_numbers_are_read_as_people_write_them():
    written = ["400 00 012", "0047 40000012", "+47 (400) 00-012", "12", "ask Bo 40000012", None]
    assert [number_of(each, "NO") for each in written] == ["+4740000012"] * 3 + [None] * 3
    assert number_of("400 00 012", None) is None


@pytest.mark.parametrize(
    "url",
    [
        "http://AC1:secret@api.twilio.com?from=+4740000000",
        "https://AC1:secret@api.twilio.com",
        "https://AC1:secret@api.twilio.com?form=+4740000000",
        "https://AC1:secret@api.twilio.com?whatsapp_from=+4740000000",
    ],
)
def test_bad_setting_is_refused_without_showing_the_token(url):
    with pytest.raises(ValidationError) as refusal:
        Settings(sms_url=url)
    assert "secret" not in str(refusal.value)


def test_segments_are_shown_first_and_are_those_that_are_sent(app, fest, crew, organiser, twilio):
    fest.person("Łukasz", phone="+48 501 234 567")
    path = f"messages/{draft(fest, body='Hi {name}, go *inside* the big hall now.', channels=['sms'])['id']}"
    assert (fest.get(f"{path}/reach")["channels"], fest.get(f"{path}/reach")["sms_segments"]) == ({"sms": 3}, 4)
    assert re.search("4 segments to pay for .* instead of 160: Ł", organiser.get(f"{fest.pages}/{path}").words)
    fest.finish(fest.post(f"{path}/send"))
    sent = {each["To"]: each["Body"] for each in twilio.messages}
    assert sum(map(segments_of, sent.values())) == 4
    text, _, link = sent["+4740000012"].rpartition("\n")
    assert text == "Testival: Storm\nHi Bo Berg, go inside the big hall now."
    page = Visitor(app).get(link)
    assert ("Hi Bo Berg" in page.words, "/pass/" in page.text) == (True, False)


@sqlite_only
def test_long_text_is_cut_and_whatsapp_goes_by_its_template(fest, twilio):
    fest.person("*Al* _x_", phone="+4740000011")
    path = send(fest, body="Hi {name}\n\n" + "storm 🌧 " * 400, channels=["sms", "whatsapp"])
    assert {each["status"] for each in receipts(fest, path, "deliveries")["*Al* _x_"]} == {"sent"}
    sms, whatsapp = sorted(twilio.messages, key=lambda each: each["To"])
    assert re.search(r"Hi \*Al\* _x_\n.* \.\.\.\nhttp://localhost/m/\S+$", sms["Body"], re.DOTALL)
    assert (whatsapp["ContentSid"], "Body" in whatsapp) == (TEMPLATE, False)
    assert json.loads(whatsapp["ContentVariables"])["2"].startswith("Storm: Hi \u2217Al\u2217 \uff3fx\uff3f storm")


def test_only_signed_reports_count_in_whatever_order_they_come(app, fest, crew, twilio):
    path, stranger = send(fest, crew[1], channels=["sms"]), Visitor(app).client
    [message] = twilio.messages
    assert twilio.report(stranger, message, "delivered", token="another") == 403
    assert stranger.post(message["StatusCallback"], data={"MessageStatus": "delivered"}).status_code == 403
    assert outcome(fest, path)[0] == "sent"
    assert [twilio.report(stranger, message, each, Note="ø ") for each in ("delivered", "sent", "read")] == [204] * 3
    assert (outcome(fest, path)[0], receipts(fest, path, "read_at")) == ("delivered", {"Ada Quill": None})
    path = send(fest, crew[1], channels=["sms"])
    twilio.report(stranger, twilio.messages[1], "undelivered", ErrorCode="30003")
    twilio.report(stranger, twilio.messages[1], "sent")
    assert outcome(fest, path) == ("failed", "Twilio could not deliver it (error 30003).")


@sqlite_only
@pytest.mark.parametrize("fault", [HANGS, HANGS_UP, (500, 20500)])
def test_what_may_have_arrived_is_never_repeated(app, fest, crew, twilio, monkeypatch, fault):
    monkeypatch.setattr(client, "TIMEOUT_SECONDS", 1 if fault == HANGS else 15)
    twilio.faults = [fault]
    path = send(fest, crew[1], channels=["sms"])
    after(fest, hours=1)
    status, error = outcome(fest, path)
    assert (status, "may have arrived" in error, len(twilio.requests)) == ("failed", True, 1)
    for message in twilio.messages:
        twilio.report(Visitor(app).client, message, "delivered")
        assert outcome(fest, path) == ("delivered", "")


@sqlite_only
def test_refused_number_fails_alone(fest, crew, twilio):
    twilio.faults = [(400, 21610)]
    path = send(fest, channels=["sms"])
    assert sorted(receipts(fest, path).values()) == ["failed", "no_address", "sent"]
    assert "21610" in str(receipts(fest, path, "deliveries"))


def test_throttled_message_waits_and_then_goes_once(fest, crew, twilio):
    twilio.faults = [(429, 20429)]
    path = send(fest, crew[1], channels=["sms"])
    assert (outcome(fest, path)[0], fest.get(path)["status"]) == ("queued", "sending")
    after(fest, seconds=6)
    assert (outcome(fest, path), len(twilio.messages)) == (("sent", ""), 1)


@sqlite_only
@pytest.mark.parametrize("fault", ["password", "unreachable"])
def test_message_waits_for_the_account_to_be_mended_but_not_for_ever(app, fest, crew, twilio, monkeypatch, fault):
    wrong = (TOKEN, "wrong") if fault == "password" else (f":{twilio.server_port}?", f":{free_port()}?")
    monkeypatch.setattr(app.extensions["settings"], "sms_url", twilio.url.replace(*wrong))
    path = send(fest, crew[1], channels=["sms"])
    assert outcome(fest, path)[0] == "queued"
    with app.app_context():
        assert outside.sms().verdict == "FAIL"
    after(fest, hours=7)
    assert outcome(fest, path) == ("failed", "It could not be sent within six hours.")


@sqlite_only
def test_doctor_signs_in_and_sends_nothing(app, twilio):
    with app.app_context():
        finding = outside.sms()
    assert (finding.verdict != "FAIL", "SMS and WhatsApp" in finding.found, twilio.messages) == (True, True, [])


@sqlite_only
def test_what_a_crash_cut_off_is_not_sent_again(app, fest, crew, twilio, queue):
    path = queue(crew[1], channels=["sms"])
    with app.app_context(), work.unit_of_work():
        db.session.execute(update(Delivery).filter_by(mail_id=None, status="queued").values(status=SendStatus.SENDING))
    work_off(fest)
    assert (outcome(fest, path)[0], twilio.requests) == ("failed", [])


@sqlite_only
def test_a_test_goes_to_ones_own_number(fest, crew, twilio):
    path = f"messages/{draft(fest, channels=['sms'])['id']}"
    assert list(fest.post(f"{path}/test", 422, phone="12")["errors"]) == ["phone"]
    fest.post(f"{path}/test", phone="+4740000099")
    assert [each["To"] for each in twilio.messages] == ["+4740000099"]
