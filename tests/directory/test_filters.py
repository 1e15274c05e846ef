import csv
import io

import pytest

CAST = {
    "Ada": {"affiliation": "Bar Nørd", "fields": {"Diet": "Végan", "Age": 17, "Driver": True, "Note: size": "M:L"}},
    "Bo": {"email": "bo@example.org", "fields": {"Diet": ["Halal", "VÉGAN"], "Age": "30", "Driver": "no"}},
    "Cy": {"date_of_birth": "2010-05-01", "fields": {"diet": "Meat", "Age": 1}},
    "Di": {"notes": "Owes us a radio"},
}


@pytest.fixture
def cast(fest):
    return {name: fest.person(name=name, **more) for name, more in CAST.items()}


def found(fest, query):
    return " ".join(each["name"] for each in fest.get(f"participants?{query}")["data"])


def test_extra_fields_filter_by_key_and_value(fest, cast):
    expected = {
        "field=Diet:végan": "Ada Bo",
        "field=Diet:meat&field=Diet:halal": "Bo Cy",
        "field=Diet:végan&field=Driver:yes": "Ada",
        "field=Driver:false": "Bo",
        "field=Age:17.0": "Ada",
        "field=Age:true": "",
        "field=Diet:": "Di",
        "field=Note: size:M:L": "Ada",
        "field=Unknown:x": "",
    }
    assert {query: found(fest, query) for query in expected} == expected


def test_any_attribute_is_compared(fest, cast):
    expected = {
        "where=person.affiliation:contains:nord": "Ada",
        "where=person.email:empty": "Ada Cy Di",
        "where=person.notes:filled": "Di",
        "where=person.date_of_birth:at_least:2009-07-15": "Cy",
        "where=person.photo:is:no&where=person.arrived_at:empty": "Ada Bo Cy Di",
        "where=field.Age:at_least:9&where=field.Age:at_most:29": "Ada",
        "where=field.Diet:is_not:végan": "Cy Di",
        "where=field.Note: size:is:m:l": "Ada",
    }
    assert {query: found(fest, query) for query in expected} == expected


def test_groups_filter_in_and_not_in(fest, cast):
    bar, night = fest.group()["id"], fest.group("Night", "tag")["id"]
    fest.post(f"groups/{bar}/members", add=[cast[name]["id"] for name in ("Ada", "Bo")])
    fest.post(f"groups/{night}/members", add=[cast[name]["id"] for name in ("Bo", "Cy")])

    assert found(fest, f"not_group_id={bar}") == "Cy Di"
    assert found(fest, f"not_group_id={bar}&not_group_id={night}") == "Di"
    assert found(fest, f"group_id={bar}&not_group_id={night}") == "Ada"
    assert found(fest, f"group_id={bar}&also_group_id={night}") == "Bo"
    assert found(fest, "where=groups.tag:empty") == "Ada Di"


def test_answers_filter_those_who_were_accepted(fest, cast):
    questions = [{"label": "Tent", "field_type": "boolean"}]
    form = fest.post("forms", name="Helpers", status="open", auto_accept=True, questions=questions)["id"]
    for name, tent in (("Eve", True), ("Flo", False)):
        fest.post(f"forms/{form}/responses", name=name, email=f"{name}@example.org", answers={"tent": tent})

    assert found(fest, f"where=answer.{form}.tent:is:yes") == "Eve"
    assert found(fest, f"where=answer.{form}.tent:filled") == "Eve Flo"


def test_next_page_and_export_keep_repeated_filters(fest, cast):
    query = "field=Diet:meat&field=Diet:halal"
    second = fest.get(fest.get(f"participants?{query}&per_page=1")["links"]["next"])
    exported = csv.DictReader(io.StringIO(fest.get(f"exports/participants.csv?{query}").text.lstrip("\ufeff")))

    assert [each["name"] for each in second["data"]] == ["Cy"]
    assert [row["Name"] for row in exported] == ["Bo", "Cy"]


@pytest.mark.sqlite_only
def test_filter_that_cannot_be_read_is_refused(fest):
    for query in ("field=Diet", "not_group_id=x", "where=x", "where=nothing:is:x", "where=field.Age:at_least:old"):
        assert fest.get(f"participants?{query}", expect=422)["errors"]
    assert fest.get("participants?field=a:b&field=c", expect=422)["errors"]
