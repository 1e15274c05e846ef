import io
import re

import pypdfium2
import pytest
import zxingcpp
from PIL import Image
from sqlalchemy import select

from portal.core.db.database import db
from portal.core.mail.letters import Letter
from portal.core.mail.models import Mail
from tests.support.allocations import Mailbox
from tests.support.briefings import add_briefing, add_file, add_information, catch_up, links_in, start
from tests.support.documents import PDF
from tests.support.pages import Visitor
from tests.support.people import pass_url
from tests.support.requirements import complete, require
from tests.support.shifts import add_shift, assign
from tests.support.webhooks import Receiver, send_due

EVERY_BLOCK = ("code", "shifts", "entitlements", "contacts", "information", "files")


@pytest.fixture
def mailbox(app, monkeypatch):
    with Mailbox().open() as box:
        monkeypatch.setattr(app.extensions["settings"], "smtp_url", box.url)
        yield box


def code_in(picture):
    return zxingcpp.read_barcodes(Image.open(picture).convert("L"))[0].text


def statuses(fest, briefing):
    return [each["status"] for each in fest.all(f"briefings/{briefing['id']}/receipts")]


def letters(fest):
    with fest.app.app_context():
        sealed = select(Mail.sealed_letter).filter_by(festival_id=fest.id).order_by(Mail.id)
        return [Letter.unsealed(each) for each in db.session.scalars(sealed)]


def own_url(fest, person, briefing):
    return f"{pass_url(fest, person)}/briefings/{briefing['id']}"


def test_mail_page_and_pdf_each_hold_every_block_for_that_person(fest, mailbox):
    bar, other = fest.group(), fest.group("Stage")
    ada = fest.person("Ada <b>*Q*</b>", email="ada@example.org", group_ids=[bar["id"]])
    fest.rule(fest.item("Lunch", per_day=True, description="At the blue tent"), quantity=2)
    assign(fest, add_shift(fest, "Sat 10:00", title="Taps", instructions="Wear boots"), ada)
    for group, name in ((bar, "Lea Lead"), (other, "Elsewhere")):
        fest.request("PUT", f"groups/{group['id']}/contact", json={"name": name, "phone": "+47 123 45 678"})
    add_file(fest, f"info-blocks/{add_information(fest, content='Field **C**')['id']}")
    add_information(fest, "Elsewhere", group_ids=[other["id"]])
    briefing = add_briefing(fest, *EVERY_BLOCK)
    add_file(fest, f"briefings/{briefing['id']}", PDF, "rules.pdf")
    assert start(fest, briefing) == 1

    [mail], phone = mailbox.messages, Visitor(fest.app)
    plain, html = (mail.get_body(kind).get_content() for kind in ("plain", "html"))
    page = phone.get(own_url(fest, ada, briefing))
    pdf = pypdfium2.PdfDocument(phone.get(*links_in(page, "briefing.pdf")).content)
    printed = " ".join(each.get_textpage().get_text_range() for each in pdf)
    told = ("Hello Ada <b>*Q*</b>", "Taps", "Sat 17 Jul 10:00", "Wear boots", "2 a day · Fri 16 Jul – Sun 18 Jul")
    told += ("At the blue tent", "Lea Lead", "+47 123 45 678", "Field C", "rules.pdf")
    for words in (plain, page.words, printed):
        assert [each for each in told if each not in " ".join(words.split())] == []
        assert "Elsewhere" not in words
    assert "<b>" not in html + page.text
    assert re.findall(r'src="([^"]*)"', html) == ["cid:code"]  # Nothing is fetched when it is opened.
    [picture] = [part.get_content() for part in mail.walk() if part.get_content_type() == "image/png"]
    pdf[0].render(scale=2).to_pil().save(first_page := io.BytesIO(), "PNG")
    assert code_in(io.BytesIO(picture)) == code_in(first_page) == ada["code"]
    assert [phone.get(url).content[:4] for url in re.findall(r"\S+/files/\d+", plain)] == [b"\x89PNG", b"%PDF"]


@pytest.mark.sqlite_only
def test_block_with_nothing_for_someone_is_left_out(fest):
    ada, briefing = fest.person(), add_briefing(fest, *EVERY_BLOCK[1:])
    start(fest, briefing)
    assert "Hello Ada Quill Download as a PDF" in Visitor(fest.app).get(own_url(fest, ada, briefing)).words


def test_it_is_tracked_as_sent_opened_and_downloaded(fest, mailbox, at):
    ada, _bo = fest.person(email="ada@example.org"), fest.person("Bo")
    briefing, phone = add_briefing(fest), Visitor(fest.app)
    start(fest, briefing)
    url = own_url(fest, ada, briefing)
    assert "Asked of you 1" in phone.get(pass_url(fest, ada)).words
    phone.client.head(url)
    phone.client.get(url, headers={"X-Purpose": "keep"})
    assert statuses(fest, briefing) == ["sent", "no_address"]
    phone.get(url)
    assert statuses(fest, briefing) == ["opened", "no_address"]
    at("Fri 13:00")
    phone.get(f"{url}/briefing.pdf")
    [receipt] = fest.all(f"briefings/{briefing['id']}/receipts", status="downloaded", opened="true")
    assert (receipt["opened_at"], receipt["downloaded_at"]) == ("2027-07-16T10:00:00Z", "2027-07-16T11:00:00Z")
    counts = {"people": 2, "sent": 1, "opened": 1, "downloaded": 1, "queued": 0, "failed": 0, "no_address": 1}
    assert fest.get(f"briefings/{briefing['id']}")["counts"] == counts
    assert len(fest.get("exports/briefings.csv", briefing_id=briefing["id"], opened="false").text.splitlines()) == 2


def test_it_goes_once_to_each_who_is_in_its_groups_while_the_window_is_open(fest, at):
    crowd = [fest.group("Volunteers", "crowd_type")["id"]]
    window = {"send_from": "2027-07-16T12:00:00Z", "send_until": "2027-07-17T12:00:00Z"}
    briefing = add_briefing(fest, audience={"group_ids": crowd}, **window)

    def after_joining(when, name, **fields):
        at(when)
        fest.person(name, email=f"{name}@example.org", **{"group_ids": crowd} | fields)
        catch_up(fest)
        greeted = [each.text.split()[1] for each in letters(fest)]
        return fest.get(f"briefings/{briefing['id']}")["status"], greeted

    assert after_joining("Fri 12:00", "Ada") == ("draft", [])
    start(fest, briefing)
    assert after_joining("Fri 13:59", "Out", group_ids=[]) == ("queued", [])
    assert after_joining("Fri 14:00", "Mal", status="blocked") == ("sending", ["Ada"])
    start(fest, briefing)
    assert after_joining("Sat 13:59", "Bo") == ("sending", ["Ada", "Bo"])
    assert after_joining("Sat 14:00", "Late") == ("sent", ["Ada", "Bo"])


@pytest.mark.sqlite_only
def test_someone_who_gets_an_address_later_is_mailed_then(fest):
    ada, briefing = fest.person(), add_briefing(fest)
    start(fest, briefing)
    fest.patch(f"participants/{ada['id']}", email="ada@example.org")
    catch_up(fest)
    catch_up(fest)
    assert (len(letters(fest)), statuses(fest, briefing)) == (1, ["not_mailed"])  # There is no mail server.


@pytest.mark.sqlite_only
def test_paused_one_reaches_nobody_new_until_it_goes_on(fest):
    fest.person()
    briefing = add_briefing(fest)
    queued = fest.post(f"briefings/{briefing['id']}/send")
    assert fest.post(f"briefings/{briefing['id']}/pause")["status"] == "paused"
    fest.finish(queued)
    catch_up(fest)
    assert statuses(fest, briefing) == []
    assert start(fest, briefing) == 1


@pytest.mark.sqlite_only
def test_only_those_who_were_given_it_can_open_it_and_only_until_it_is_deleted(fest):
    ada, bo, phone = fest.person(), fest.person("Bo"), Visitor(fest.app)
    briefing = add_briefing(fest, "files", audience={"participant_ids": [ada["id"]]})
    file = add_file(fest, f"briefings/{briefing['id']}")
    start(fest, briefing)

    def answers(person):
        url = own_url(fest, person, briefing)
        return {phone.client.get(f"{url}{end}").status_code for end in ("", f"/files/{file['id']}")}

    assert (answers(ada), answers(bo)) == ({200}, {404})
    fest.patch(f"participants/{ada['id']}", status="blocked")
    assert answers(ada) == {404}
    fest.patch(f"participants/{ada['id']}", status="active")
    fest.delete(f"briefings/{briefing['id']}")
    assert answers(ada) == {404}


@pytest.mark.sqlite_only
def test_mail_that_is_sent_again_has_the_link_and_code_of_today(fest, mailbox):
    ada = fest.person(email="ada@example.org")
    start(fest, briefing := add_briefing(fest, "code"))
    fest.post(f"participants/{ada['id']}/pass-link/rotate")
    new = fest.post(f"credentials/{ada['credentials'][0]['id']}/replace")
    fest.post(f"mails/{fest.all('mails')[0]['id']}/resend")
    catch_up(fest)
    again = mailbox.messages[1]
    assert own_url(fest, ada, briefing) in again.get_body("plain").get_content()
    [picture] = [part.get_content() for part in again.walk() if part.get_content_type() == "image/png"]
    assert code_in(io.BytesIO(picture)) == new["identifier"]


def test_merged_person_has_it_once_and_an_erased_one_not_at_all(fest):
    ada, twin, briefing = fest.person(), fest.person(), add_briefing(fest)
    start(fest, briefing)
    Visitor(fest.app).get(own_url(fest, twin, briefing))
    fest.post(f"participants/{ada['id']}/merge", duplicate_id=twin["id"])
    assert statuses(fest, briefing) == ["opened"]
    assert len(fest.get(f"participants/{ada['id']}/data")["records"]["briefing_receipts"]) == 1
    fest.post(f"participants/{ada['id']}/erase", confirm=True)
    catch_up(fest)
    assert statuses(fest, briefing) == []


@pytest.mark.sqlite_only
def test_mistakes_are_refused_at_their_field(fest):
    def refused(**fields):
        return list(fest.post("briefings", 422, **{"name": "B"} | fields)["errors"])

    assert refused(blocks=[{"text": "Hello {nmae}"}]) == ["blocks.0.text"]
    assert refused(blocks=[{"content": "Hello"}]) == ["blocks.0.content"]
    assert refused(name="For {name}") == ["name"]
    assert refused(send_from="2027-08-01T00:00:00Z") == ["send_from"]
    assert refused(audience={"contact_group_ids": [fest.group()["id"]]}) == ["audience.contact_group_ids"]
    for fields, status in (
        ({"blocks": []}, 422),
        ({"audience": None}, 422),
        ({"send_until": "2027-07-01T00:00Z"}, 409),
    ):
        fest.post(f"briefings/{add_briefing(fest, **fields)['id']}/send", status)


@pytest.mark.sqlite_only
def test_changing_the_audience_to_a_group_ends_everyone(fest):
    path, bar = f"briefings/{add_briefing(fest)['id']}", fest.group()
    fest.patch(path, audience={"group_ids": [bar["id"]]})
    audience = fest.patch(path, name="Bar")["audience"]
    assert (audience["everyone"], audience["group_ids"]) == (False, [bar["id"]])
    fest.delete(f"groups/{bar['id']}", 409)


@pytest.mark.sqlite_only
def test_copy_of_the_festival_has_drafts_that_go_to_nobody_by_themselves(fest):
    act, ada = fest.group("Moth Parade", "performance"), fest.person()
    start(fest, add_briefing(fest, audience={"group_ids": [act["id"]]}))
    add_briefing(fest, audience={"participant_ids": [ada["id"]]})
    copy = fest.owner.festival(copy_of=fest.id)
    by_group, by_name = copy.all("briefings")
    assert (by_group["status"], by_name["audience"]) == ("draft", None)
    assert by_group["audience"]["group_ids"] == [copy.all("groups")[0]["id"]]


@pytest.mark.sqlite_only
def test_preview_holds_no_code_or_link_and_counts_as_nothing(fest, organiser):
    ada, briefing = fest.person(), add_briefing(fest, "code", text="Hello {name}: {pass_link}")
    start(fest, briefing)
    page = organiser.get(f"{fest.pages}/briefings/{briefing['id']}")
    assert "Hello Ada Quill" in page.words
    assert pass_url(fest, ada) not in page.text
    pdf = pypdfium2.PdfDocument(organiser.get(*links_in(page, "preview.pdf")).content)
    pdf[0].render(scale=2).to_pil().save(picture := io.BytesIO(), "PNG")
    assert (code_in(picture), statuses(fest, briefing)) == ("SAMPLE", ["no_address"])


@pytest.mark.sqlite_only
def test_editor_moves_adds_and_removes_blocks_without_saving(fest, organiser):
    typed = {"name": "B", "blocks.0.type": "text", "blocks.0.text": "Hello", "blocks.1.type": "code"}

    def after(step):
        page = organiser.post(f"{fest.pages}/briefings/new", typed, step=step)
        return re.findall(r'name="blocks.\d+.type"\s+value="(\w+)"', page.text), "Hello" in page.words

    assert after("up:1") == after("down:0") == (["code", "text"], True)
    assert after("add:files") == (["text", "code", "files"], True)
    assert after("remove:0") == (["code"], False)
    assert after("remove:7") == (["text", "code"], True)
    assert fest.all("briefings") == []


@pytest.mark.sqlite_only
def test_webhooks_hear_of_each_step_once(fest, app, monkeypatch):
    monkeypatch.setattr(app.extensions["settings"], "webhook_allow_private", True)
    events = ["info_block.changed", "briefing.issued", "briefing.opened", "briefing.downloaded"]
    with Receiver() as receiver:
        hook, ada = fest.post("webhooks", url=receiver.url, events=events), fest.person()
        add_information(fest)
        start(fest, briefing := add_briefing(fest))
        for end in ("", "", "/briefing.pdf"):
            Visitor(app).get(own_url(fest, ada, briefing) + end)
        send_due(fest, hook)
    assert sorted(receiver.types()) == sorted(events)
    [opened] = receiver.data("briefing.opened")
    assert (opened["participant"]["id"], opened["briefing"]["name"]) == (ada["id"], "Before you come")


@pytest.mark.sqlite_only
def test_erasing_a_contact_takes_them_out_of_other_peoples_logged_mail(fest):
    bar, details = fest.group(), {"name": "Lea O'Lead", "email": "lea@example.org"}
    lea, _ada = fest.person(**details), fest.person(email="ada@example.org", group_ids=[bar["id"]])
    fest.request("PUT", f"groups/{bar['id']}/contact", json=details | {"phone": "555 0199"})
    start(fest, add_briefing(fest, "contacts", audience={"group_ids": [bar["id"]]}))
    assert "555 0199" in letters(fest)[0].body_html
    fest.post(f"participants/{lea['id']}/erase", confirm=True)
    [letter] = letters(fest)
    assert re.findall("Ada|Lea|lea@|0199", letter.text + letter.body_html) == ["Ada", "Ada"]


@pytest.mark.sqlite_only
def test_reordered_blocks_are_saved_as_the_form_shows_them(fest, organiser):
    briefing = add_briefing(fest, "code", "shifts")
    url = f"{fest.pages}/briefings/{briefing['id']}/edit"
    shown = re.search(r'name="form_shown" value="([^"]+)"', organiser.get(url).text)[1]
    typed = {"blocks.0.type": "shifts", "blocks.0.text": "", "blocks.1.type": "text", "blocks.1.text": "Hello {name}"}
    organiser.post(url, typed, form_shown=shown)
    saved = fest.get(f"briefings/{briefing['id']}")["blocks"]
    assert [(each["type"], each["text"]) for each in saved] == [("shifts", None), ("text", "Hello {name}")]


@pytest.mark.sqlite_only
def test_audit_log_words_blocks_audience_and_files(fest, organiser):
    briefing = add_briefing(fest, "code", audience={"group_ids": [fest.group()["id"]]})
    add_file(fest, f"briefings/{briefing['id']}")
    words = organiser.get(f"{fest.pages}/audit").words
    assert "Blocks Text: Hello {name}; Their code To Bar" in words
    assert "map.png" in words


def test_briefing_and_pass_mail_say_what_a_gate_will_ask_for(fest, site):
    ada, bo = (fest.person(name, email=f"{name}@example.org") for name in ("Ada", "Bo"))
    safety, briefing = require(fest, site), add_briefing(fest, "code")
    complete(fest, safety, bo)
    start(fest, briefing)
    fest.post("passes/send", participant_ids=[ada["id"], bo["id"]])
    told, url = letters(fest), f"{pass_url(fest, ada)}/requirements/{safety['id']}"
    [briefed, with_pass] = [each for each in told if "Safety briefing" in each.text]
    assert len(told) == 4
    assert f"Locked until then: Site\n  Read it now: {url}" in briefed.text
    assert f'href="{url}"' in briefed.body_html
    assert with_pass.text.endswith("Still to do on your pass page: Safety briefing")

    phone = Visitor(fest.app)
    page = phone.get(own_url(fest, ada, briefing))
    assert "Hello Ada Still to do Safety briefing Locked until then: Site Read it now Your code" in page.words
    printed = pypdfium2.PdfDocument(phone.get(*links_in(page, "briefing.pdf")).content)[0].get_textpage()
    assert ("Safety briefing" in printed.get_text_range(), "/pass/" in printed.get_text_range()) == (True, False)
    complete(fest, safety, ada)
    assert "Still to do" not in phone.get(own_url(fest, ada, briefing)).words


@pytest.mark.sqlite_only
def test_pass_for_whole_days_names_no_day_after_the_last(fest, site):
    ada, briefing = fest.person(days=["2027-07-16", "2027-07-17"]), add_briefing(fest, "entitlements")
    evenings = fest.schedule(valid_days=[6], valid_time_from="18:00", valid_time_to="23:00")
    fest.give(ada, fest.pass_for(site, "Pit"), entitlement_schedule_id=evenings["id"])
    start(fest, briefing)
    for url in (pass_url(fest, ada), own_url(fest, ada, briefing)):
        words = Visitor(fest.app).get(url).words
        assert "Crew pass Fri 16 Jul – Sat 17 Jul" in words
        assert "Pit Sat 17 Jul 18:00 – 23:00" in words
