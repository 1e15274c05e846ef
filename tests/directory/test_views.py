import re

import pytest

from portal.core import wiring
from portal.directory.filters import PeopleFilter
from portal.web.directory.declarations import FilterChoice
from tests.support.team import teammate


@pytest.fixture
def cast(fest):
    sizes = {"Ada": 10, "Bo": "9", "Cy": None, "Di": "L"}
    return [fest.person(name, phone="555 0100", fields={"Diet": "Vegan", "Shoe": size}) for name, size in sizes.items()]


def headings(page):
    return re.sub(r"<[^>]*>", " ", page.text.partition("<thead>")[2].partition("</thead>")[0]).split()[2:]


def names(page):
    return re.findall(r'name="ids"\s+value="\d+"\s+aria-label="(\w+)"', page.text)


def test_columns_are_kept_for_each_of_the_team(app, fest, organiser, cast):
    people = f"{fest.pages}/people"
    for chosen in (["field.Diet"], ["person.phone", "field.Diet"]):
        organiser.post(f"{people}/columns", {"columns[]": chosen})

    page = organiser.get(people)

    assert (headings(page), page.words.count("Vegan 555 0100")) == (["Diet", "Phone"], 4)
    assert "Diet" not in headings(teammate(app, fest, "viewer").visitor.get(people))
    assert headings(organiser.post(f"{people}/columns", usual="true")) == ["Affiliation", "Role", "Type", "Holds"]


def test_any_column_sorts_with_numbers_by_size_and_the_empty_last(fest, cast):
    def in_order(sort):
        return [each["name"] for each in fest.all("participants", sort=sort)]

    assert in_order("field.Shoe") == ["Bo", "Ada", "Di", "Cy"]
    assert in_order("-field.Shoe") == ["Di", "Ada", "Bo", "Cy"]
    assert fest.get("participants", sort="field.Shoe", per_page=1, page=2)["data"][0]["name"] == "Ada"
    fest.get("participants", 422, sort="person.unknown")


@pytest.mark.sqlite_only
def test_filter_is_built_worded_and_saved_for_the_team(app, fest, organiser, cast):
    people, bar = f"{fest.pages}/people", fest.group()
    fest.post(f"groups/{bar['id']}/members", add=[cast[0]["id"]])
    page = organiser.get(f"{people}/filter", what="group", how="is_not", value=bar["id"], adding=1)
    page = organiser.get(f"{people}/filter?{page.url.query.decode()}&what=field.Shoe&how=at_most&value=10&adding=1")
    assert (names(page), "Not in Bar" in page.words, "Shoe is at most 10" in page.words) == (["Bo"], True, True)

    organiser.post(f"{people}/views/new?{page.url.query.decode()}&column=field.Shoe", name="Small feet")

    colleague = teammate(app, fest, "desk").visitor
    [address] = re.findall(r'href="([^"]+)"\s*><bdi>Small feet', colleague.get(people).text)
    opened = colleague.get(address.replace("&amp;", "&"))
    assert (names(opened), headings(opened), "Delete the view" in opened.words) == (["Bo"], ["Shoe"], True)


@pytest.mark.sqlite_only
def test_view_of_the_same_name_is_replaced_only_when_asked(fest, organiser):
    saving = f"{fest.pages}/people/views/new"
    organiser.post(f"{saving}?arrived=true", name="Mine")

    assert "Replace the view" in organiser.post(f"{saving}?arrived=false", name="mine", expect=409).words
    organiser.post(f"{saving}?arrived=false", name="mine", replace="true")

    assert [each["filters"]["arrived"] for each in fest.all("participant-views")] == [False]


@pytest.mark.sqlite_only
def test_view_that_would_mislead_or_give_away_a_code_is_refused(owner, fest, cast):
    wrong = [
        {"feild": "a:b"},
        {"where": "nothing:filled"},
        {"not_group_id": owner.festival().group()["id"]},
        {"q": cast[0]["code"]},
    ]
    for filters in wrong:
        fest.post("participant-views", 422, name="Wrong", filters=filters)
    fest.post("participant-views", 422, name="Wrong", columns=["nothing"])


@pytest.mark.sqlite_only
def test_private_field_is_no_column_filter_order_or_view_for_the_desk(app, fest, cast):
    fest.post("participant-fields", label="Diet", private=True)
    fest.post("participant-views", name="Secret view", filters={"field": "Diet:Vegan"})
    desk, people = teammate(app, fest, "desk").visitor, f"{fest.pages}/people"

    for query in ("field=diet:vegan", "where=field.Diet:filled", "sort=field.Diet"):
        desk.get(f"{people}?{query}", 422)
    for path in ("?column=field.Diet", "/columns", "/filter?what=field.Diet"):
        assert not re.search('Vegan|Secret view|field.Diet"', desk.get(people + path).words)


@pytest.mark.sqlite_only
def test_view_and_columns_follow_a_renamed_field_and_a_folded_option(fest, organiser, cast):
    diet = fest.post("participant-fields", label="Diet", options=["Vegan"])["id"]
    view = fest.post(
        "participant-views", name="V", filters={"field": "Diet:vegan"}, columns=["field.Diet"], sort="-field.Diet"
    )
    organiser.post(f"{fest.pages}/people/columns", {"columns[]": "field.Diet"})

    fest.patch(f"participant-fields/{diet}", label="Food")
    fest.post(f"participant-fields/{diet}/fold", spellings=["Vegan"], into="Plants")
    fest.post("participant-fields", label="Diet")

    view = fest.get(f"participant-views/{view['id']}")
    assert (view["filters"]["field"], view["columns"], view["sort"]) == (["Food:Plants"], ["field.Food"], "-field.Food")
    assert headings(organiser.get(f"{fest.pages}/people")) == ["Food"]


@pytest.mark.sqlite_only
def test_copy_takes_the_views_whose_groups_it_takes(owner, fest):
    for name, kind in (("Bar", "section"), ("Moth", "performance")):
        fest.post("participant-views", name=name, filters={"not_group_id": fest.group(name, kind)["id"]})

    copy = owner.festival(copy_of=fest.id)

    [view], [bar] = copy.all("participant-views"), copy.all("groups")
    assert view["filters"]["not_group_id"] == [bar["id"]]


@pytest.mark.sqlite_only
def test_bulk_change_counts_first_and_touches_only_those_it_counted(fest, organiser, cast):
    fest.patch(f"participants/{cast[0]['id']}", role="Runner")
    address = f"{fest.pages}/people/selected/field?field=Diet:vegan"
    asked = organiser.post(address, everyone=4)
    selected = re.search(r'name="selected" value="([^"]+)"', asked.text)[1]
    late = fest.person("Ed", fields={"Diet": "Vegan"})
    assert "4 people are selected." in asked.words

    counted = organiser.post(
        address, headers={"HX-Request": "true"}, confirmed=1, selected=selected, what="role", value="Runner"
    )
    assert "This will change 3 people." in counted.words
    assert fest.named("Bo")["role"] is None

    done = organiser.post(address, confirmed=1, selected=selected, what="role", value="Runner")
    assert "3 people were changed." in done.words
    assert fest.get(f"participants/{late['id']}")["role"] is None


@pytest.mark.sqlite_only
def test_each_bulk_action_does_what_it_says(fest, organiser, cast):
    ada, bar, lunch = cast[0], fest.group()["id"], fest.item()
    press = fest.post("groups", name="Press", kind="crowd_type", base_type="guest")["id"]
    fest.give(ada, lunch)

    def after(action, **form):
        address = f"{fest.pages}/people/selected/{action}"
        assert "1 person" in organiser.post(address, ids=ada["id"]).words
        organiser.post(address, ids=ada["id"], confirmed=1, **form)
        return fest.get(f"participants/{ada['id']}")

    assert after("type", participant_type=f"guest:{press}")["crowd_type_id"] == press
    assert after("type", participant_type="crew", crowd_type_id="")["group_ids"] == []
    assert after("field", what="new", title="Camp", value="North")["fields"]["Camp"] == "North"
    assert "Diet" not in after("field", what="field.Diet", empty="true")["fields"]
    assert after("group", group_id=bar)["group_ids"] == [bar]
    assert after("leave", group_id=bar)["group_ids"] == []
    assert after("block", instruction="Call Sam")["block"]["instruction"] == "Call Sam"
    assert after("unblock")["status"] == "active"
    assert after("revoke", entitlement_item_id=lunch["id"])["entitlements"][0]["status"] == "revoked"
    organiser.post(f"{fest.pages}/people/selected/block", selected="garbage", confirmed=1, expect=422)


@pytest.mark.sqlite_only
def test_view_that_names_someone_goes_with_their_erasure(fest, cast):
    for name, filters in {"One": {"q": "ada"}, "Two": {"field": "Diet:Vegan"}}.items():
        fest.post("participant-views", name=name, filters=filters)

    fest.post(f"participants/{cast[0]['id']}/erase", confirm=True)

    assert [each["name"] for each in fest.all("participant-views")] == ["Two"]


@pytest.mark.sqlite_only
def test_every_filter_can_be_seen_and_taken_off_on_the_page(app):
    """One that has neither a select nor a chip would narrow the list unseen, until the next key is pressed."""
    selects = {
        "q",
        "participant_type",
        "crowd_type_id",
        "group_id",
        "entitlement_item_id",
        "status",
        "cancelled",
        "arrived",
    }
    chips = {"also_group_id", "not_group_id", "entitlement_status", "no_day", "field", "where", "outlook"}

    assert selects | chips | {each.name for each in wiring.declared(FilterChoice)} == set(PeopleFilter.model_fields)
