"""Documents that come with an application."""

import pytest
from sqlalchemy import select

from portal.core.db.database import db
from portal.core.files import storage
from portal.documents.models import Document
from tests.support.documents import PDF
from tests.support.extra_fields import fields_of, sent_by
from tests.support.pages import Visitor
from tests.support.registration import action, add_form, decide, letters_to, respond, responses
from tests.support.team import teammate

CARD = {"label": "Press card", "field_type": "document", "required": True}
ADA = {"name": "Ada Quill", "email": "ada@example.org"}


def send(app, url, content=PDF, name="card.pdf", expect=200, **fields):
    return Visitor(app).post(url, ADA | fields, expect, files={"document.press_card": (name, content)})


def stored(fest):
    with fest.app.app_context():
        kept = db.session.scalars(select(Document).filter_by(festival_id=fest.id).order_by(Document.id))
        return [each.name for each in kept if each.file and storage.path_of(each.file).is_file()]


def path_of(form, response):
    return f"forms/{form['id']}/responses/{response['id']}"


def test_a_document_is_a_private_download_and_is_erased_with_its_person(app, fest, organiser):
    form = add_form(fest, CARD, auto_accept=True)
    send(app, form["url"])
    [response] = responses(fest, form)
    person, path = {"id": response["participant_id"]}, f"{path_of(form, response)}/documents/press_card"
    assert (response["answers"], fields_of(fest, person)) == ({"press_card": "card.pdf"}, {})
    assert path in organiser.get(f"{fest.pages}/{path_of(form, response)}").text
    assert path in organiser.get(f"{fest.pages}/people/{person['id']}").text
    download = organiser.get(f"{fest.pages}/{path}")
    assert (download.content, download.headers["content-disposition"]) == (PDF, "attachment; filename=card.pdf")
    teammate(app, fest, "desk").fest.get(path, 403)
    fest.post(f"participants/{person['id']}/erase", confirm=True)
    fest.get(path, 404)
    assert stored(fest) == []


@pytest.mark.sqlite_only
def test_a_required_document_must_be_a_file_of_a_known_kind(app, fest):
    form = add_form(fest, CARD)
    assert "This is required" in Visitor(app).post(form["url"], ADA | {"answers.press_card": "x.pdf"}, 422).words
    assert "card.pdf is not a PDF, a picture" in send(app, form["url"], b"<script>1</script>", expect=422).words
    assert "card.pdf is larger than 25 MB" in send(app, form["url"], PDF + bytes(25 * 2**20), expect=422).words
    assert (responses(fest, form), stored(fest)) == ([], [])


@pytest.mark.sqlite_only
def test_a_document_outlasts_a_mistake_elsewhere_on_the_form(app, fest):
    form = add_form(fest, CARD)
    again = send(app, form["url"], expect=422, email="nobody")
    assert "We have card.pdf" in again.words
    Visitor(app).client.post(form["url"], data=sent_by(again, "email") | ADA)
    assert stored(fest) == ["card.pdf"]


@pytest.mark.sqlite_only
def test_the_document_of_a_hidden_question_is_not_kept(app, fest):
    asks = {"label": "Press", "field_type": "boolean"}
    form = add_form(fest, asks, CARD | {"depends_on": "press", "depends_value": "yes"})
    send(app, form["url"], **{"answers.press": "no"})
    assert (len(responses(fest, form)), stored(fest)) == (1, [])


@pytest.mark.sqlite_only
@pytest.mark.parametrize(("verdict", "left"), [("approved", "new.pdf"), ("declined", "card.pdf")])
def test_a_new_document_for_an_accepted_application_waits_for_the_review(app, fest, organiser, verdict, left):
    form = add_form(fest, CARD, auto_accept=True)
    send(app, form["url"])
    send(app, form["url"], name="new.pdf")
    confirming = Visitor(app).get(letters_to(app, fest, ADA["email"])[-1].url)
    Visitor(app).post(action(confirming, "confirm"))
    [response] = responses(fest, form)
    assert stored(fest) == ["card.pdf", "new.pdf"]
    assert "New document new.pdf" in organiser.get(f"{fest.pages}/{path_of(form, response)}").words
    assert fest.patch(path_of(form, response), changes=verdict)["answers"] == {"press_card": left}
    assert stored(fest) == [left]


def test_documents_go_with_their_application_and_their_form(app, fest):
    form = add_form(fest, CARD)
    ada, bo = respond(fest, form), respond(fest, form, "Bo")
    for response in (ada, ada, bo):
        files = {"file": (f"{response['name']}.pdf", PDF)}
        fest.request("POST", f"{path_of(form, response)}/documents/press_card", files=files)
    decide(fest, form, bo, "rejected")
    assert stored(fest) == ["Ada.pdf", "Bo.pdf"]
    fest.delete(path_of(form, ada))
    assert stored(fest) == ["Bo.pdf"]
    fest.delete(f"forms/{form['id']}")
    assert stored(fest) == []
