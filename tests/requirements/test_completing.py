"""Writing a requirement, completing it on a personal page or at the desk, and seeing whom to chase."""

import html
import re

import pytest

from tests.support.allocations import Band, Manager
from tests.support.documents import PDF
from tests.support.pages import Visitor
from tests.support.people import pass_url
from tests.support.registration import letters_to
from tests.support.requirements import QUIZ, complete, newest, progress_of, require, requirement_url, send_document
from tests.support.team import teammate
from tests.support.webhooks import Receiver, send_due

pages_only = pytest.mark.sqlite_only
CREW = {"criteria.0.verb": "are", "criteria.0.who": "all_crew"}


@pytest.fixture
def phone(app):
    return Visitor(app)


@pytest.fixture
def ada(fest):
    return fest.person()


@pytest.fixture
def licence(fest):
    return require(fest, name="Forklift licence", kind="document")


def hidden(page, name):
    return re.search(rf'name="{name}" value="([^"]*)"', page.text)[1]


@pages_only
def test_briefing_with_a_pdf_and_a_quiz_is_written_on_the_page_and_passed_with_no_email(
    fest, site, ada, organiser, phone
):
    form = {"name": "Safety", "kind": "briefing", "text": "# Rules\n<b>Boots</b>", "zone_ids[]": site["id"]} | CREW
    new = f"{fest.pages}/requirements/new"
    again = organiser.post(new, form, change="add question", files={"file": ("site plan.pdf", PDF)})
    form |= {"kept_file": hidden(again, "kept_file"), "quiz.0.label": "Speed?", "quiz.0.options": "Slow\r\nFast"}
    assert "must be among: Slow, Fast" in organiser.post(new, form, 422).words
    assert "1 of 1 outstanding" in organiser.post(new, form | {"quiz.0.correct": "slow"}).words
    [safety], gate = fest.all("requirements"), fest.gate(site)
    assert "Safety Outstanding Locked until then: Site Read it now" in phone.get(pass_url(fest, ada)).words
    url = requirement_url(fest, ada, safety)
    assert "Rules <b>Boots</b> site plan.pdf Speed? Slow Fast" in phone.get(url).words
    pdf = phone.get(f"{url}/file")
    assert (pdf.content, pdf.headers["Content-Disposition"].split(";")[0]) == (PDF, "attachment")
    assert "This is required" in phone.post(url, {"version": 1}, 422).words
    assert "This is not right" in phone.post(url, {"version": 1, "answers.q1": "Fast"}, 422).words
    assert fest.scan(gate, ada)["reason"] == "requirement_missing"
    for _ in "12":
        assert "Safety Completed" in phone.post(url, {"version": 1, "answers.q1": "Slow"}).words
    [completion] = fest.all(f"requirements/{safety['id']}/completions")
    assert (completion["version"], completion["score"], completion["recorded_by_id"]) == (1, 100, None)
    assert fest.scan(gate, ada)["result"] == "granted"
    assert (
        "Speed? Slow Right answer Fast" in organiser.get(f"{fest.pages}/requirements/{safety['id']}/versions/1").words
    )
    assert "Safety" in organiser.get(f"{fest.pages}/audit").words


@pages_only
def test_saving_the_form_unchanged_makes_no_version(fest, organiser):
    safety = require(fest, quiz=QUIZ, text="One\nTwo")
    url = f"{fest.pages}/requirements/{safety['id']}/edit"
    quiz = {"quiz.0.label": QUIZ[0]["label"], "quiz.0.options": "10 km/h\r\n30 km/h", "quiz.0.correct": "10 km/h"}
    organiser.post(url, CREW | quiz | {"text": "One\r\nTwo", "form_shown": hidden(organiser.get(url), "form_shown")})
    assert fest.get(f"requirements/{safety['id']}") | {"updated_at": None} == safety | {"updated_at": None}
    assert "1 person" not in organiser.get(url).words
    fest.person()
    counted = organiser.client.get(url, params=CREW, headers={"HX-Request": "true"})
    assert "1 person on the list needs it." in counted.text


def test_version_that_changed_while_it_was_read_must_be_read_again(fest, ada, phone):
    safety = require(fest)
    url = requirement_url(fest, ada, safety)
    phone.post(url, version=1)
    fest.patch(f"requirements/{safety['id']}", text="Wear a helmet.", ask_again=True)
    assert "asks everyone again" in phone.get(url).words
    assert "Please read it again. Wear a helmet." in phone.post(url, expect=409, version=1).words
    assert progress_of(fest, safety) == ["asked_again"]
    phone.post(url, version=2)
    assert progress_of(fest, safety) == ["met"]


@pages_only
def test_nobody_completes_a_tick_an_empty_briefing_or_what_they_do_not_need_by_themselves(fest, ada, phone):
    guest, tick, empty = (
        fest.person("Bo", participant_type="guest"),
        require(fest, kind="tick"),
        require(fest, text=None),
    )
    for requirement in (tick, empty):
        phone.post(requirement_url(fest, ada, requirement), expect=409, version=1)
        assert progress_of(fest, requirement) == ["outstanding"]
    safety = require(fest)
    assert "Safety briefing" not in phone.post(requirement_url(fest, guest, safety), version=1).words
    assert fest.all(f"requirements/{safety['id']}/completions") == []


def test_document_counts_once_an_organiser_accepts_it(fest, site, ada, licence, phone, organiser):
    gate = fest.gate(site)
    assert "Being checked" in send_document(phone, fest, licence, ada).words
    assert fest.scan(gate, ada)["reason"] == "requirement_missing"
    sent = fest.get(newest(fest, licence))
    assert "Ada Quill Forklift licence" in organiser.get(f"{fest.pages}/requirements/documents").words
    assert organiser.get(f"{fest.pages}/requirements/completions/{sent['id']}/file").content == PDF
    organiser.post(f"{fest.pages}/requirements/completions/{sent['id']}/accept", valid_until="2027-07-17")
    accepted = fest.get(newest(fest, licence))
    assert (accepted["valid_until"], bool(accepted["recorded_by_id"])) == ("2027-07-17", True)
    assert (fest.scan(gate, ada)["result"], progress_of(fest, licence)) == ("granted", ["expiring"])
    fest.patch(f"participants/{ada['id']}", days=["2027-07-16"])
    assert progress_of(fest, licence) == ["met"]


@pages_only
def test_rejected_document_is_explained_and_one_that_was_replaced_cannot_be_accepted(app, fest, licence, phone):
    ada = fest.person(email="ada@example.org")
    send_document(phone, fest, licence, ada)
    fest.post(f"{newest(fest, licence)}/reject", reason="It is blurred")
    assert "It is blurred" in phone.get(requirement_url(fest, ada, licence)).words
    assert "It is blurred" in letters_to(app, fest, "ada@example.org")[0].text
    send_document(phone, fest, licence, ada)
    seen = newest(fest, licence)
    send_document(phone, fest, licence, ada, PDF + b"another")
    assert fest.post(f"{seen}/accept", 409)["code"] == "already_decided"
    fest.get(f"{seen}/file", 404)
    assert fest.post(f"{newest(fest, licence)}/accept")["valid_until"] == "2028-01-31"


@pages_only
def test_bad_document_or_date_is_refused_with_its_cause_and_a_good_file_is_kept(fest, ada, licence, phone):
    assert "licence.pdf is not a PDF" in send_document(phone, fest, licence, ada, b"<html>", 422).words
    assert "Enter the day" in send_document(phone, fest, licence, ada, expect=422, valid_until="").words
    refused = send_document(phone, fest, licence, ada, expect=422, valid_until="2027-07-01")
    assert ("expired on 2027-07-01" in refused.words, progress_of(fest, licence)) == (True, ["outstanding"])
    url = requirement_url(fest, ada, licence)
    assert "Choose a file" in phone.post(url, expect=422, kept_file="00ff", valid_until="2028-01-01").words
    phone.post(url, kept_file=hidden(refused, "kept_file"), valid_until="2028-01-01")
    assert fest.get(f"{newest(fest, licence)}/file").content == PDF


@pages_only
def test_document_goes_with_its_person_and_with_its_requirement(fest, ada, licence, phone, organiser):
    bo, paths = fest.person("Bo"), []
    for person in (ada, bo):
        send_document(phone, fest, licence, person)
        paths.append(newest(fest, licence))
    his = fest.get(paths[1])["id"]
    fest.post(f"participants/{ada['id']}/erase", confirm=True)
    fest.get(f"{paths[0]}/file", 404)
    assert progress_of(fest, licence) == ["waiting"]
    assert complete(fest, licence, ada, 409)["code"] == "participant_erased"
    fest.delete(f"requirements/{licence['id']}")
    organiser.get(f"{fest.pages}/requirements/completions/{his}/file", 404)


@pages_only
def test_desk_records_and_withdraws_and_cannot_open_documents(app, fest, ada, licence, phone):
    send_document(phone, fest, licence, ada)
    mate = teammate(app, fest, "desk")
    desk, url = Visitor(app).sign_in(mate), f"{fest.pages}/people/{ada['id']}/requirements/{licence['id']}"
    assert "Forklift licence Being checked" in desk.get(f"{fest.pages}/desk/{ada['id']}").words
    desk.get(f"{fest.pages}/requirements/completions/{fest.get(newest(fest, licence))['id']}/file", 403)
    assert "Enter the day" in desk.post(f"{url}?back=desk").words
    recorded = desk.post(f"{url}?back=desk", valid_until="2028-01-31")
    assert recorded.url.path.endswith(f"/desk/{ada['id']}")
    assert f"Version 1 · 12:00 · recorded by {mate.email} · valid until 2028-01-31" in recorded.words
    desk.post(f"{url}/withdraw")
    assert progress_of(fest, licence) == ["waiting"]


def test_list_by_company_shows_whom_to_chase_and_people_can_be_filtered_and_recorded(fest, organiser):
    apex, stage = fest.group("Apex Power", "company"), fest.group("Stage")
    ada, _bo, cy = (fest.person(name, group_ids=[apex["id"], stage["id"]]) for name in ("Ada", "Bo", "Cy"))
    fest.person("Di", affiliation="Fenn Fencing")
    fest.person("Ed")
    fest.person("Flo", status="blocked")
    fest.person("Gus", participant_type="guest")
    safety = require(fest)
    complete(fest, safety, ada)
    fest.post(f"participants/{cy['id']}/cancel")
    words = organiser.get(f"{fest.pages}/requirements/{safety['id']}").words
    assert re.search(
        "Apex Power 1 of 2 outstanding .*Bo Fenn Fencing 1 of 1 outstanding .*Di No company 1 of 1 .*Ed", words
    )
    assert "1 of 4 completed" in organiser.get(f"{fest.pages}/requirements").words
    assert [each["name"] for each in fest.all("participants", to_chase_for=safety["id"], sort="name")] == [
        "Bo",
        "Di",
        "Ed",
    ]
    assert "Safety briefing,Apex Power,Ada,met,1,2027-07-16 12:00" in fest.get("exports/requirements.csv").text
    chosen = f"{fest.pages}/people/selected/requirement?to_chase_for={safety['id']}&group_id={apex['id']}"
    assert (
        "Recorded for 1 person"
        in organiser.post(chosen, everyone="true", confirmed="true", requirement_id=safety["id"]).words
    )
    assert progress_of(fest, safety) == ["met", "met", "outstanding", "outstanding"]


@pages_only
def test_copy_takes_requirements_with_their_own_pdf_and_no_completion(fest, owner, site, ada):
    apex = fest.group("Apex", "company")
    safety = require(fest, site, quiz=QUIZ, criteria=[{"criteria_type": "group", "criteria_model_id": apex["id"]}])
    path = f"requirements/{safety['id']}"
    fest.request("POST", f"{path}/file", 422, files={"file": ("plan.pdf", b"\x89PNG\r\n\x1a\n")})
    assert fest.request("POST", f"{path}/file", files={"file": ("plan.pdf", PDF)})["version"] == 2
    complete(fest, safety, ada)
    assert fest.patch(path, 409, kind="tick")["code"] == "in_use"
    copy = owner.festival(name="Next", copy_of=fest.id)
    fest.delete(f"{path}/file")
    [copied], [zone], [group] = copy.all("requirements"), copy.all("zones"), copy.all("groups")
    assert (copied["zone_ids"], copied["criteria"][0]["criteria_model_id"]) == ([zone["id"]], group["id"])
    assert (copied["version"], copied["quiz"], copy.all(f"requirements/{copied['id']}/completions")) == (1, QUIZ, [])
    assert copy.get(f"requirements/{copied['id']}/file").content == PDF


@pages_only
def test_closed_festival_takes_no_completion(fest, ada, phone):
    safety = require(fest)
    url = requirement_url(fest, ada, safety)
    fest.post("close", confirm="Testival")
    assert "I have read" not in phone.get(url).words
    phone.post(url, expect=409, version=1)
    complete(fest, safety, ada, 409)


@pages_only
def test_webhook_that_asks_is_told_of_each_step(app, fest, ada, licence, phone, monkeypatch):
    monkeypatch.setattr(app.extensions["settings"], "webhook_allow_private", True)
    events = ["requirement.submitted", "requirement.completed", "requirement.withdrawn"]
    with Receiver() as receiver:
        hook = fest.post("webhooks", url=receiver.url, events=events)
        send_document(phone, fest, licence, ada)
        fest.post(f"{newest(fest, licence)}/accept")
        fest.delete(newest(fest, licence))
        send_due(fest, hook)
    assert receiver.types() == events
    assert [each["completion"]["valid_until"] for each in receiver.data(events[1])] == ["2028-01-31"]


@pages_only
def test_link_shows_which_of_its_own_people_are_outstanding(app, fest, ada):
    link = Band(fest).link()
    for name in ("Bo Tarn", "Cy Vale"):
        Manager(app, link).add(name)
    safety = require(fest, criteria=[{"criteria_type": "all_participants"}])
    complete(fest, safety, fest.named("Bo Tarn"))
    words = Visitor(app).get(link["url"]).words
    assert "Safety briefing 1 of 2 outstanding Cy Vale Each" in words
    assert "Ada" not in words


def test_outlook_names_whom_a_gate_will_refuse_and_the_overview_what_waits(fest, site, licence, phone, organiser):
    fest.gate(site)
    ada, bo, _cy = fest.person(), fest.person("Bo"), fest.person("Cy", days=["2027-07-15"])
    complete(fest, licence, bo, valid_until="2027-07-16")
    send_document(phone, fest, licence, ada)
    require(fest, name="Not yet", locks_gates=False)
    for day, ids in {"2027-07-16": [ada["id"]], "2027-07-17": [ada["id"], bo["id"]]}.items():
        [found] = [each for each in fest.get("outlook", day=day)["data"] if each["kind"] == "requirement_missing"]
        assert (found["participant_ids"], "Forklift licence" in found["message"]) == (ids, True)
    assert "Whom to chase" in organiser.get(found["url"]).words
    assert "1 document waits to be checked" in organiser.get(fest.pages).words


@pages_only
def test_write_to_reaches_just_those_of_a_company_who_are_to_be_chased(fest, organiser):
    apex = fest.group("Apex Power", "company")
    ada, bo, _cy = (fest.person(name, group_ids=[apex["id"]] * (name != "Cy")) for name in ("Ada", "Bo", "Cy"))
    safety = require(fest)
    complete(fest, safety, ada)
    page = organiser.get(f"{fest.pages}/requirements/{safety['id']}")
    [url] = re.findall(r'href="([^"]*messages/new[^"]*group_id=[^"]*)"', page.text)
    form = organiser.get(html.unescape(url))
    assert "Only those who match: In Apex Power · Still needs: Safety briefing" in form.words
    assert 'value="Still to do: Safety briefing"' in form.text
    assert "[Your pass page]({pass_link})" in form.words
    audience = {"to_chase_for": safety["id"], "group_id": apex["id"]}
    message = fest.post("messages", subject="Briefing", body="Please read it.", audience=audience)
    fest.finish(fest.post(f"messages/{message['id']}/send"))
    assert [each["participant_id"] for each in fest.all(f"messages/{message['id']}/receipts")] == [bo["id"]]
    assert "Safety briefing 1 of 2 completed" in organiser.get(f"{fest.pages}/groups/{apex['id']}").words
