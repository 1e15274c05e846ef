"""What people have in fields that are defined, renamed, folded and private."""

import pytest

from portal.participants import extra_values
from tests.support.extra_fields import PATH, define, diet, fields_of, names_found, run_jobs, sent_by
from tests.support.team import teammate


@pytest.mark.sqlite_only
def test_values_are_stored_as_their_types_beside_free_fields(fest):
    diet(fest)
    define(fest, "Allergies", options=["Nuts", "Milk, cheese", "Soy"], multiple=True)
    for label, kind in (("Arrives", "date"), ("Height", "number"), ("Tent", "boolean"), ("Plate", "text")):
        define(fest, label, field_type=kind)
    given = {"diet": " VEGAN", "Allergies": "soy; milk, cheese", "Arrives": "16.7.2027", "Height": "1,8", "Tent": "Ja"}
    assert fest.person(fields=given | {"Plate": "00123", "Free": [" any"]})["fields"] == {
        "Diet": "Vegan",
        "Allergies": ["Milk, cheese", "Soy"],
        "Arrives": "2027-07-16",
        "Height": 1.8,
        "Tent": True,
        "Plate": "00123",
        "Free": ["any"],
    }


@pytest.mark.sqlite_only
def test_a_value_that_does_not_fit_is_refused_with_its_cause(fest):
    diet(fest)
    for label, kind in (("Arrives", "date"), ("Height", "number"), ("Tent", "boolean")):
        define(fest, label, field_type=kind)
    wrong = {"Diet": "Paleo", "Arrives": "31.02.2027", "Height": "1,200", "Tent": "maybe"}
    assert fest.post("participants", 422, name="Ada", fields=wrong)["errors"] == {
        "fields.Diet": ["“Paleo” is not one of the options: Vegan, Vegetarian, Meat."],
        "fields.Arrives": ["Enter a date like 2027-07-16."],
        "fields.Height": ["Enter a number."],
        "fields.Tent": ["Answer yes or no."],
    }
    assert fest.all("participants") == []


def test_defining_a_field_tidies_what_fits_and_keeps_the_rest_until_it_is_folded(fest, organiser):
    ada, bo = fest.person(fields={"DIET": "vegan"}), fest.person("Bo", fields={"Diet": "Vegetarain", "Tent": True})
    field = diet(fest)
    assert (fields_of(fest, ada), fields_of(fest, bo)["Diet"]) == ({"Diet": "Vegan"}, "Vegetarain")
    assert fest.patch(f"participants/{bo['id']}", role="Cook")["fields"]["Diet"] == "Vegetarain"
    assert "1 stray spelling" in organiser.get(f"{fest.pages}/extra-fields").words
    path = f"{fest.pages}/extra-fields/{field['id']}/spellings"
    suggested = sent_by(organiser.get(path), "rows.0.was")
    assert "1 spelling folded" in organiser.post(path, suggested).words
    assert fields_of(fest, bo) == {"Diet": "Vegetarian", "Tent": True}
    assert fest.person("Cy", fields={"Diet": "vegetarain"})["fields"] == {"Diet": "Vegetarian"}


@pytest.mark.sqlite_only
def test_a_program_that_knows_the_former_names_keeps_working(fest):
    field, ada = diet(fest), fest.person(fields={"Diet": "Vegan"})
    fest.patch(f"{PATH}/{field['id']}", label="Meal")
    renamed = fest.post(f"{PATH}/{field['id']}/fold", spellings=["Meat"], into="Anything")
    assert renamed["options"] == ["Vegan", "Vegetarian", "Anything"]
    assert fields_of(fest, ada) == {"Meal": "Vegan"}
    assert fest.patch(f"participants/{ada['id']}", fields={"Diet": "Meat"})["fields"] == {"Meal": "Anything"}
    assert fest.patch(f"participants/{ada['id']}", fields={"Diet": None})["fields"] == {}


def test_a_long_list_is_renamed_by_a_job(fest, monkeypatch):
    monkeypatch.setattr(extra_values, "AT_ONCE", 2)
    field, people = diet(fest), [fest.person(name, fields={"Diet": "Meat"}) for name in ("Ada", "Bo", "Cy")]
    fest.patch(f"{PATH}/{field['id']}", label="Meal")
    assert fields_of(fest, people[0]) == {"Diet": "Meat"}
    run_jobs(fest)
    assert [fields_of(fest, each) for each in people] == [{"Meal": "Meat"}] * 3


@pytest.mark.sqlite_only
def test_options_are_renamed_joined_and_added_on_the_fields_page(fest, organiser):
    field = diet(fest)
    ada, bo = fest.person(fields={"Diet": "Vegan"}), fest.person("Bo", fields={"Diet": "Vegetarian"})
    path = f"{fest.pages}/extra-fields/{field['id']}/edit"
    form = sent_by(organiser.get(path), "label")
    swapped = organiser.post(path, form | {"rows.0.name": "Meat", "rows.2.name": "Vegan"}, 422)
    assert "cannot be renamed and used anew at once" in swapped.words
    organiser.post(path, form | {"rows.0.name": "No meat", "rows.1.name": "No meat", "new_options": "Halal"})
    assert fest.all(PATH)[0]["options"] == ["No meat", "Meat", "Halal"]
    assert fields_of(fest, ada) == fields_of(fest, bo) == {"Diet": "No meat"}


@pytest.mark.sqlite_only
def test_a_free_field_is_offered_as_what_its_values_look_like(fest, organiser):
    for name, size, code in (("Ada", "M", "007"), ("Bo", "m", "8"), ("Cy", "L", "9"), ("Di", "L", "10")):
        fest.person(name, fields={"Size": size, "Locker": code, "Age": len(name) * 10})
    start = {
        label: sent_by(organiser.get(f"{fest.pages}/extra-fields/new", label=label), "label")
        for label in ("Size", "Locker", "Age")
    }
    assert [each["field_type"] for each in start.values()] == [["choice"], ["text"], ["number"]]
    organiser.post(f"{fest.pages}/extra-fields/new", start["Size"])
    assert fest.all(PATH)[0]["options"] == ["L", "M"]


@pytest.mark.sqlite_only
def test_adding_a_person_offers_the_fields_and_editing_keeps_a_stray(fest, organiser):
    ada = fest.person(fields={"Diet": "Paleo", "Free": 3})
    meal, day = f"extra.f{diet(fest)['id']}", f"extra.f{define(fest, 'Arrives', field_type='date')['id']}"
    new = sent_by(organiser.get(f"{fest.pages}/people/new"), meal) | {"name": "Bo Berg", meal: "Meat"}
    assert "Enter a date like" in organiser.post(f"{fest.pages}/people/new", new | {day: "soon"}, 422).words
    assert "Arrives 2027-07-16" in organiser.post(f"{fest.pages}/people/new", new | {day: "2027-07-16"}).words
    path = f"{fest.pages}/people/{ada['id']}/edit"
    organiser.post(path, sent_by(organiser.get(path), meal) | {day: "2027-07-15"})
    assert fields_of(fest, ada) == {"Diet": "Paleo", "Free": 3, "Arrives": "2027-07-15"}


@pytest.mark.sqlite_only
def test_the_desk_can_neither_read_find_nor_change_a_private_field(app, fest):
    ada = fest.person(fields={"Medical": "Epilepsy", "Shirt": "XXL", "Diet": "Vegan"})
    define(fest, "Medical", private=True)
    define(fest, "Shirt", show_at_desk=True)
    bo = fest.person("Bo", fields={"medical": "Epilepsy"})
    desk, path = teammate(app, fest, "desk"), f"{fest.pages}/people/{ada['id']}"
    assert fields_of(desk.fest, ada) == {"Shirt": "XXL", "Diet": "Vegan"}
    assert names_found(desk.fest, "epilepsy") == []
    desk.fest.patch(f"participants/{bo['id']}", 422, fields={"Medical": None})
    at_desk, editing = desk.visitor.get(f"{fest.pages}/desk/{ada['id']}"), desk.visitor.get(f"{path}/edit")
    assert "Shirt XXL" in at_desk.words
    assert "Vegan" not in at_desk.words
    assert "Epilepsy" not in at_desk.text + editing.text + desk.visitor.get(path).text
    desk.visitor.post(f"{path}/edit", sent_by(editing, "name") | {"role": "Cook"})
    assert fields_of(fest, ada) == ada["fields"]
    assert names_found(desk.fest, "epilepsy") == []


@pytest.mark.sqlite_only
def test_deleting_a_definition_leaves_a_free_field(fest):
    field, ada = diet(fest, private=True), fest.person(fields={"Diet": "Vegan"})
    fest.delete(f"{PATH}/{field['id']}")
    assert names_found(fest, "vegan") == ["Ada Quill"]
    assert fest.patch(f"participants/{ada['id']}", fields={"Diet": "Paleo"})["fields"] == {"Diet": "Paleo"}
