"""A list beside those who are listed: nobody is lost, doubled, overwritten or let back in."""

import json

import pytest

from portal.core.files import storage
from portal.core.outbox.sweep import sweep
from portal.imports.people import importing, report
from tests.imports.test_importing import counts, group_names
from tests.support.allocations import Band
from tests.support.html_forms import form_on
from tests.support.shifts import add_shift, assign

sqlite_only = pytest.mark.sqlite_only
KNOWN = "Name,Email,Section\nBo Tarn,bo@example.org,Bar\nCy Holt,cy@example.org,Bar\n"


def decided(fest, content, **decisions):
    return fest.import_list(content, decisions=json.dumps(decisions))


def names(fest):
    return sorted(each["name"] + " (cancelled)" * each["cancelled"] for each in fest.all("participants"))


def scans_as(fest, code):
    answer = fest.scan(fest.gate(None), code, action="verify")
    return answer["participant"]["name"] if answer["result"] != "denied" else answer["reason"]


def told(result, kind):
    return {each["name"]: each["notes"] for each in result["people"][kind]["rows"]}


def changes(result):
    listed = result["people"]["changed"]["rows"]
    return [(each["field"], each["old"], each["new"]) for person in listed for each in person["changes"]]


def test_unrelated_list_with_the_same_id_overwrites_nobody(fest):
    fest.import_list("ID,Name,Email\n1,Ada Quill,ada@example.org\n")
    ada, second = fest.named("Ada Quill"), "ID,Name,Email\n1,Cy Holt,cy@example.org\n"
    result = fest.import_list(second)
    assert counts(result) == {"refused": 1}
    assert (result["problems"][0]["row"], "Ada Quill" in result["problems"][0]["message"]) == (2, True)
    assert counts(decided(fest, second, id_taken="another")) == {"created": 1}
    assert counts(fest.import_list(second)) == {"unchanged": 1}
    assert (fest.named("Ada Quill"), fest.named("Cy Holt")["external_id"]) == (ada, None)


def test_one_answer_holds_for_all_rows_of_a_kind_but_those_with_their_own(fest):
    fest.import_list("ID,Name,Section,Tags\n1,Anna Berg,Bar,\n2,Bo Tarn,Bar,Driver\n3,Cy Holt,Bar,\n")
    anna, bo = fest.named("Anna Berg"), fest.named("Bo Tarn")
    second = "ID,Name,Section\n1,Anna Holm,Bar\n2,Di Fenn,Stage\n3,Ed Marsh,Bar\n"
    result = decided(fest, second, **{"id_taken": "another", "id_taken:2": "same", "id_taken:3": "replacement"})
    assert names(fest) == ["Anna Holm", "Bo Tarn (cancelled)", "Cy Holt", "Di Fenn", "Ed Marsh"]
    di = fest.named("Di Fenn")
    assert (di["external_id"], group_names(fest, di)) == ("2", ["Driver", "Stage"])
    assert [scans_as(fest, each["code"]) for each in (anna, bo)] == ["Anna Holm", "credential_revoked"]
    assert told(result, "cancelled") == {"Bo Tarn": ["Replaced by Di Fenn."]}
    assert counts(fest.import_list(second)) == {"unchanged": 3}


@sqlite_only
@pytest.mark.parametrize("decisions", ['{"shoe": "same"}', '{"renamed": "another"}', '{"deleted:x": "leave"}', "[]"])
def test_answer_that_does_not_fit_is_refused(fest, decisions):
    assert list(fest.upload(KNOWN, 422, decisions=decisions)["errors"]) == ["decisions"]


@sqlite_only
def test_another_name_with_the_same_id_and_email_is_a_correction_that_is_named(fest):
    fest.import_list("ID,Name,Email\n1,Anna Berg,anna@example.org\n")
    result = fest.import_list("ID,Name,Email\n1,Anna Holm,anna@example.org\n")
    assert changes(result) == [("name", "Anna Berg", "Anna Holm")]
    assert told(result, "changed") == {"Anna Holm": ["Taken as a correction of Anna Berg."]}
    fest.import_list("ID,Name,Email\n1,Anna Berg,anna@example.org\n")
    assert names(fest) == ["Anna Berg"]


@sqlite_only
def test_namesakes_with_different_phones_are_two(fest):
    content = "Name,Phone\nJan Smit,0611111111\nJan Smit,0622222222\n"
    assert counts(fest.import_list(content)) == {"created": 2}
    assert counts(fest.import_list(content)) == {"unchanged": 2}


def test_date_of_birth_is_kept_and_tells_namesakes_apart(fest):
    content = "Name,Date of birth\nJan Smit,1990-01-02\nJan Smit,1961-03-04\n"
    fest.import_list(content)
    assert sorted(each["date_of_birth"] for each in fest.all("participants")) == ["1961-03-04", "1990-01-02"]
    assert counts(fest.import_list(content)) == {"unchanged": 2}


@sqlite_only
@pytest.mark.parametrize(
    ("first", "second", "change"),
    [
        ("Ada Smiht,ada@example.org,Bar", "Ada Smith,ada@example.org,Bar", ("name", "Ada Smiht", "Ada Smith")),
        (
            "Ada Smith,ada@exmaple.org,Bar",
            "Ada Smith,ada@example.org,Bar",
            ("email", "ada@exmaple.org", "ada@example.org"),
        ),
        ("Ada Smith,,Bar", "Ada Smith,,Stage", ("groups", "Bar", "Stage")),
    ],
)
def test_corrected_list_corrects_and_a_blocked_person_gets_no_twin(fest, first, second, change):
    fest.import_list(f"{KNOWN}{first}\n")
    ada = fest.patch(f"participants/{fest.named(first.split(',')[0])['id']}", status="blocked")
    result = fest.import_list(f"{KNOWN}{second}\n")
    assert (counts(result), change in changes(result)) == ({"updated": 1, "unchanged": 2}, True)
    assert [fest.named("Ada Smith")[key] for key in ("id", "status")] == [ada["id"], "blocked"]


@sqlite_only
def test_someone_whom_a_list_took_for_a_slip_is_added_once_a_list_has_both(fest):
    jan, jana = "Jan Berg,berg@example.org,Bar\n", "Jana Berg,berg@example.org,Bar\n"
    for rows in (jan, jana, jan + jana):
        fest.import_list(KNOWN + rows)
    assert names(fest) == ["Bo Tarn", "Cy Holt", "Jan Berg", "Jana Berg"]


def test_old_list_brings_back_neither_a_misspelling_nor_someone_deleted(fest):
    old = "Name\nAdda Kwil\nBo Tarn\n"
    fest.import_list(old)
    fest.patch(f"participants/{fest.named('Adda Kwil')['id']}", name="Ada Quill")
    fest.delete(f"participants/{fest.named('Bo Tarn')['id']}")
    assert told(fest.import_list(old), "left_as_is") == {
        "Ada Quill": ["The row says Adda Kwil, which has been corrected or merged here."],
        "Bo Tarn": ["Not added: deleted here."],
    }
    assert names(fest) == ["Ada Quill"]
    assert counts(decided(fest, old, deleted="bring_back")) == {"created": 1, "unchanged": 1}
    assert counts(decided(fest, old, deleted="bring_back")) == {"unchanged": 2}


def test_row_of_someone_merged_away_goes_to_the_survivor(fest):
    content = "ID,Name,Email,Tags\n1,Ada Quill,ada@example.org,\n2,Addie Q,addie@example.org,{}\n"
    fest.import_list(content.format(""))
    ada = fest.named("Ada Quill")
    fest.post(f"participants/{ada['id']}/merge", duplicate_id=fest.named("Addie Q")["id"])
    assert changes(fest.import_list(content.format("Driver"))) == [("groups", "", "Driver")]
    assert [(each["id"], each["email"]) for each in fest.all("participants")] == [(ada["id"], "ada@example.org")]


def test_code_under_another_name_is_transferred_and_its_former_holder_cancelled(fest):
    fest.import_list("Name,Barcode\nAda Quill,T2\n")
    ada = fest.named("Ada Quill")
    result = fest.import_list("Name,Barcode\nBo Tarn,T2\n")
    assert names(fest) == ["Ada Quill (cancelled)", "Bo Tarn"]
    assert [scans_as(fest, code) for code in (ada["code"], "T2")] == ["credential_revoked", "Bo Tarn"]
    assert told(result, "cancelled") == {"Ada Quill": ["Their code goes to Bo Tarn."]}
    assert (counts(result), result["displaced"]) == ({"created": 1}, 1)
    fest.import_list("Name,Barcode\nAda Quill,T2\n")
    assert names(fest) == ["Ada Quill", "Bo Tarn (cancelled)"]
    assert [scans_as(fest, code) for code in (ada["code"], "T2")] == ["Ada Quill", "Ada Quill"]


def test_two_who_swap_their_codes_and_ids_both_stay(fest):
    fest.import_list("ID,Name,Email,Barcode\n1,Ada Quill,ada@example.org,T1\n2,Bo Tarn,bo@example.org,T2\n")
    fest.import_list("ID,Name,Email,Barcode\n2,Ada Quill,ada@example.org,T2\n1,Bo Tarn,bo@example.org,T1\n")
    assert (names(fest), scans_as(fest, "T1")) == (["Ada Quill", "Bo Tarn"], "Bo Tarn")
    assert fest.named("Ada Quill")["external_id"] == "2"


@sqlite_only
def test_refunded_ticket_that_is_sold_again_is_the_buyers_however_often_the_list_comes(fest):
    fest.import_list("Name,Barcode,Status\nAda Quill,T1,Paid\n")
    for _ in range(2):
        fest.import_list("Name,Barcode,Status\nBo Tarn,T1,Paid\nAda Quill,T1,Refunded\n")
        assert (names(fest), scans_as(fest, "T1")) == (["Ada Quill (cancelled)", "Bo Tarn"], "Bo Tarn")


@sqlite_only
@pytest.mark.parametrize("word", ["cancelled", "expired", "waitlist", "revoked"])
def test_row_that_is_not_or_no_longer_good_has_no_working_code(fest, word):
    fest.import_list("Name,Barcode\nBo Tarn,T1\n")
    assert counts(fest.import_list(f"Name,Barcode,Status\nBo Tarn,T1,{word}\nCy Holt,T2,{word}\n")) == {"cancelled": 2}
    assert names(fest) == ["Bo Tarn (cancelled)"]
    assert [scans_as(fest, code) for code in ("T1", "T2")] == ["credential_revoked", "unknown_credential"]


@sqlite_only
def test_cancelled_row_frees_a_shifts_last_place(fest):
    fest.import_list(KNOWN)
    shift = add_shift(fest, "Sat 10:00", 4, capacity=1)
    assign(fest, shift, fest.named("Bo Tarn"))
    fest.import_list("Name,Status\nBo Tarn,cancelled\n")
    assert assign(fest, shift, fest.named("Cy Holt"))["status"] == "approved"


@sqlite_only
def test_list_reinstates_whom_a_list_cancelled_but_asks_about_the_others(fest):
    good = "Name,Status\nBo Tarn,Paid\nCy Holt,Paid\n"
    fest.import_list(good)
    fest.import_list("Name,Status\nBo Tarn,Refunded\n")
    fest.post(f"participants/{fest.named('Cy Holt')['id']}/cancel")
    assert counts(fest.import_list("Name\nBo Tarn\nCy Holt\n")) == {"unchanged": 2}
    assert told(fest.import_list(good), "changed") == {"Bo Tarn": ["Reinstated."]}
    assert names(fest) == ["Bo Tarn", "Cy Holt (cancelled)"]
    decided(fest, good, cancelled="bring_back")
    assert scans_as(fest, fest.named("Cy Holt")["code"]) == "Cy Holt"


@sqlite_only
def test_new_row_that_matches_a_block_is_blocked_or_flagged(fest):
    ada = fest.person(email="ada@example.org", status="blocked")
    fest.delete(f"participants/{ada['id']}")
    result = decided(fest, "Name,Email\nAda Quill,ada@example.org\nBo Tarn,ada@example.org\n", deleted="bring_back")
    assert [notes[0].split(":")[0] for notes in told(result, "new").values()] == ["Blocked", "Flagged"]
    assert [fest.named(name)["status"] for name in ("Ada Quill", "Bo Tarn")] == ["blocked", "active"]


@sqlite_only
def test_second_attempt_is_as_strict_as_the_first_and_tells_the_same(app, fest, at, monkeypatch):
    class PowerCut(BaseException):
        pass

    def cut_off_at_jana(festival, steps, group_ids, write=importing.write_steps):
        if steps[0].columns["name"] == "Jana Berg":
            raise PowerCut
        write(festival, steps, group_ids)

    fest.person("Jan Berg", email="berg@example.org")
    started = fest.upload(KNOWN + "Jana Berg,berg@example.org,Bar\n")
    with monkeypatch.context() as patch:
        patch.setattr(importing, "AT_ONCE", 2)
        patch.setattr(importing, "write_steps", cut_off_at_jana)
        with pytest.raises(PowerCut):
            fest.finish(started)
    at("Fri 12:01")
    with app.app_context():
        sweep()
    assert told(fest.finish(started)["result"], "new").keys() == {"Bo Tarn", "Cy Holt", "Jana Berg"}
    assert names(fest) == ["Bo Tarn", "Cy Holt", "Jan Berg", "Jana Berg"]


@sqlite_only
def test_long_list_names_those_with_a_warning_first_and_counts_the_rest(fest, monkeypatch):
    monkeypatch.setattr(report, "MOST_LISTED", 1)
    fest.person("Cy Holt", email="holt@example.com")
    new = fest.import_list(KNOWN)["people"]["new"]
    assert (new["total"], [each["notes"] for each in new["rows"]]) == (2, [["A likely duplicate of Cy Holt."]])


@sqlite_only
def test_preview_shows_the_changes_and_takes_answers_and_the_import_lists_the_same(fest, organiser):
    fest.import_list("ID,Name,Email\n1,Ada Quill,ada@example.org\n2,Bo Tran,bo@example.org\n")
    pasted = "ID,Name,Email\n1,Cy <b>Holt,cy@example.org\n2,Bo Tarn,bo@example.org\n"
    preview = organiser.post(f"{fest.pages}/import", pasted=pasted)
    for expected in ("Name: Bo Tran → Bo Tarn", "Ada Quill on the list ada@example.org", "This id belongs to Ada"):
        assert expected in preview.words
    form, answer = form_on(preview, preview.url.path), {"decisions.id_taken": "another"}
    checked = form.send(organiser, **answer)
    job = form.send(organiser, step="import", **answer)
    fest.finish({"job_id": job.url.path.split("/")[-1]})
    for page in (checked, organiser.get(job.url.path)):
        assert "Name: Bo Tran → Bo Tarn" in page.words
        assert "New 1 Cy <b>Holt row 2 cy@example.org The id 1 stays with the person who has it." in page.words


@sqlite_only
def test_erasure_removes_what_an_import_kept_about_people(app, fest):
    job = fest.finish(fest.upload("Name\nZaphod Quill\n"))
    fest.post(f"participants/{fest.named('Zaphod Quill')['id']}/erase", confirm=True)
    fest.get(f"/api/v1/jobs/{job['id']}", 404)
    with app.app_context():
        assert not any(b"Zaphod" in path.read_bytes() for path in storage.path_of(storage.TEMPORARY).glob("*"))


@sqlite_only
def test_row_whose_id_and_code_are_two_namesakes_cancels_neither(fest):
    fest.import_list("ID,Name,Email,Barcode\n1,Eve Marsh,eve@example.org,\n2,Eve Marsh,marsh@example.com,T1\n")
    [problem] = fest.import_list("ID,Name,Barcode\n1,Eve Marsh,T1\n")["problems"]
    assert ("two people called Eve Marsh" in problem["message"], names(fest)) == (True, ["Eve Marsh"] * 2)


@sqlite_only
def test_list_too_long_for_the_preview_is_checked_as_a_job_and_its_questions_can_be_answered(
    fest, organiser, monkeypatch
):
    monkeypatch.setattr("portal.web.imports.lists._CHECKED_AT_ONCE", 1)
    fest.import_list("ID,Name,Barcode\n1,Ada Quill,\n2,Di Fenn,T1\n")
    preview = organiser.post(f"{fest.pages}/import", pasted="ID,Name,Barcode\n1,Cy Holt,\n3,Bo Tarn,T1\n")
    job = form_on(preview).send(organiser, step="dry run", participant_type="guest")
    job_id = fest.finish({"job_id": job.url.path.split("/")[-1]})["id"]
    assert "Beside these rows, 1 person is cancelled" in organiser.get(job.url.path).words
    back = form_on(organiser.get(preview.url.path, checked=job_id))
    job = back.send(organiser, {"decisions.id_taken": "another"}, step="import")
    fest.finish({"job_id": job.url.path.split("/")[-1]})
    assert fest.named("Cy Holt")["participant_type"] == "guest"


@sqlite_only
def test_name_that_a_link_added_and_removed_keeps_nobody_out(fest):
    manager = Band(fest).manager()
    manager.add("Bo Tarn, bo@example.org")
    manager.post(f"/people/{fest.named('Bo Tarn')['id']}/remove")
    assert (names(fest), counts(fest.import_list(KNOWN))) == ([], {"created": 2})


@sqlite_only
def test_every_row_that_is_counted_as_cancelled_is_named(fest):
    fest.import_list("Name\nAda Quill\nBo Tarn\n")
    fest.delete(f"participants/{fest.named('Bo Tarn')['id']}")
    ended = "Name,Status\nAda Quill,refunded\nBo Tarn,refunded\n"
    fest.import_list(ended)
    result = fest.import_list(ended)
    assert (result["cancelled"], told(result, "cancelled")) == (
        2,
        {"Ada Quill": ["Stays cancelled."], "Bo Tarn": ["Not added: the row is marked “refunded”."]},
    )


@sqlite_only
def test_east_asian_name_in_two_columns_has_its_surname_first(fest):
    fest.import_list("First name,Last name\n明,李\nさくら,山田\n민준,김\nジョン,スミス\nMing,Wu\n")
    assert set(names(fest)) == {"李 明", "山田 さくら", "김 민준", "ジョン スミス", "Ming Wu"}
    assert [each["last_name"] for each in fest.all("participants", q="李明")] == ["李"]


@sqlite_only
def test_result_says_what_was_assumed_where_an_answer_was_not_needed(fest, organiser):
    job = fest.finish(fest.upload("Name,Date of birth,Status\nAda Quill,03.04.1980,paid\nBo Tarn,,perhaps\n"))
    words = organiser.get(f"{fest.pages}/jobs/{job['id']}").words
    assert "→ Assume that the day comes first" in words
    assert words.count("Not answered") == 1
