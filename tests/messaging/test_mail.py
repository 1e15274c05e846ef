"""Mail, against a real SMTP server."""

import io

import pytest
from PIL import Image

from portal.jobs.runner import run_waiting_jobs
from tests.support.allocations import Band, Mailbox, pass_link_in


@pytest.fixture
def mailbox(app, monkeypatch):
    with Mailbox().open() as box:
        monkeypatch.setattr(app.extensions["settings"], "smtp_url", box.url)
        yield box


def delivered(fest):
    with fest.app.app_context():
        run_waiting_jobs()
    return fest.all("mails")


def test_without_a_server_mail_stays_in_the_log_with_its_link(fest, organiser, outsider):
    people = [fest.person(email="ada@example.org"), fest.person("No Address")]
    url, selection = f"{fest.pages}/people/selected/mail", {"ids": [each["id"] for each in people]}
    assert "1 person is left out" in organiser.post(url, selection).words
    assert "nothing was sent" in organiser.post(url, selection, confirmed="true").words
    [mail] = delivered(fest)
    assert mail["status"] == "kept"
    assert "Not sent" in organiser.get(f"{fest.pages}/mail").words
    assert "Ada Quill" in organiser.get(pass_link_in(organiser.get(f"{fest.pages}/mail/{mail['id']}").text)).words
    outsider.festival().post(f"mails/{mail['id']}/resend", 404)


def test_mail_has_the_organisations_look_and_names_stay_text(fest, organiser, mailbox):
    logo, name = io.BytesIO(), "<i>{festival}</i> =?utf-8?q?x=0ABcc:_a@example.org?="
    Image.new("RGB", (40, 20), "red").save(logo, "PNG")
    look = {"colour": "#ffcc00", "reply_to": "crew@example.org", "pass_subject": "{name}"}
    look["pass_text"] = "{{ 7*7 }} {name.__class__} {name} at {festival}"
    assert "Alex Example at Testival" in organiser.post(f"{fest.pages}/mail/preview", look).words
    organiser.post(f"{fest.pages}/mail/look", look | {"colour": "red; x"}, 422)
    organiser.post(f"{fest.pages}/mail/look", look, files={"logo": ("logo.png", logo.getvalue())})
    fest.post("passes/send", participant_ids=[fest.person(name, email="ada@example.org")["id"]])
    assert [mail["status"] for mail in delivered(fest)] == ["sent"]
    [message] = mailbox.messages
    assert (mailbox.recipients, message["Bcc"], message["Reply-To"]) == (["ada@example.org"], None, "crew@example.org")
    assert f"{{{{ 7*7 }}}} {{name.__class__}} {name} at Testival" in message.get_body("plain").get_content()
    html = message.get_body("html").get_content()
    assert ("<i>" in html, "#ffcc00" in html) == (False, True)
    assert "image/png" in [part.get_content_type() for part in message.walk()]


def test_busy_server_is_tried_again_and_a_refusal_can_be_resent(fest, mailbox, at):
    mailbox.refusal = "451 Busy"
    fest.post("passes/send", participant_ids=[fest.person(email="ada@example.org")["id"]])
    assert [(mail["status"], mail["attempts"]) for mail in delivered(fest)] == [("queued", 1)]
    mailbox.refusal = "550 No such person"
    at("Fri 12:01")
    [mail] = delivered(fest)
    assert (mail["status"], mail["error"]) == ("failed", "The mail server said: 550 No such person")
    mailbox.refusal = None
    fest.post(f"mails/{mail['id']}/resend")
    assert (delivered(fest)[0]["status"], len(mailbox.messages)) == ("sent", 1)


def test_mail_waits_for_a_server_that_is_down(app, fest, monkeypatch, at):
    box = Mailbox()
    with box.open():
        monkeypatch.setattr(app.extensions["settings"], "smtp_url", box.url)
    fest.post("passes/send", participant_ids=[fest.person(email="ada@example.org")["id"]])
    assert "could not be handed" in delivered(fest)[0]["error"]
    at("Fri 12:01")
    with box.open():
        assert delivered(fest)[0]["status"] == "sent"


def test_large_selection_is_mailed_by_a_job(fest):
    fest.import_list("Name,Email\n" + "".join(f"Person {n},p{n}@example.org\n" for n in range(120)))
    assert fest.post("passes/send", participant_ids=[each["id"] for each in fest.all("participants")])["mailed"] == 120
    assert len({mail["recipient"] for mail in delivered(fest)}) == 120


def test_contacts_are_sent_their_links(fest, organiser, mailbox):
    band = Band(fest)
    organiser.post(band.page, name="Tam", email="tam@example.org")
    organiser.post(f"{fest.pages}/allocations/send", {"group_ids[]": [band.group["id"]], "max_people": 12})
    delivered(fest)
    [link], [message] = fest.all("allocation-links"), mailbox.messages
    assert (link["max_people"], message["Subject"]) == (12, "Passes for Moth Parade at Testival")
    assert link["url"] in message.get_body("plain").get_content()
