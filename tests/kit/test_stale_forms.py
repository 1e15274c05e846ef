import pytest

from tests.support.html_forms import form_on

pytestmark = pytest.mark.sqlite_only


@pytest.fixture
def ada(fest):
    return fest.person(phone="111", fields={"Diet": "Vegan", "Shirt": "M"})


@pytest.fixture
def opened(fest, organiser, ada):
    return form_on(organiser.get(f"{fest.pages}/people/{ada['id']}/edit"))


def change(fest, person, **fields):
    fest.patch(f"participants/{person['id']}", **fields)


def stored(fest, person):
    return fest.get(f"participants/{person['id']}")


def test_only_what_the_user_changed_is_written(fest, organiser, ada, opened):
    change(fest, ada, phone="222", email="ada@example.org", participant_type="guest")
    opened.send(organiser, role="Runner")
    now = stored(fest, ada)
    assert (now["role"], now["phone"], now["email"]) == ("Runner", "222", "ada@example.org")
    assert now["participant_type"] == "guest"


def test_clash_is_shown_and_saving_again_settles_it(fest, organiser, ada, opened):
    change(fest, ada, phone="222", email="ada@example.org")
    page = opened.send(organiser, expect=409, phone="333", role="Runner")
    assert "Someone else has changed this to “222”" in page.words
    assert (stored(fest, ada)["phone"], stored(fest, ada)["role"]) == ("222", None)
    form_on(page).send(organiser)
    now = stored(fest, ada)
    assert (now["phone"], now["role"], now["email"]) == ("333", "Runner", "ada@example.org")


def test_clash_at_a_choice_is_told_in_its_words(fest, organiser, ada, opened):
    change(fest, ada, participant_type="travel_party")
    page = opened.send(organiser, expect=409, participant_type="guest")
    assert "Someone else has changed this to “" in page.words
    assert "travel_party" not in page.words


def test_same_change_by_both_is_no_clash(fest, organiser, ada, opened):
    change(fest, ada, phone="222")
    assert "Saved." in opened.send(organiser, phone="222").words


def test_others_change_outlasts_a_refusal(fest, organiser, ada, opened):
    change(fest, ada, phone="222")
    page = opened.send(organiser, expect=422, email="at home")
    change(fest, ada, role="Runner")
    form_on(page).send(organiser, email="ada@example.org")
    assert (stored(fest, ada)["phone"], stored(fest, ada)["role"]) == ("222", "Runner")


def test_ticks_of_both_count(fest, organiser):
    bar, gate, stage = (fest.group(name)["id"] for name in ("Bar", "Gate", "Stage"))
    bo = fest.person("Bo", group_ids=[bar])
    form = form_on(organiser.get(f"{fest.pages}/people/{bo['id']}/edit"))
    change(fest, bo, group_ids=[gate])
    form.send(organiser, {"group_ids[]": ["", bar, stage]})
    assert sorted(stored(fest, bo)["group_ids"]) == [gate, stage]


def test_rows_are_merged_one_by_one(fest, organiser, ada, opened):
    change(fest, ada, fields={"Diet": "Any", "Age": 30})
    opened.send(organiser, {"extras.1.value": "L"})
    assert stored(fest, ada)["fields"] == {"Diet": "Any", "Shirt": "L", "Age": 30}


def test_same_row_changed_by_both_is_a_clash(fest, organiser, ada, opened):
    change(fest, ada, fields={"Shirt": "S", "Age": 30})
    form_on(opened.send(organiser, {"extras.1.value": "L"}, expect=409)).send(organiser)
    assert stored(fest, ada)["fields"] == {"Diet": "Vegan", "Shirt": "L", "Age": 30}


def test_editor_keeps_a_switch_that_someone_else_turned(fest, organiser):
    zone = fest.zone()
    form = form_on(organiser.get(f"{fest.pages}/zones/{zone['id']}/edit"))
    fest.patch(f"zones/{zone['id']}", overnight=True)
    form.send(organiser, capacity="50")
    now = fest.get(f"zones/{zone['id']}")
    assert (now["capacity"], now["overnight"]) == (50, True)


def test_rule_keeps_a_condition_that_someone_else_changed(fest, organiser):
    rule = fest.rule(fest.item())
    form = form_on(organiser.get(f"{fest.pages}/rules/{rule['id']}/edit"))
    fest.patch(f"entitlement-rules/{rule['id']}", criteria=[{"criteria_type": "all_guests"}])
    form.send(organiser, quantity="2")
    now = fest.get(f"entitlement-rules/{rule['id']}")
    assert (now["quantity"], [each["criteria_type"] for each in now["criteria"]]) == (2, ["all_guests"])


def test_clash_outlasts_a_step_that_only_shows_the_form_again(fest, organiser):
    rule = fest.rule(fest.item())
    form = form_on(organiser.get(f"{fest.pages}/rules/{rule['id']}/edit"))
    fest.patch(f"entitlement-rules/{rule['id']}", quantity=3)
    longer = form_on(form.send(organiser, quantity="2", change="add"))
    assert "someone else changed" in longer.send(organiser, expect=409).words


def test_damaged_form_is_refused(fest, organiser, opened):
    assert "out of date" in opened.send(organiser, expect=400, form_shown="é").words


def test_sections_terms_are_merged_field_by_field(fest, organiser):
    bar, gate = fest.group("Bar"), fest.group("Gate")
    form = form_on(organiser.get(f"{fest.pages}/shift-sign-up"))
    for section in (bar, gate):
        fest.patch(f"groups/{section['id']}/claiming", needs_approval=True)
    form.send(organiser, {"sections.0.claiming": "closed"})
    now = [fest.get(f"groups/{section['id']}/claiming") for section in (bar, gate)]
    assert [(each["claiming"] == "closed", each["needs_approval"]) for each in now] == [(True, True), (False, True)]


def test_stale_shares_take_back_nothing(fest, organiser):
    bar, items = fest.group(), [fest.item("Beer"), fest.item("Coffee")]
    bo = fest.person("Bo", group_ids=[bar["id"]])
    pools = [fest.post("allocations", group_id=bar["id"], entitlement_item_id=each["id"], quantity=9) for each in items]
    form = form_on(organiser.get(f"{fest.pages}/shares/{bar['id']}"))
    fest.post(f"allocations/{pools[1]['id']}/distribute", participant_id=bo["id"], quantity=3)
    form.send(organiser, {"shares.0.units": "2"})
    assert [fest.get(f"allocations/{each['id']}")["distributed"] for each in pools] == [2, 3]
