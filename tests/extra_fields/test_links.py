"""Extra fields on a group's link."""

import pytest

from tests.support.allocations import Band
from tests.support.extra_fields import define, diet, sent_by

pytestmark = pytest.mark.sqlite_only


@pytest.fixture
def meal(fest):
    """The name of the diet's input, beside fields that no link asks for."""
    define(fest, "Medical", private=True), define(fest, "Clearance", ask_on_links=False)
    return f"extra.f{diet(fest)['id']}"


def test_a_link_asks_for_a_field_and_rules_follow_its_corrections(fest, meal):
    manager = Band(fest).manager()
    fest.rule(fest.item(), {"criteria_type": "field", "field_key": "Diet", "field_values": ["Vegan"]})
    assert "Diet: Vegan" in manager.post("", names="Ada Quill", **{meal: "Vegan"}).words
    ada = fest.named("Ada Quill")
    assert len(fest.held(ada)) == 1
    fest.patch(f"participants/{ada['id']}", fields={"Medical": "Asthma", "Clearance": "Amber"})
    page = manager.get(f"/people/{ada['id']}")
    assert not any(word in page.text + manager.get().text for word in ("Medical", "Asthma", "Clearance", "Amber"))
    manager.post(f"/people/{ada['id']}", **sent_by(page, meal) | {meal: "Meat"})
    assert fest.named("Ada Quill")["fields"] == {"Diet": "Meat", "Medical": "Asthma", "Clearance": "Amber"}
    assert fest.held(ada) == []


def test_a_pasted_list_fills_only_what_the_link_asks_for_once_it_fits(fest, meal):
    manager = Band(fest).manager()
    listed = "Name,diet,Clearance,Medical\nAda Quill,vegan,Top,X\nBo Berg,Paleo,Top,X\nCy Holm,,,\n"
    page = manager.post("", names=listed, **{meal: "Meat"})
    assert "Diet: Paleo · Please correct this" in page.words
    assert "“Paleo” is not one of the options" in manager.confirm(page, expect=422).words
    manager.confirm(page, {f"people.1.{meal}": "Vegetarian", "people.0.fields.Clearance": "Top"})
    assert [each["fields"] for each in fest.all("participants")] == [
        {"Diet": each} for each in ("Vegan", "Vegetarian", "Meat")
    ]


def test_a_value_waits_with_its_name_for_approval(fest, organiser, meal):
    Band(fest).manager(requires_approval=True).post("", names="Ada Quill", **{meal: "Vegan"})
    page = organiser.get(f"{fest.pages}/allocations/approvals")
    assert "Diet: Vegan" in page.words
    organiser.post(f"{fest.pages}/allocations/approvals", ids=fest.all("allocation-applicants")[0]["id"])
    assert fest.named("Ada Quill")["fields"] == {"Diet": "Vegan"}


def test_a_link_neither_sees_nor_hands_on_the_values_of_someone_else(fest, meal):
    band = Band(fest)
    ada, manager = fest.person(fields={"Diet": "Vegan"}, group_ids=[band.group["id"]]), band.manager()
    assert "Diet: Vegan" not in manager.get().words
    assert meal not in manager.get(f"/people/{ada['id']}").text
    manager.post(f"/people/{ada['id']}", 403, name=ada["name"], **{meal: "Meat"})
    manager.post(f"/people/{ada['id']}/swap", name="Bo Berg", **{meal: "Meat"})
    bo = fest.named("Bo Berg")
    assert bo["fields"] == {"Diet": "Meat"}
    manager.post(f"/people/{bo['id']}", **sent_by(manager.get(f"/people/{bo['id']}"), meal) | {"name": "Cy Holm"})
    assert fest.named("Cy Holm")["fields"] == {}
