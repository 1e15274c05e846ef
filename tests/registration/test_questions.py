"""Dates, sections, conditions, templates and extra fields on a form."""

import pytest

from tests.support.extra_fields import PATH, define, diet, fields_of, sent_by
from tests.support.registration import action, add_form, respond

pytestmark = pytest.mark.sqlite_only

TRAVEL = {"label": "Travel", "field_type": "radio", "options": ["Train", "Car", "Bike"]}
BY_CAR = {"depends_on": "travel", "depends_value": "Car"}
CAR = [{"label": "Plate", "heading": "Your car", "hides_section": True, **BY_CAR}, {"label": "Seats", "required": True}]


def questions_of(fest, form):
    return fest.get(f"forms/{form['id']}")["questions"]


def test_a_date_is_checked_and_reaches_the_person(fest):
    form = add_form(fest, {"label": "Arrives", "field_type": "date"}, auto_accept=True)
    assert list(respond(fest, form, expect=422, answers={"arrives": "2027-02-30"})["errors"]) == ["answers.arrives"]
    response = respond(fest, form, answers={"arrives": "16.7.2027"})
    assert fields_of(fest, {"id": response["participant_id"]}) == {"Arrives": "2027-07-16"}


def test_a_hidden_section_asks_for_nothing_up_to_the_next_heading(fest):
    form = add_form(fest, TRAVEL, *CAR, {"label": "Shirt", "heading": "Last", "required": True})
    given = {"plate": "AB 123", "shirt": "M"}
    assert respond(fest, form, answers=given | {"travel": "Train"})["answers"] == {"travel": "Train", "shirt": "M"}
    assert list(respond(fest, form, "Bo", 422, answers=given | {"travel": "Car"})["errors"]) == ["answers.seats"]


def test_a_condition_hides_only_its_question_unless_it_says_otherwise(fest):
    form = add_form(fest, TRAVEL, {"label": "Plate", "heading": "More", **BY_CAR}, CAR[1])
    assert list(respond(fest, form, expect=422, answers={"travel": "Train"})["errors"]) == ["answers.seats"]


@pytest.mark.parametrize(
    ("options", "followed"),
    [("Train\nMotor vehicle\nBike", "Motor vehicle"), ("Bus\nCars\nTrain", "Cars"), ("Bike\nCar\nTram", "Car")],
)
def test_a_condition_follows_its_option_to_a_new_name(fest, organiser, options, followed):
    form = add_form(fest, TRAVEL, *CAR)
    path = f"{fest.pages}/forms/{form['id']}/questions/travel/edit"
    organiser.post(path, sent_by(organiser.get(path), "label") | {"options": options})
    assert questions_of(fest, form)[1]["depends_value"] == followed


def test_an_option_that_a_condition_uses_cannot_just_go(fest):
    form = add_form(fest, TRAVEL, *CAR)
    form["questions"][0]["options"] = ["Train", "Bike"]
    assert "Plate: It depends on" in fest.patch(f"forms/{form['id']}", 422, questions=form["questions"])["detail"]


def test_a_section_saved_as_a_template_is_offered_in_the_organisations_other_festivals(
    fest, owner, organiser, outsider
):
    form = add_form(
        fest, TRAVEL | {"heading": "Getting here"}, {"label": "Plate", **BY_CAR}, {"label": "X", "heading": "Y"}
    )
    organiser.post(f"{fest.pages}/forms/{form['id']}/questions/travel/keep")
    other = owner.festival(name="Next")
    there = add_form(other, {"key": "travel", "label": "Any travel money?"})
    page = organiser.get(f"{other.pages}/forms/{there['id']}/questions")
    assert "Getting here" in page.words
    organiser.post(action(page, r"question-templates/\d+"))
    _own, travel, plate = questions_of(other, there)
    assert (travel["options"], plate["depends_on"]) == (TRAVEL["options"], travel["key"])
    [template] = fest.all("question-templates")
    outsider.festival().get(f"question-templates/{template['id']}", 404)
    assert fest.patch(f"question-templates/{template['id']}", name="Travel")["name"] == "Travel"
    assert "Deleted" in organiser.post(f"{fest.pages}/question-templates/{template['id']}/delete").words
    assert (fest.all("question-templates"), len(questions_of(other, there))) == ([], 3)


def test_a_form_offers_an_extra_field_and_follows_its_changes(fest, organiser):
    field, form = diet(fest), add_form(fest, auto_accept=True)
    organiser.post(action(organiser.get(f"{fest.pages}/forms/{form['id']}/questions"), "extra-fields"))
    which = {"label": "Which cuts?", "depends_on": "diet", "depends_value": "Meat"}
    fest.patch(f"forms/{form['id']}", questions=[*questions_of(fest, form), which])
    fest.post(f"{PATH}/{field['id']}/fold", spellings=["Meat"], into="Anything")
    fest.patch(f"{PATH}/{field['id']}", label="Meal", options=["Halal"])
    meal, which = questions_of(fest, form)
    assert (meal["label"], meal["options"], which["depends_value"]) == ("Meal", ["Halal", "Anything"], "Anything")
    response = respond(fest, form, answers={"diet": "Halal"})
    assert fields_of(fest, {"id": response["participant_id"]}) == {"Meal": "Halal"}


def test_a_question_in_other_words_fills_its_field(fest):
    define(fest, "Tent", field_type="boolean")
    form = add_form(fest, {"key": "camps", "label": "Will you camp?", "field_key": "tent"}, auto_accept=True)
    response = respond(fest, form, answers={"camps": "yes"})
    assert fields_of(fest, {"id": response["participant_id"]}) == {"Tent": True}
