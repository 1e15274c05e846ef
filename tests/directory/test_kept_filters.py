"""Filters that are kept, in a saved view or an audience, and those that other features add."""

import pytest

from tests.support.briefings import add_briefing
from tests.support.requirements import require
from tests.support.team import teammate

pytestmark = pytest.mark.sqlite_only


def test_team_lead_cannot_filter_by_requirements_or_the_outlook(app, fest):
    bar, licence = fest.group("Bar", "section"), require(fest)
    fest.person("Ada", group_ids=[bar["id"]])
    lead, people = teammate(app, fest, "section_lead", [bar]).visitor, f"{fest.pages}/people"

    assert "to_chase_for" not in lead.get(people).text
    lead.get(f"{people}?to_chase_for={licence['id']}", 422)
    lead.get(f"{people}?outlook={fest.get('')['start_date']}:requirement_missing:{licence['id']}", 422)


def test_another_festivals_ids_are_refused(owner, fest):
    other = owner.festival()
    evening = other.post("sub-events", name="Evening", days=[other.get("")["start_date"]])
    foreign = {
        "to_chase_for": require(other),
        "sub_event_id": evening,
        "crowd_type_id": other.group("Press", "crowd_type"),
    }

    for name, record in foreign.items():
        fest.post("participant-views", 422, name="Wrong", filters={name: record["id"]})
        fest.post("messages", 422, subject="Rain", body="Wet", audience={name: record["id"]})


def test_audience_cannot_keep_a_code(fest):
    fest.post("messages", 422, subject="Rain", body="Wet", audience={"q": fest.person("Ada")["code"]})


def test_writing_to_all_matches_of_a_search_keeps_the_people_and_not_the_words(fest, organiser):
    ada = fest.person("Ada Quill")

    form = organiser.post(f"{fest.pages}/people/selected/write?q={ada['code']}", everyone="true")

    assert "Ada Quill" in form.text
    assert "match the filters" not in form.words


def test_copy_leaves_out_the_views_that_only_the_original_can_open(owner, fest):
    licence, dates = require(fest), fest.get("")
    for name, filters in {
        "To chase": {"to_chase_for": licence["id"]},
        "Progress": {"where": f"requirement.{licence['id']}:filled"},
        "Trouble": {"outlook": f"{dates['start_date']}:requirement_missing:{licence['id']}"},
        "Last day": {"day": dates["end_date"]},
        "First day": {"day": dates["start_date"]},
    }.items():
        fest.post(
            "participant-views", name=name, filters=filters, columns=["person.role", f"requirement.{licence['id']}"]
        )

    copy = owner.festival(copy_of=fest.id, start_date="2028-07-14", end_date="2028-07-14")

    [view] = copy.all("participant-views")
    assert (view["name"], view["filters"]["day"], view["columns"]) == ("First day", "2028-07-14", ["person.role"])


def test_audiences_follow_a_renamed_option(fest):
    diet = fest.post("participant-fields", label="Diet", options=["Veggie", "Vegan"])
    message = fest.post("messages", subject="Lunch", body="Soup", audience={"field": "Diet:Veggie"})
    briefing = add_briefing(fest, audience={"where": "field.Diet:is_not:Veggie"})

    fest.post(f"participant-fields/{diet['id']}/fold", 200, spellings=["Veggie"], into="Vegetarian")

    assert fest.get(f"messages/{message['id']}")["audience"]["field"] == ["Diet:Vegetarian"]
    assert fest.get(f"briefings/{briefing['id']}")["audience"]["where"] == ["field.Diet:is_not:Vegetarian"]


def test_audience_whose_sub_event_is_deleted_reaches_nobody(fest, organiser):
    evening = fest.post("sub-events", name="Evening", days=[fest.get("")["start_date"]])
    fest.person("Ada", group_ids=[evening["group_id"]])
    audience = {"sub_event_id": evening["id"]}
    message = fest.post("messages", subject="Rain", body="Wet", audience=audience)
    briefing = add_briefing(fest, audience=audience)

    fest.delete(f"sub-events/{evening['id']}")

    assert "Rain" in organiser.get(f"{fest.pages}/messages/{message['id']}").words
    assert "Before you come" in organiser.get(f"{fest.pages}/briefings/{briefing['id']}").words
    assert fest.post(f"messages/{message['id']}/send", 409)["code"] == "nobody_to_write_to"
