"""A form in another site's frame, and in any browser without cookies."""

import pytest

from tests.support.extra_fields import sent_by
from tests.support.html_forms import form_on
from tests.support.pages import Visitor
from tests.support.registration import add_form, responses

ADA = {"name": "Ada Quill", "email": "ada@example.org"}


def without_cookies(app):
    visitor = Visitor(app)
    visitor.client.event_hooks["request"] = [lambda request: request.headers.pop("cookie", None)]
    return visitor


def ancestors(response):
    return response.headers["content-security-policy"].partition("frame-ancestors ")[2]


def test_only_the_forms_own_pages_can_be_framed_and_only_by_the_sites_listed(app, fest, organiser):
    form, other, visitor = add_form(fest), add_form(fest, name="Press"), Visitor(app)
    path = f"{fest.pages}/forms/{form['id']}/embedding"
    page = organiser.post(path, embed_origins="WWW.Fëst.no/apply?x\r\nhttp://localhost:8000/\nhttps://www.fëst.no:443")
    assert "?embed=1" in page.text
    listed = "https://www.xn--fst-jma.no http://localhost:8000"
    assert ancestors(visitor.get(form["url"])) == ancestors(visitor.post(form["url"], expect=422)) == listed
    assert ancestors(visitor.post(form["url"], ADA)) == listed
    assert {
        ancestors(each) for each in (page, visitor.get(other["url"]), visitor.get(responses(fest, form)[0]["url"]))
    } == {"'none'"}


@pytest.mark.sqlite_only
def test_an_origin_is_one_site(fest):
    for wrong in (
        "*",
        "https://*.fest.no",
        "fest.no; script-src *",
        "ftp://fest.no",
        "https://a@fest.no",
        "fest.no:x",
        "https://",
    ):
        assert "is not the address of one site" in fest.post("forms", 422, name="F", embed_origins=[wrong])["detail"]


@pytest.mark.sqlite_only
def test_an_applicant_without_cookies_passes_a_questionnaire_and_applies_once(app, fest):
    form, visitor = add_form(fest), without_cookies(app)
    question = {"label": "Adult", "field_type": "boolean", "correct": ["yes"]}
    fest.post("questionnaires", form_id=form["id"], name="Age", questions=[question])
    page = form_on(visitor.get(f"{form['url']}/questionnaire")).send(
        visitor, {"answers.adult": "yes"}, email=ADA["email"]
    )
    for _twice in range(2):
        assert "Thank you" in visitor.client.post(page.url, data=sent_by(page, "visit") | ADA).text
    assert [each["status"] for each in responses(fest, form)] == ["pending"]
    assert responses(fest, form, status="unconfirmed") == []


@pytest.mark.sqlite_only
def test_a_sign_in_counts_neither_in_a_frame_nor_without_its_token(fest, owner, organiser):
    form, own = add_form(fest, visibility="private"), {"name": "Olga", "email": owner.email}
    assert organiser.client.post(form["url"], data=own).status_code == 403
    organiser.post(f"{form['url']}?embed=1", own, 403)
    organiser.post(form["url"], own)
    assert len(responses(fest, form)) == 1


@pytest.mark.sqlite_only
def test_the_site_can_name_the_language(app, fest):
    visitor = without_cookies(app)
    sent = visitor.client.post(f"{add_form(fest)['url']}?embed=1&lang=de", data=ADA)
    assert 'lang="de">' in sent.text
