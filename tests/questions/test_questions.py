from tests.support.registration import add_form, respond

SHIRT = {"label": "Shirt size", "field_type": "select", "options": ["S", "M"], "required": True}


def test_bad_questions_and_answers_are_refused_by_name(fest):
    for bad in ([SHIRT, SHIRT], [SHIRT | {"options": []}], [{"label": "Why", "depends_on": "later"}]):
        assert list(add_form(fest, *bad, expect=422)["errors"]) == ["questions"]
    form = add_form(
        fest, SHIRT, {"label": "Age", "field_type": "number"}, {"label": "When", "field_type": "availability"}
    )
    errors = respond(fest, form, expect=422, answers={"shirt_size": "XXS", "age": "nan", "when": ["a/b"]})["errors"]
    assert list(errors) == ["answers.shirt_size", "answers.age", "answers.when"]
    fest.delete(f"groups/{form['group_id']}", 409)
    assert add_form(fest)["group_id"] != form["group_id"]
    assert fest.patch(f"forms/{form['id']}", name="Helpers")["questions"] == form["questions"]
    fest.delete(f"forms/{form['id']}", 204)
    assert fest.get(f"groups/{form['group_id']}")["name"] == "Helpers"
