"""Lists that fill defined fields."""

import pytest

from tests.support.extra_fields import PATH, define, diet, names_found, run_jobs, sent_by


def test_an_import_types_what_fits_keeps_what_does_not_and_changes_nothing_twice(fest):
    field = diet(fest)
    define(fest, "Tent", field_type="boolean"), define(fest, "Licence until", field_type="date")
    listed = "Name,DIET,tent,Licence until,Shoe\nAda,vegan,Ja,7/25/2030,38\nBo,plants,,1/2/1965,\n"
    [remark] = fest.import_list(listed)["remarks"]
    assert remark["message"] == "These do not fit Diet, and are kept as written: “plants”."
    assert fest.named("Ada")["fields"] == {"Diet": "Vegan", "Tent": True, "Licence until": "2030-07-25", "Shoe": "38"}
    assert fest.named("Bo")["fields"] == {"Diet": "plants", "Licence until": "1965-01-02"}
    fest.post(f"{PATH}/{field['id']}/fold", spellings=["plants"], into="Vegan")
    fest.patch(f"{PATH}/{field['id']}", label="Meal")
    assert fest.import_list(listed)["unchanged"] == 2


@pytest.mark.sqlite_only
def test_a_date_that_could_be_two_is_asked_about_and_never_guessed(fest):
    define(fest, "Until", field_type="date")
    [question] = fest.import_list("Name,Until\nAda,7/8/2030\n")["questions"]
    assert (question["option"], fest.named("Ada")["fields"]) == ("date_order", {"Until": "7/8/2030"})
    fest.import_list("Name,Until\nAda,7/8/2030\n", date_order="month_first")
    assert fest.named("Ada")["fields"] == {"Until": "2030-07-08"}


def test_the_page_offers_each_field_for_a_column_and_remembers_the_choice(fest, organiser):
    diet(fest)
    page = organiser.post(f"{fest.pages}/import", pasted="Name\tEssen\nAda\tmeat\n")
    assert "Extra field: Diet" in page.words
    organiser.post(page.url, sent_by(page, "read_as") | {"columns.1.value": "field:Diet", "step": "import"})
    run_jobs(fest)
    fest.import_list("Name,Essen\nBo,vegan\n")
    assert [each["fields"] for each in fest.all("participants")] == [{"Diet": "Meat"}, {"Diet": "Vegan"}]
    fest.upload("Name,Essen\nBo,vegan\n", 422, field_mapping='{"Essen": "Food"}')


@pytest.mark.sqlite_only
def test_an_export_is_imported_unchanged(fest):
    define(fest, "Allergies", options=["Nuts", "Milk, cheese"], multiple=True), define(fest, "Role")
    define(fest, "Tent", field_type="boolean"), define(fest, "Height", field_type="number")
    fest.person(role="Cook", fields={"Allergies": ["Nuts", "Milk, cheese"], "Tent": False, "Height": 1.5})
    fest.person("Bo", role="Cook", fields={"Role": "Hamlet"})
    assert fest.import_list(fest.get("exports/participants.csv").content)["unchanged"] == 2


@pytest.mark.sqlite_only
def test_no_search_finds_what_a_list_put_in_a_private_field(fest):
    define(fest, "Medical", private=True), fest.person("Ada", external_id="1")
    fest.import_list("Id,Name,Medical\n1,Ada,Asthma\n2,Bo,Asthma\n")
    assert ([each["fields"] for each in fest.all("participants")], names_found(fest, "asthma")) == (
        [{"Medical": "Asthma"}] * 2,
        [],
    )
