"""The crowd type and groups that accepting gives, and a form's own words."""

import pytest

from tests.support.extra_fields import sent_by
from tests.support.pages import Visitor
from tests.support.registration import action, add_form, decide, letters_to, respond, responses


def crowd_type(fest, name, base_type):
    return fest.post("groups", name=name, kind="crowd_type", base_type=base_type)["id"]


def placed(fest, form, person_id):
    person = fest.get(f"participants/{person_id}")
    groups = set(person["group_ids"]) - {form["group_id"], person["crowd_type_id"]}
    return person["participant_type"], person["crowd_type_id"], groups


def test_those_accepted_get_the_forms_crowd_type_and_groups_until_it_is_taken_back(fest):
    volunteer, bar = crowd_type(fest, "Volunteer", "crew"), fest.group("Bar", "company")
    fest.rule(fest.item(), bar)
    form = add_form(fest, crowd_type_id=volunteer, group_ids=[bar["id"]], auto_accept=True)
    response = respond(fest, form)
    assert placed(fest, form, response["participant_id"]) == ("crew", volunteer, {bar["id"]})
    assert len(fest.held({"id": response["participant_id"]})) == 1
    decide(fest, form, response, "rejected")
    assert fest.all("participants") == []


@pytest.mark.sqlite_only
def test_accepting_on_the_page_can_choose_others(fest, organiser):
    press, bar, gate = crowd_type(fest, "Press", "guest"), fest.group(), fest.group("Gate")
    form = add_form(fest, group_ids=[bar["id"]])
    ada, bo = respond(fest, form), respond(fest, form, "Bo")
    page = organiser.get(f"{fest.pages}/forms/{form['id']}/responses/{ada['id']}")
    organiser.post(action(page, "decide"), sent_by(page, "participant_type"))
    chosen = {"participant_type": f"guest:{press}", "group_ids[]": [gate["id"]], "ids": bo["id"], "status": "accepted"}
    organiser.post(action(page, "decide"), sent_by(organiser.get(f"{fest.pages}/forms/{form['id']}"), "note") | chosen)
    assert [placed(fest, form, each["participant_id"]) for each in responses(fest, form)] == [
        ("responder", None, {bar["id"]}),
        ("guest", press, {gate["id"]}),
    ]


@pytest.mark.sqlite_only
def test_someone_listed_changes_type_only_by_choice_and_gets_back_what_they_had(fest):
    artist, press, bar = crowd_type(fest, "Artist", "travel_party"), crowd_type(fest, "Press", "guest"), fest.group()
    ada = fest.person("Ada", email="ada@example.org", crowd_type_id=artist, group_ids=[bar["id"]])
    gate = fest.group("Gate")
    form = add_form(fest, crowd_type_id=press, group_ids=[bar["id"], gate["id"]])
    response, before = respond(fest, form), placed(fest, form, ada["id"])
    for chosen, expected in (({}, ("travel_party", artist)), ({"crowd_type_id": press}, ("guest", press))):
        fest.patch(f"forms/{form['id']}/responses/{response['id']}", status="accepted", **chosen)
        assert placed(fest, form, ada["id"]) == (*expected, {bar["id"], gate["id"]})
        decide(fest, form, response, "rejected")
        assert placed(fest, form, ada["id"]) == before


@pytest.mark.sqlite_only
def test_a_stranger_puts_nobody_in_a_group_before_the_address_confirms(app, fest):
    bar = fest.group()
    form = add_form(fest, group_ids=[bar["id"]])
    Visitor(app).post(form["url"], name="Ada", email="ada@example.org")
    ada = fest.person("Ada", email="ada@example.org")
    response = decide(fest, form, responses(fest, form)[0], "accepted")
    assert placed(fest, form, ada["id"])[2] == set()
    Visitor(app).post(f"{response['url']}/confirm")
    assert placed(fest, form, ada["id"])[2] == {bar["id"]}


def test_a_forms_groups_are_checked_copied_and_forgotten(fest, owner):
    press, firm = crowd_type(fest, "Press", "guest"), fest.group("Apex", "company")
    fest.post("forms", 422, name="F", crowd_type_id=firm["id"])
    fest.post("forms", 422, name="F", group_ids=[owner.festival().group()["id"]])
    form = add_form(fest, crowd_type_id=press, group_ids=[firm["id"]])
    copy = owner.festival(copy_of=fest.id)
    names, [copied] = {each["id"]: each["name"] for each in copy.all("groups")}, copy.all("forms")
    assert [names[each] for each in (copied["crowd_type_id"], *copied["group_ids"])] == ["Press", "Apex"]
    fest.delete(f"groups/{press}"), fest.delete(f"groups/{firm['id']}")
    form = fest.get(f"forms/{form['id']}")
    assert (form["crowd_type_id"], form["group_ids"]) == (None, [])


@pytest.mark.sqlite_only
def test_a_form_has_its_own_words_for_each_occasion(app, fest, organiser):
    form, occasions = add_form(fest), ("invitation", "confirmation", "acceptance", "rejection")
    path = f"{fest.pages}/forms/{form['id']}/wording"
    words = {f"wording.{each}_subject": f"{each} {{form}}" for each in occasions}
    words |= {f"wording.{each}_text": f"Dear {{first_name}}, our <b>{each}" for each in occasions}
    assert "no placeholder {nmae}" in organiser.post(path, {"wording.rejection_text": "{nmae}"}, 422).words
    organiser.post(path, sent_by(organiser.get(path), "wording.rejection_text") | words)
    fest.post(f"forms/{form['id']}/invitations", email="ada@example.org", name="Ada Quill")
    assert (
        "Dear, our <b>confirmation" in Visitor(app).post(form["url"], name="Ada Quill", email="ada@example.org").words
    )
    [response] = responses(fest, form)
    decide(fest, form, response, "accepted"), decide(fest, form, response, "rejected")
    assert [(each.subject, each.text.partition("\n")[0]) for each in letters_to(app, fest, "ada@example.org")] == [
        (f"{each} Volunteers", f"Dear Ada, our <b>{each}") for each in occasions
    ]
    assert "Dear Ada, our <b>rejection" in Visitor(app).get(response["url"]).words


@pytest.mark.sqlite_only
def test_a_message_typed_as_a_name_is_not_mailed(app, fest):
    form = add_form(fest, wording={"confirmation_text": "Hello {name}!"})
    Visitor(app).post(form["url"], name="Win at example.com", email="ada@example.org")
    assert letters_to(app, fest, "ada@example.org")[0].text == "Hello!"
