"""Rules that read extra fields."""

import pytest

from portal.participants import extra_values
from tests.support.extra_fields import PATH, define, diet, run_jobs, sent_by
from tests.support.registration import add_form, respond
from tests.support.team import teammate


def has(key, *values, **more):
    return {"criteria_type": "field", "field_key": key, "field_values": list(values), **more}


def holders(fest):
    names = {each["id"]: each["name"] for each in fest.all("participants")}
    return sorted(names[each["participant_id"]] for each in fest.all("entitlements") if each["status"] != "revoked")


def test_a_rule_matches_one_of_its_values_whatever_the_letter_case(fest):
    for name, value in {"Ada": "VEGAN", "Bo": "Meat", "Cy": ["Nuts", "süß"], "Di": None}.items():
        fest.person(name, fields={"Diet": value})
    rule = fest.rule(fest.item(), has("diet", "Vegan", "SÜSS"))
    assert holders(fest) == ["Ada", "Cy"]
    fest.patch(f"entitlement-rules/{rule['id']}", criteria=[has("Diet", "vegan", "süß", negate=True)])
    assert holders(fest) == ["Bo", "Di"]


@pytest.mark.sqlite_only
@pytest.mark.parametrize(
    ("kind", "value", "other", "named"),
    [
        ("boolean", True, False, "Ja"),
        ("number", 2.0, 20, 2),
        ("date", "2027-07-16", "2027-07-17", "16.07.2027"),
        (None, True, "no", "TRUE"),
    ],
)
def test_a_rule_reads_each_type_of_value(fest, kind, value, other, named):
    if kind:
        define(fest, "X", field_type=kind)
    fest.rule(fest.item(), has("X", named))
    fest.person(fields={"X": value}), fest.person("Bo", fields={"X": other})
    assert holders(fest) == ["Ada Quill"]


@pytest.mark.sqlite_only
def test_a_criterion_needs_its_field_and_a_value(fest):
    rule = {"name": "R", "entitlement_item_id": fest.item()["id"]}
    for wrong, criterion in (("field_key", has(" ", "x")), ("field_values", has("Diet"))):
        assert list(fest.post("entitlement-rules", 422, criteria=[criterion], **rule)["errors"]) == [
            f"criteria.0.{wrong}"
        ]


@pytest.mark.sqlite_only
def test_rules_follow_a_change_through_the_api_an_import_a_merge_and_a_form(fest):
    fest.rule(fest.item(), has("Diet", "Vegan"))
    ada, bo, cy = (fest.person(name, email=f"{name}@example.org") for name in ("Ada", "Bo", "Cy"))
    fest.patch(f"participants/{ada['id']}", fields={"Diet": "vegan"})
    assert holders(fest) == ["Ada"]
    fest.import_list("Name,Email,Diet\nAda,Ada@example.org,Meat\nBo,Bo@example.org,Vegan\n")
    assert holders(fest) == ["Bo"]
    fest.post(f"participants/{ada['id']}/merge", duplicate_id=bo["id"], take=["fields.Diet"])
    assert holders(fest) == ["Ada"]
    form = add_form(fest, {"label": "Diet", "organiser_only": True}, auto_accept=True)
    response = respond(fest, form, cy["name"])
    fest.patch(f"forms/{form['id']}/responses/{response['id']}", answers={"diet": "Vegan"})
    assert holders(fest) == ["Ada", "Cy"]


def test_renaming_a_field_and_an_option_takes_nothing_away_at_any_moment(fest, monkeypatch):
    monkeypatch.setattr(extra_values, "AT_ONCE", 1)
    ada, _bo = fest.person(fields={"Diet": "Vegan"}), fest.person("Bo", fields={"Diet": "plants"})
    field, rule = diet(fest), fest.rule(fest.item(), has("Diet", "Vegan"))
    [before] = fest.all("entitlements")
    fest.patch(f"{PATH}/{field['id']}", label="Meal")
    fest.post(f"{PATH}/{field['id']}/fold", spellings=["Vegan", "plants"], into="Plant-based")
    [criterion] = fest.get(f"entitlement-rules/{rule['id']}")["criteria"]
    assert (criterion["field_key"], criterion["field_values"]) == ("Meal", ["Plant-based"])
    assert (holders(fest), fest.all("entitlements", participant_id=ada["id"])) == (["Ada Quill", "Bo"], [before])
    run_jobs(fest)
    assert holders(fest) == ["Ada Quill", "Bo"]


@pytest.mark.sqlite_only
def test_the_builder_previews_saves_and_shows_a_rule_on_a_field(fest, organiser):
    diet(fest), fest.person(fields={"Diet": "Vegan"}), fest.person("Bo", fields={"Diet": "Meat"})
    path, at = f"{fest.pages}/rules/new", "criteria.0."
    offered = organiser.get(f"{fest.pages}/criteria/values", **{f"{at}field_key": "Diet"})
    assert offered.words == "Vegan Vegetarian Meat"
    picked = {f"{at}verb": "field", f"{at}field_key": "Diet", f"{at}field_values[]": ["Vegan", "Vegetarian"]}
    form = sent_by(organiser.get(path), "priority") | picked | {"entitlement_item_id": fest.item()["id"]}
    preview = organiser.post(path, form, headers={"HX-Request": "true"}).words
    assert "1 person matches" in preview
    assert "whoever has a link decides this" in preview
    assert "to people who have Diet “Vegan” or “Vegetarian”" in organiser.post(path, form).words
    again = sent_by(organiser.get(f"{fest.pages}/rules/{fest.all('entitlement-rules')[0]['id']}/edit"), "priority")
    assert again[f"{at}field_values[]"] == ["Vegan", "Vegetarian"]


@pytest.mark.sqlite_only
def test_why_names_the_value_unless_it_is_private(app, fest, organiser):
    field, ada, lunch = diet(fest), fest.person(fields={"Diet": "Meat"}), fest.item()
    fest.rule(lunch, has("Diet", "Vegan"))
    why = f"{fest.pages}/people/{ada['id']}/why?item_id={lunch['id']}&day=2027-07-15"
    assert "Diet: Meat, but it is for people who have Diet “Vegan”" in organiser.get(why).words
    fest.patch(f"{PATH}/{field['id']}", private=True)
    assert "Meat" not in teammate(app, fest, "desk").visitor.get(why).words


@pytest.mark.sqlite_only
def test_a_copy_has_the_fields_their_checkpoints_their_spellings_and_their_rules(fest, owner):
    field = diet(fest, show_at_checkpoint_ids=[fest.gate(None)["id"]])
    fest.post(f"{PATH}/{field['id']}/fold", spellings=["plants"], into="Vegan")
    fest.rule(fest.item(), has("Diet", "Vegan"))
    copy = owner.festival(name="Next", copy_of=fest.id)
    assert copy.all(PATH)[0]["show_at_checkpoint_ids"] == [copy.all("checkpoints")[0]["id"]]
    copy.person(fields={"Diet": "Plants"})
    assert holders(copy) == ["Ada Quill"]


@pytest.mark.sqlite_only
def test_a_builder_with_many_groups_and_conditions_asks_for_them_as_one_types(fest, organiser):
    groups = [fest.group(f"Team {letter}") for letter in "ABCDEFGH"]
    rule = fest.rule(fest.item(), *[groups[0]] * 50)
    page = organiser.get(f"{fest.pages}/rules/{rule['id']}/edit")
    assert "Team B" not in page.text
    assert sent_by(page, "priority")["criteria.49.who"] == [f"group:{groups[0]['id']}"]
    assert [each["value"] for each in organiser.get(f"{fest.pages}/criteria/who", q="b").json()] == [
        f"group:{groups[1]['id']}"
    ]
