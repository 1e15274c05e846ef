import json

import pytest

from portal.core.files import storage
from portal.core.outbox.sweep import sweep
from portal.imports.people import importing


def counts(result):
    return {key: result[key] for key in ("created", "updated", "unchanged", "cancelled", "refused") if result[key]}


def group_names(fest, person):
    return sorted(group["name"] for group in fest.all("groups") if group["id"] in person["group_ids"])


def test_crew_list_makes_people_groups_codes_and_rights(fest):
    fest.rule(fest.item())
    assert counts(fest.import_list("crew.csv")) == {"created": 3}
    ada = fest.named("Ada Quill")
    assert (ada["affiliation"], ada["role"], ada["phone"]) == ("Stage", "Sound engineer", "07700900123")
    assert group_names(fest, ada) == ["Sound engineer", "Stage"]
    assert [(each["credential_type"], each["identifier"]) for each in ada["credentials"]][1:] == [
        ("wristband", "00123")
    ]
    assert (len(ada["entitlements"]), fest.named("Cy Tarn")["entitlements"]) == (1, [])


@pytest.mark.parametrize(
    "sample", ["crew.csv", "only-names.txt", "hard-names.csv", "shop-check-in-list.csv", "suppliers.xlsx"]
)
def test_importing_twice_changes_nothing(fest, at, sample):
    created = fest.import_list(sample)["created"]
    before = fest.all("participants")
    at("Fri 13:00")
    assert counts(fest.import_list(sample)) == {"unchanged": created}
    assert fest.all("participants") == before


def test_dry_run_counts_the_same_and_writes_nothing(fest):
    dry = fest.import_list("problems.csv", dry_run="true")
    assert fest.all("participants") == []
    assert counts(dry) == counts(fest.import_list("problems.csv")) == {"created": 2, "refused": 3}


def test_refused_rows_are_reported_and_can_be_fixed_and_imported(fest):
    result = fest.import_list("problems.csv")
    assert [(each["row"], each["column"]) for each in result["problems"]] == [(3, "Name"), (4, "ID"), (5, "Barcode")]
    refused = fest.get(result["download_url"]).content.decode()
    fixed = refused.replace("A2,,", "A2,Eve Fenn,").replace("A1,", "A3,").replace("4.00638E+12", "114")
    assert counts(fest.import_list(fixed)) == {"created": 3}
    assert fest.named("Eve Fenn")["fields"] == {}


@pytest.mark.parametrize(
    ("again", "expected"),
    [
        ("ID,Name\nA1,Ada Quil\n", {"updated": 1}),
        ("ID,Name\nA1,Ada Tarn\n", {"refused": 1}),
        ("Barcode,Name\nx1,Ada Quil\n", {"updated": 1}),
        ("Barcode,Name\nx1,Ada Tarn\n", {"created": 1}),
        ("Name,Email,Phone\nAda Quill,ada@example.org,1\n", {"updated": 1}),
        ("Name,Email,Section,Phone\nAda Quill,,Stage,\n", {"unchanged": 1}),
        ("Name,Email\nBo Quill,ada@example.org\n", {"created": 1}),
        ("Name,Email,Section\nAda Quill,other@example.org,Stage\n", {"created": 1}),
        ("ID,Name,Email\nA2,Ada Quill,ada@example.org\n", {"unchanged": 1}),
        ("ID,Name,Barcode\nA2,Bo Tarn,X1\n", {"created": 1}),
    ],
)
def test_row_is_the_same_person_by_id_else_code_else_name_and_contact(fest, again, expected):
    fest.import_list("ID,Name,Email,Section,Barcode,Phone\nA1,Ada Quill,ada@example.org,Stage,X1,0171\n")
    assert counts(fest.import_list(again)) == expected


def test_person_on_two_rows_is_one_person_in_both_groups(fest):
    content = "Name,Email,Section,Phone\nAda,a@example.org,Bar,1\nAda,a@example.org,Gate,2\n"
    assert counts(fest.import_list(content)) == {"created": 1, "unchanged": 1}
    assert group_names(fest, fest.named("Ada")) == ["Bar", "Gate"]
    assert counts(fest.import_list(content)) == {"unchanged": 2}


def test_new_section_ends_the_old_ones_rights_and_tags_only_add(fest):
    fest.rule(fest.item(), fest.group("Bar"))
    fest.import_list("Name,Email,Section,Tags,Type\nAda,a@example.org,BAR,Driver,Guest\n")
    assert len(fest.named("Ada")["entitlements"]) == 1
    fest.import_list("Name,Email,Section,Tags\nAda,a@example.org,Stage,Medic\n")
    ada = fest.named("Ada")
    assert (group_names(fest, ada), ada["affiliation"]) == (["Driver", "Medic", "Stage"], "Stage")
    assert (ada["entitlements"], ada["participant_type"]) == ([], "guest")


def test_refunded_row_creates_nobody_and_later_revokes_with_its_reason(fest):
    assert counts(fest.import_list("shop-attendees.csv", participant_type="guest")) == {"created": 1, "cancelled": 1}
    assert [(each["name"], each["participant_type"]) for each in fest.all("participants")] == [("Pia Holt", "guest")]
    fest.import_list("Name,Barcode,Status\nPia Holt,9000000011400000001001,Refunded\n")
    answers = [fest.scan(fest.gate(None), each["identifier"]) for each in fest.named("Pia Holt")["credentials"]]
    assert [(each["reason"], each["message"]) for each in answers] == [
        ("credential_revoked", "Badge revoked: Refunded")
    ] * 2


def test_refund_of_one_ticket_leaves_the_other(fest):
    fest.import_list("Name,Email,Barcode\nPia,p@example.org,T1\n")
    fest.import_list("Name,Email,Barcode,Status\nPia,p@example.org,T1,Cancelled\nPia,p@example.org,T2,Paid\n")
    assert [each["status"] for each in fest.named("Pia")["credentials"]] == ["active", "revoked", "active"]


def test_corrected_mapping_is_remembered_for_those_headers(fest, outsider):
    content = "Kuka,Tiimi\nAda Quill,Bar\n"
    assert "No column of names" in fest.upload(content, 422)["detail"]
    fest.import_list(content, mapping=json.dumps({"Kuka": "name", "Tiimi": "section"}))
    fest.import_list("Kuka,Tiimi\nBo Tarn,Gate\n")
    assert fest.named("Bo Tarn")["affiliation"] == "Gate"
    outsider.festival().upload(content, 422)


@pytest.mark.parametrize("mapping", ["{", "[]", '{"Name": "shoe"}', '{"Nobody": "name"}'])
def test_bad_mapping_is_refused(fest, mapping):
    assert all(key.startswith("mapping") for key in fest.upload("crew.csv", 422, mapping=mapping)["errors"])


def test_refused_file_leaves_nothing_behind(app, fest):
    with app.app_context():
        folder = storage.path_of(storage.TEMPORARY)
    before = set(folder.glob("*"))
    assert fest.upload(b"%PDF-1.7", 422)["code"] == "not_a_list"
    assert list(fest.request("POST", "imports", 422, data={"dry_run": "true"})["errors"]) == ["file"]
    assert set(folder.glob("*")) == before


def test_import_that_is_cut_off_finishes_with_the_right_counts(app, fest, at, monkeypatch):
    class PowerCut(BaseException):
        pass

    def write_once(*arguments, write=importing.write_steps):
        monkeypatch.setattr(importing, "write_steps", cut_off)
        write(*arguments)

    def cut_off(*arguments):
        monkeypatch.undo()
        raise PowerCut

    monkeypatch.setattr(importing, "write_steps", write_once)
    started = fest.upload("Name\n" + "".join(f"Person {n}\n" for n in range(250)))
    with pytest.raises(PowerCut):
        fest.finish(started)
    assert 0 < len(fest.all("participants")) < 250
    at("Fri 12:01")
    with app.app_context():
        sweep()
    assert counts(fest.finish(started)["result"]) == {"created": 250}
    assert len(fest.all("participants")) == 250
