"""Files from pages are in the reader's language, the API's keep their values, and both are imported unchanged."""

import csv
import io

import pytest

from portal.core.i18n.languages import LANGUAGES

pytestmark = pytest.mark.sqlite_only


def rows_in(response):
    return list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))


def exported(visitor, fest, name, language):
    visitor.client.headers["Accept-Language"] = language
    return visitor.get(f"{fest.pages}/exports/{name}.csv")


@pytest.fixture
def everyone(fest):
    fest.post("participant-fields", label="Driver", field_type="boolean")
    for number, kind in enumerate(("crew", "travel_party", "guest", "responder")):
        fest.person(f"Ada {kind}", participant_type=kind, fields={"Driver": number % 2 == 0, "Free": True})
    fest.person("Mal Rook", status="blocked")
    fest.post(f"participants/{fest.person('Zoe Tarn')['id']}/cancel")


def test_a_page_gives_words_and_the_api_gives_values(fest, everyone, organiser):
    worded = rows_in(exported(organiser, fest, "participants", "de"))
    fixed = rows_in(fest.request("GET", "exports/participants.csv", headers={"Accept-Language": "de"}))
    columns = ("Type", "Status", "Driver")
    assert [worded[1][each] for each in columns] == ["Gast", "Aktiv", "ja"]
    assert [fixed[1][each] for each in columns] == ["guest", "active", "true"]
    assert (worded[-1]["Cancelled"], fixed[-1]["Cancelled"]) == ("ja", "yes")


@pytest.mark.parametrize("language", LANGUAGES)
def test_people_from_a_page_are_imported_unchanged(fest, everyone, organiser, language):
    content, before = exported(organiser, fest, "participants", language).content, fest.all("participants")
    result = fest.import_list(content)
    assert (result["created"], result["updated"], result["problems"]) == (0, 0, []), result
    assert fest.all("participants") == before
    other = fest.owner.festival()
    other.import_list(content)
    kept = ("name", "participant_type", "status")
    assert sorted([each[key] for key in kept] for each in other.all("participants")) == sorted(
        [each[key] for key in kept] for each in before if not each["cancelled"]
    )


def test_the_scan_log_is_worded(fest, organiser):
    fest.scan(fest.gate(fest.zone()), "nobody's code")
    [worded], [fixed] = rows_in(exported(organiser, fest, "scans", "de")), rows_in(fest.get("exports/scans.csv"))
    assert (fixed["Result"], fixed["Reason"]) == ("denied", "unknown_credential")
    assert worded["Ergebnis"] == "Abgelehnt"
    assert not {fixed["Message"], fixed["Reason"], fixed["Action"]} & set(worded.values())


def test_pages_have_the_trades_words_and_the_api_its_own(fest, organiser):
    fest.group("The Examples", "performance")
    assert rows_in(exported(organiser, fest, "groups", "en"))[0]["Kind"] == "Act"
    assert rows_in(fest.get("exports/groups.csv"))[0]["Kind"] == "performance"
    assert "Validity" in exported(organiser, fest, "rules", "en").text
    assert "Schedule" in fest.get("exports/rules.csv").text
