import csv
import io
from datetime import date
from decimal import Decimal

import pytest

from portal.core.i18n import numbers, times
from portal.core.i18n.languages import speaking
from portal.core.i18n.translation import translate
from portal.reports.exports.offered import EXPORTS
from portal.scanning.old_messages import reworded
from portal.scanning.wordings import NOTES
from tests.support.catalogs import TRANSLATED
from tests.support.offline import bundle
from tests.support.pages import Visitor
from tests.support.registration import add_form, decide, letters_to, responses


@pytest.mark.parametrize(
    ("language", "day", "dated", "written"),
    [
        ("en", "Fri 16 Jul", "2027-07-16", "12,345.50 and 7.5"),
        ("de", "Fr., 16. Juli", "16.07.2027", "12.345,50 and 7,5"),
        ("nl", "vr 16 jul", "16 jul 2027", "12.345,50 and 7,5"),
    ],
)
def test_days_and_numbers_are_local(language, day, dated, written):
    with speaking(language):
        assert (times.short_day(date(2027, 7, 16)), times.full_day(date(2027, 7, 16))) == (day, dated)
        assert f"{numbers.number(Decimal('12345.50'))} and {numbers.brief_number(7.5)}" == written


@pytest.mark.parametrize("text", ["Bar", "North at 12:00 at gate", "Tent is full", "50%(x)s\n"])
def test_every_stored_scan_message_is_reworded_whatever_name_it_holds(text):
    values = {"number": 2, "out_of": 30, "text": text, "day": "Saturday"}
    with speaking("de"):
        for wording in (wording for each in NOTES.values() for wording in each):
            english = wording % (values | {"time": "Tue 29 Feb 01:05"})
            assert reworded(english) == translate(wording) % (values | {"time": "Di., 29. Feb. 01:05"})
        assert reworded("Words of another release") == "Words of another release"


def test_scan_is_answered_in_german_logged_in_english_and_read_in_dutch(fest, organiser):
    lunch, ada = fest.item("Lunch"), fest.person()
    fest.give(ada, lunch, quantity=1)
    tent = fest.dispenser(lunch, name="Tent")
    fest.scan(tent, ada, action="dispense")
    fest.client.headers["Accept-Language"] = "de"
    for _ in range(2):
        answer = fest.scan(tent, ada, action="dispense", nonce="twice")
        assert (answer["reason"], answer["message"]) == ("limit_reached", "Abgeholt: 12:00, Tent")
        assert answer["items"][0]["message"] == answer["message"]
    assert bundle(fest, tent)["wordings"]["valid"] == ["Gültig"]
    del fest.client.headers["Accept-Language"]
    assert bundle(fest, tent)["wordings"]["valid"] == ["Valid"]
    assert "Collected at 12:00 at Tent" in [scan["message"] for scan in fest.all("scans")]
    organiser.post("/language", language="nl")
    assert "Opgehaald: 12:00, Tent" in organiser.get(f"{fest.pages}/scans/{answer['scan_id']}").words


def test_rule_sentence_has_the_word_order_of_each_language(fest, organiser):
    hours = {"criteria_type": "shift_hours", "min_shift_hours": 7.5}
    fest.rule(fest.item("Lunch", per_day=True), fest.group("Bar"), hours, quantity=2)
    for language, sentence in {
        "de": "Gib 2 × Lunch pro Tag an alle, die im Team Bar sind und an dem Tag mindestens 7,5 Stunden arbeiten",
        "nl": "Geef 2 × Lunch per dag aan mensen die lid van team Bar zijn en die dag minstens 7,5 uur werken",
        "en": "Give 2 × Lunch a day to people who are in team Bar and work at least 7.5 hours that day",
    }.items():
        assert sentence in organiser.post("/language", language=language, back=f"{fest.pages}/rules").words


def test_mail_is_in_the_language_of_the_application_or_else_the_senders(app, fest, organiser):
    form, applicant, bo = add_form(fest), Visitor(app), fest.person("Bo", email="bo@example.org")
    applicant.client.headers["Accept-Language"] = "nl"
    applicant.post(form["url"], name="Ada", email="ada@example.org")
    decide(fest, form, responses(fest, form)[0], "accepted")
    organiser.post("/language", language="de")
    for person in (fest.named("Ada"), bo):
        organiser.post(f"{fest.pages}/people/{person['id']}/pass/send")
    letters = letters_to(app, fest, "ada@example.org") + letters_to(app, fest, "bo@example.org")
    assert [(each.language, each.subject.split()[:3]) for each in letters] == [
        ("nl", ["We", "hebben", "je"]),
        ("nl", ["Je", "bent", "erbij:"]),
        ("nl", ["Je", "pas", "voor"]),
        ("de", ["Dein", "Pass", "für"]),
    ]
    with app.app_context():
        assert '<html lang="nl">' in letters[0].html(None)


def test_job_writes_in_the_language_of_whoever_started_it(fest):
    fest.client.headers["Accept-Language"] = "de"
    started = fest.upload(b"Name,Email\nAda,nonsense\n")
    del fest.client.headers["Accept-Language"]
    assert "ist keine E-Mail-Adresse" in str(fest.finish(started))


def test_exports_keep_their_columns_and_people_keep_their_headings(fest):
    def headings(language):
        fest.client.headers["Accept-Language"] = language
        return {name: next(csv.reader(io.StringIO(fest.get(f"exports/{name}.csv").text))) for name in EXPORTS}

    english = headings("en")
    for language in TRANSLATED:
        translated = headings(language)
        assert translated["participants"] == english["participants"]
        assert translated["scans"] != english["scans"]
        assert {name: len(set(row)) for name, row in translated.items()} == {
            name: len(set(row)) for name, row in english.items()
        }


@pytest.mark.parametrize("language", TRANSLATED)
def test_preset_is_named_in_the_language_of_whoever_starts_with_it(owner, language):
    owner.client.headers["Accept-Language"] = language
    names = [each["name"] for each in owner.festival(preset="music_festival").all("entitlement-items")]
    assert len(names) == 6
    assert {"de": "Funkgerät", "nl": "Portofoon"}[language] in names
