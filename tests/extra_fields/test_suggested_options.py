import pytest

from tests.support.extra_fields import sent_by

pytestmark = pytest.mark.sqlite_only


def test_slips_are_not_offered_as_options_and_neighbours_are_not_taken_for_slips(fest, organiser):
    values = [*["Vegetarian", "Gluten free", "Camping A"] * 4, "Vegitarian", "gluten-free", "-", "Camping B"]
    fest.finish(fest.upload("Name;Wish\n" + "".join(f"Guest {n};{value}\n" for n, value in enumerate(values))))
    start = sent_by(organiser.get(f"{fest.pages}/extra-fields/new", label="Wish"), "label")
    assert set(start["new_options"][0].splitlines()) == {"Vegetarian", "Gluten free", "Camping A", "Camping B"}

    strays = organiser.post(
        f"{fest.pages}/extra-fields/new", start | {"new_options": "Vegetarian\nGluten free\nCamping A"}
    )

    rows = sent_by(strays, "rows.0.was")
    assert {rows[f"rows.{n}.was"][0]: rows[f"rows.{n}.name"][0] for n in range(4)} == {
        "Vegitarian": "Vegetarian",
        "gluten-free": "Gluten free",
        "-": "",
        "Camping B": "",
    }
