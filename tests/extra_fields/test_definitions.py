"""Defining extra fields through the API."""

import pytest

PATH = "participant-fields"


def test_a_label_is_enough_to_define_a_field(fest):
    field = fest.post(PATH, 201, label="Diet")
    assert (field["field_type"], field["private"], field["show_at_checkpoint_ids"]) == ("text", False, [])
    assert [each["label"] for each in fest.all(PATH)] == ["Diet"]
    assert fest.post(PATH, 409, label="DIET")["code"] == "already_exists"


@pytest.mark.sqlite_only
def test_a_definition_that_contradicts_itself_is_refused_at_its_field(fest, owner):
    gate, foreign = fest.gate(None), owner.festival().gate(None)
    for wrong, fields in [
        ("options", {"field_type": "choice"}),
        ("options", {"field_type": "date", "options": ["A"]}),
        ("field_type", {"field_type": "colour"}),
        ("show_at_checkpoint_ids", {"show_at_checkpoint_ids": [foreign["id"]]}),
        ("show_at_checkpoint_ids", {"private": True, "show_at_checkpoint_ids": [gate["id"]]}),
        ("show_at_desk", {"private": True, "show_at_desk": True}),
    ]:
        assert list(fest.post(PATH, 422, label="Diet", **fields)["errors"]) == [wrong]


@pytest.mark.sqlite_only
def test_making_a_field_private_takes_it_from_wherever_it_was_shown(fest):
    field = fest.post(PATH, label="Diet", show_at_desk=True, show_at_checkpoint_ids=[fest.gate(None)["id"]])
    field = fest.patch(f"{PATH}/{field['id']}", private=True)
    assert (field["show_at_desk"], field["show_at_checkpoint_ids"]) == (False, [])


@pytest.mark.sqlite_only
def test_a_deleted_checkpoint_leaves_the_fields_that_it_showed(fest):
    gate = fest.gate(None)
    fest.post(PATH, label="Diet", show_at_checkpoint_ids=[gate["id"]])
    fest.delete(f"checkpoints/{gate['id']}")
    assert fest.all(PATH)[0]["show_at_checkpoint_ids"] == []
