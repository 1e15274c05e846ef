import pytest

from tests.support.extra_fields import run_jobs, sent_by

pytestmark = pytest.mark.sqlite_only


def test_the_preview_offers_a_crowd_type_that_the_list_names_and_its_people_then_join_it(fest, organiser):
    listed = "Name\tType\nAda Quill\tSupplier\nBo Tarn\tLieferant\nCy Holt\tCrew\n"
    preview = organiser.post(f"{fest.pages}/import", pasted=listed)
    assert "Add Supplier (2 rows)" in preview.words
    assert "Add Volunteer" not in preview.words
    assert fest.all("groups") == []
    path = preview.url.path

    for _twice in range(2):
        organiser.post(path, add_crowd_type="Supplier", expect=204)
    preview = organiser.get(path)
    assert "Add Supplier" not in preview.words
    organiser.post(path, sent_by(preview, "read_as") | {"step": "import"})
    run_jobs(fest)

    [supplier] = fest.all("groups")
    assert {each["name"]: each["crowd_type_id"] for each in fest.all("participants")} == {
        "Ada Quill": supplier["id"],
        "Bo Tarn": supplier["id"],
        "Cy Holt": None,
    }
