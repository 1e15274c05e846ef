import io
import json
import re

import pytest
import xlsxwriter

from tests.support.extra_fields import run_jobs, sent_by
from tests.support.registration import letters_to

ACTS = """Line-up 2027
Band;Stage;Day;Tour manager;TM e-mail;Mobile
Moth Parade;Main;Fri;Tove Marsh;tove@example.org;+47 912 34 567
Total Recall;Tent;Sat;;Ola Nord <ola@example.org>;
Moth Parade;Tent;Sun;Someone Else;else@example.org;
Broken;Tent;Sat;Kim;kim at example;
TBC;Main;Sun;;;
"""


def imported(fest, content, **fields):
    return fest.finish(fest.upload(content, path="group-imports", **fields))["result"]


def counts(result):
    return [result[name] for name in ("created", "updated", "unchanged", "refused")]


def stored(fest):
    def contact_of(group):
        return tuple(map(fest.get(f"groups/{group['id']}/contact").get, ("name", "email", "phone")))

    return {each["name"]: (each["kind"], *contact_of(each)) for each in fest.all("groups")}


def test_every_row_is_accounted_for_and_a_second_import_changes_nothing(fest):
    assert counts(imported(fest, ACTS, dry_run="true")) == [2, 0, 1, 1]
    assert stored(fest) == {}

    result = imported(fest, ACTS)

    assert stored(fest) == {
        "Moth Parade": ("performance", "Tove Marsh", "tove@example.org", "+47 912 34 567"),
        "Total Recall": ("performance", "Ola Nord", "ola@example.org", None),
    }
    assert [each["days"] for each in fest.all("groups")] == [["2027-07-16", "2027-07-18"], ["2027-07-17"]]
    assert [[each["row"] for each in result[name]] for name in ("problems", "remarks", "skipped")] == [[6], [5], [1, 7]]
    assert "Broken" in fest.get(result["download_url"]).text
    logged = len(fest.all("audit-log"))
    assert counts(imported(fest, ACTS)) == [0, 0, 3, 1]
    assert len(fest.all("audit-log")) == logged


@pytest.mark.sqlite_only
def test_empty_cell_erases_nothing_but_a_new_contact_gets_nothing_of_the_last(fest):
    imported(fest, "Supplier,Contact,Email,Phone\nApex Power,Al,al@example.org,0171 234567\n")

    assert counts(imported(fest, "Supplier,Email\nAPEX POWER,office@example.org\n")) == [0, 1, 0, 0]
    assert stored(fest) == {"Apex Power": ("company", "Al", "office@example.org", "0171 234567")}
    imported(fest, "Supplier,Contact,Email\nApex Power,Bea,bea@example.org\n")
    assert stored(fest) == {"Apex Power": ("company", "Bea", "bea@example.org", None)}


@pytest.mark.sqlite_only
@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("Name,Type,Contact,Email\nApex,Supplier,Al Berg,al@example.org\n", "company"),
        (
            "Firma;Art;Ansprechpartner;E-Mail;Rechnungs-E-Mail\nApex;Strom;Al Berg;al@example.org;x@example.org\n",
            "company",
        ),
        ("Artist name,Company,Name,Address\nApex,An Agency,Al Berg,al@example.org\n", "performance"),
        ("Leverancier\tVoornaam\tAchternaam\tE-mailadres\nApex\tAl\tBerg\tal@example.org\n", "company"),
        ("Name,Contact\nActs:\nApex,Al Berg (al@example.org)\nTotal: 1\n", "performance"),
    ],
)
def test_columns_are_guessed(fest, text, kind):
    assert counts(imported(fest, text)) == [1, 0, 0, 0]
    assert stored(fest) == {"Apex": (kind, "Al Berg", "al@example.org", None)}


@pytest.mark.sqlite_only
def test_kind_that_the_file_does_not_give_is_asked_about_once(fest):
    text = "Name,Kind,Email\nApex,Stall,a@example.org\nBrew,stall,b@example.org\nMoth,Band,\nCove,,\n"

    asked = imported(fest, text, dry_run="true")["questions"]

    assert [(each["option"], each["rows"]) for each in asked] == [("kinds", [2, 3]), ("kind", [5])]
    assert counts(imported(fest, text, kinds='{"Stall": "company"}', kind="guest_list")) == [4, 0, 0, 0]
    assert [each["kind"] for each in fest.all("groups")] == ["company", "company", "performance", "guest_list"]


@pytest.mark.sqlite_only
def test_sheet_name_says_the_kind(fest):
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet("Suppliers")
        sheet.write_row(0, 0, ["Name", "Phone"])
        sheet.write_row(1, 0, ["Apex", 4791234567])

    imported(fest, file.getvalue())

    assert stored(fest) == {"Apex": ("company", None, None, "4791234567")}


@pytest.mark.sqlite_only
@pytest.mark.parametrize("language", ["en", "de", "nl"])
def test_export_of_groups_is_imported_unchanged(owner, fest, organiser, language):
    for kind in ("section", "role", "guest_list", "crowd_type", "tag", "company", "form"):
        fest.group(f"=A {kind}", kind)
    imported(fest, ACTS)
    exported = organiser.client.get(f"{fest.pages}/exports/groups.csv", headers={"Accept-Language": language}).content
    other = owner.festival()

    assert counts(imported(fest, exported)) == [0, 0, 9, 0]
    imported(other, exported)
    assert stored(other) == stored(fest)


def test_links_are_made_and_mailed_in_one_step_and_only_once(app, fest):
    imported(fest, ACTS)

    assert fest.post("allocation-links/send", max_people=12) == {"mailed": 2}

    links = fest.all("allocation-links")
    assert [each["max_people"] for each in links] == [12, 12]
    assert links[0]["url"] in str(letters_to(app, fest, "tove@example.org"))
    fest.post("allocation-links/send")
    assert len(fest.all("allocation-links")) == 2


def quotas_of(fest):
    names = {each["id"]: each["name"] for each in fest.all("groups")}
    items = {each["id"]: each["name"] for each in fest.all("entitlement-items")}
    return {
        (names[each["group_id"]], items[each["entitlement_item_id"]]): each["quantity"]
        for each in fest.all("allocations")
    }


def test_columns_of_quotas_become_allocations_and_a_cut_below_what_is_given_refuses_the_row(fest):
    fest.item("Meal")
    backstage = fest.pass_for(fest.zone("Backstage"), "Backstage")
    header = "Band;Show day;Contact;Meals;AAA\n"
    listed = header + "Moths;Sat;Tove;12;4\nFoxes;Fri;;tbc;2\nTide;Fri;;6+2;1\nMoths;Sat;;3;\nTotal;;;15;7\n"

    result = imported(fest, listed, quotas=json.dumps({"AAA": backstage["id"]}))

    assert counts(result) == [2, 0, 1, 1]
    assert "6+2" in result["problems"][0]["message"]
    assert "keeps the quotas" in result["remarks"][0]["message"]
    assert quotas_of(fest) == {("Moths", "Meal"): 12, ("Moths", "Backstage"): 4, ("Foxes", "Backstage"): 2}
    assert {each["name"]: each["days"] for each in fest.all("groups")}["Moths"] == ["2027-07-17"]
    assert counts(imported(fest, listed)) == [0, 0, 3, 1]

    [meals] = [each for each in fest.all("allocations") if each["quantity"] == 12]
    fest.post(f"allocations/{meals['id']}/distribute", participant={"name": "Ada Quill"}, quantity=2)
    result = imported(fest, header + "Moths;Sat;Kim;1;9\nFoxes;Fri;;5;0\n")

    assert counts(result) == [0, 1, 0, 1]
    assert quotas_of(fest) == {("Moths", "Meal"): 12, ("Moths", "Backstage"): 4, ("Foxes", "Meal"): 5}
    assert stored(fest)["Moths"][1] == "Tove"


@pytest.mark.sqlite_only
def test_a_line_up_dropped_among_the_people_leads_on_to_its_groups_and_their_quotas(owner, fest, organiser):
    meal, foreign = fest.item("Meal"), owner.festival().item("Meal")
    among_people = organiser.post(f"{fest.pages}/import", pasted="Artist\tStage\tHeads\nMoths\tMain\t4\n")
    [path] = re.findall(r'href="([^"]*/groups/import/\d+)"', among_people.text)
    sent = sent_by(organiser.get(path), "read_as")

    organiser.post(path, sent | {"columns.2.value": f"quota:{foreign['id']}"}, 422)
    organiser.post(path, sent | {"columns.2.value": f"quota:{meal['id']}"})
    run_jobs(fest)

    assert quotas_of(fest) == {("Moths", "Meal"): 4}
