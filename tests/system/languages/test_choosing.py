import re

import pytest
from sqlalchemy import event

from portal.core.db.database import db
from tests.support.pages import Visitor


def language_of(page):
    return re.search(r'<html lang="(\w+)"', page.text)[1]


def visitor(app, accepts):
    new = Visitor(app)
    new.client.headers["Accept-Language"] = accepts
    return new


@pytest.mark.parametrize(
    ("accepts", "language"),
    [
        ("de-CH, en;q=0.5", "de"),
        ("fr, nl-BE;q=0.8, de;q=0.7", "nl"),
        ("en;q=0.2, NL", "nl"),
        ("en-GB,en;q=0.9,de;q=0.8", "en"),
        ("de;q=0, fr, *", "en"),
        ("../../x;q=?,,;" * 500, "en"),
        ("", "en"),
    ],
    ids=range(7),
)
def test_browser_decides_until_someone_chooses(app, accepts, language):
    assert language_of(visitor(app, accepts).get("/login")) == language


def test_choice_without_an_account_goes_before_the_browser_and_leads_back(app):
    stranger = visitor(app, "de")
    back = re.search(r'name="back" value="([^"]+)"', stranger.get("/login", next="/festivals").text)[1]
    page = stranger.post("/language", language="nl", back=back)
    assert (page.url.path, page.url.params["next"], language_of(page)) == ("/login", "/festivals", "nl")
    assert "Vertaald door een taalmodel" in page.words
    stranger.client.cookies.clear()
    stranger.client.cookies["stagedoor_language"] = "../de"
    assert language_of(stranger.get("/login")) == "de"


def test_choice_is_refused_from_another_site_and_leads_to_no_other(app):
    stranger = Visitor(app)
    stranger.post("/language", language="xx", expect=422)
    stranger.post("/language", language="de", expect=403, headers={"Sec-Fetch-Site": "cross-site"})
    assert language_of(stranger.get("/login")) == "en"
    for back in ("//example.org", "https://example.org", "/\\example.org", "/\r\nX: y"):
        answer = stranger.client.post("/language", data={"language": "de", "back": back}, follow_redirects=False)
        assert answer.headers["Location"] == "/"


def test_account_takes_its_choice_to_another_browser_and_not_to_the_next_user(app, owner, organiser, outsider):
    for language in ("nl", "de"):
        organiser.post("/language", language=language, back="/festivals")
    elsewhere = visitor(app, "nl").sign_in(owner)
    assert language_of(elsewhere.get("/festivals")) == "de"
    assert language_of(elsewhere.post("/logout")) == "nl"
    assert language_of(elsewhere.sign_in(outsider).get("/festivals")) == "nl"


def test_api_follows_only_its_header_and_keeps_its_codes(fest):
    def refusal(**headers):
        return fest.request(
            "POST", "entitlement-items", 422, json={"item_type": "cake", "per_day": []}, headers=headers
        )

    english, german = refusal(Cookie="stagedoor_language=de"), refusal(**{"Accept-Language": "de"})
    assert (english["code"], list(english["errors"])) == (german["code"], list(german["errors"]))
    assert english["errors"]["name"] == ["This is required."]
    assert german["errors"]["name"] == ["Das ist ein Pflichtfeld."]
    assert german["errors"]["item_type"][0].endswith("'returnable' oder 'one_time'.")
    assert german["errors"]["per_day"] == ["Dieser Wert ist hier nicht gültig."]


def test_errors_of_the_framework_are_translated(app):
    assert "Diese Adresse lässt sich so nicht verwenden." in visitor(app, "de").get("/language", 405).words


def test_language_costs_a_scan_no_query(app, fest, organiser):
    url, code, statements = f"{fest.pages}/scan/{fest.gate(None)['id']}", fest.person()["code"], []

    def count(*arguments):
        statements.append(arguments[2])

    def scan():
        statements.clear()
        return organiser.post(url, identifier=code).words

    organiser.post("/language", language="de")
    with app.app_context():
        engine = db.engine
    event.listen(engine, "before_cursor_execute", count)
    try:
        assert "Dafür nicht auf der Liste" in scan()
    finally:
        event.remove(engine, "before_cursor_execute", count)
    assert statements
    assert not [statement for statement in statements if "language" in statement]
