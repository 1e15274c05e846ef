"""Through a link, no code changes hands and nobody blocked comes back."""

import pytest

from tests.support.allocations import Band
from tests.support.html_forms import form_on


@pytest.fixture
def band(fest):
    return Band(fest, passes=2)


@pytest.fixture
def manager(band):
    manager = band.manager()
    manager.add("Cat Reed, cat@example.org", band.passes)
    return manager


def waiting(fest):
    return fest.all("allocation-applicants")


@pytest.mark.parametrize("path", ["", "/swap"])
def test_another_name_is_a_new_person_with_a_new_code(fest, band, manager, path):
    cat, gate = fest.named("Cat Reed"), fest.gate(band.zone)
    said = form_on(manager.get(f"/people/{cat['id']}{path}")).send(manager.visitor, name="Hal Voss")
    assert "Hal Voss takes the place of Cat Reed" in said.words
    hal = fest.named("Hal Voss")
    assert [fest.scan(gate, each)["result"] for each in (cat, hal)] == ["denied", "granted"]
    assert (hal["email"], fest.named("Cat Reed")["cancelled"], band.left(band.passes)) == (None, True, 1)
    assert "Cat Reed" not in manager.get().words
    assert "/pass/" in manager.get(f"/people/{hal['id']}").text


@pytest.mark.parametrize("path", ["", "/swap"])
def test_place_that_a_rule_gave_cannot_be_swapped_once_it_is_used(fest, manager, path):
    cat, lunch = fest.named("Cat Reed"), fest.item()
    fest.rule(lunch, "all_travel_party")
    scan = fest.scan(fest.dispenser(lunch), cat)
    assert "already used" in manager.post(f"/people/{cat['id']}{path}", 409, name="Hal Voss").words
    fest.post(f"scans/{scan['scan_id']}/undo", reason="A slip")
    manager.post(f"/people/{cat['id']}{path}", name="Hal Voss")


def test_slip_is_corrected_but_slips_do_not_add_up_to_another_name(fest, manager):
    cat = fest.named("Cat Reed")
    manager.post(f"/people/{cat['id']}", name="Cat Reid")
    assert fest.named("Cat Reid")["code"] == cat["code"]
    manager.post(f"/people/{cat['id']}", name="Pat Reid")
    assert fest.named("Pat Reid")["code"] != cat["code"]


def test_swapping_a_listed_person_takes_only_their_place_in_the_band(fest, band):
    bar, manager = fest.group("Bar"), band.manager()
    vera = fest.person("Vera Lund", group_ids=[bar["id"], band.group["id"]])
    fest.give(vera, fest.item("Shirt", "one_time"))
    manager.set(vera, band.dinners, 2)
    manager.post(f"/people/{vera['id']}/swap", name="Hal Voss")
    hal, after = fest.named("Hal Voss"), fest.named("Vera Lund")
    assert (hal["group_ids"], [each["quantity"] for each in fest.held(hal)]) == ([band.group["id"]], [2])
    assert (after["group_ids"], after["cancelled"], len(fest.held(vera))) == ([bar["id"]], False, 1)


def test_swap_on_a_link_that_needs_approval_changes_nothing_until_then(fest, band, manager, organiser):
    cat, gate = fest.named("Cat Reed"), fest.gate(band.zone)
    strict = band.manager(requires_approval=True, max_people=1)
    for name in ("Ida Moor", "Hal Voss"):
        assert "Cat Reed stays as before" in strict.post(f"/people/{cat['id']}/swap", name=name).words
    assert [(each["name"], each["replaces_id"]) for each in waiting(fest)] == [("Hal Voss", cat["id"])]
    page = organiser.get(f"{fest.pages}/allocations/approvals")
    assert "In place of Cat Reed" in page.words
    form_on(page).send(organiser)
    assert [fest.scan(gate, each)["result"] for each in (cat, fest.named("Hal Voss"))] == ["denied", "granted"]


def test_blocked_person_who_is_removed_and_added_again_waits(fest, band, manager):
    cat = fest.named("Cat Reed")
    fest.post(f"participants/{cat['id']}/block", reason="Theft")
    manager.post(f"/people/{cat['id']}", 403, name="Cat Reid", email="other@example.org")
    manager.post(f"/people/{cat['id']}/remove")
    fest.delete(f"participants/{cat['id']}")
    said = manager.add("Cat Reed, cat@example.org\nBo Tarn", band.passes).words
    assert "1 person added. 1 name was sent to the festival for approval." in said
    assert ("block" in said.lower(), [each["name"] for each in fest.all("participants")]) == (False, ["Bo Tarn"])
    ids = [each["id"] for each in waiting(fest)]
    fest.post("allocation-applicants/approve", 409, applicant_ids=ids, despite_blocks=True)


def test_namesake_of_a_blocked_person_is_approved_only_on_purpose(fest, band, manager, organiser):
    fest.person("Mal Rook", email="mal@example.org", status="blocked")
    manager.add("Rook, Mal", band.passes)
    fest.post("allocation-applicants/approve", 409, applicant_ids=[waiting(fest)[0]["id"]])
    page = organiser.get(f"{fest.pages}/allocations/approvals")
    assert "The name is like that of a blocked person" in page.words
    form_on(page).send(organiser)
    assert fest.scan(fest.gate(band.zone), fest.named("Rook, Mal"))["result"] == "granted"


@pytest.mark.parametrize(("path", "name"), [("", "Cat Reed"), ("/swap", "M. Rook")])
def test_blocked_persons_address_cannot_be_put_on_a_place_later(fest, manager, path, name):
    fest.person("Mal Rook", email="mal@example.org", status="blocked")
    cat = fest.named("Cat Reed")
    manager.post(f"/people/{cat['id']}{path}", name=name, email="MAL@example.org")
    assert (fest.named("Cat Reed"), len(waiting(fest))) == (cat, 1)
