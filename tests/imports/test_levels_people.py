"""A migration's people: who is the same, their old codes and statuses, and how their columns are read."""

import json

import pytest

from tests.imports.test_importing import counts
from tests.imports.test_levels import FILES, migrate, parts, passes, send
from tests.imports.test_same_person import names, scans_as
from tests.support.cast import SAMPLES
from tests.support.html_forms import form_on

sqlite_only = pytest.mark.sqlite_only
AWKWARD = {name: (SAMPLES / f"awkward/migration/{name}.csv").read_text() for name in ("levels", "accreditations")}


def run(fest, accreditations, **options):
    sent = {name: value if isinstance(value, str) else json.dumps(value) for name, value in options.items()}
    return migrate(fest, sent, levels=AWKWARD["levels"], lists=None, accreditations=accreditations)


def compared(result):
    return {row["what"]: (row["in_files"], row["here"]) for row in result["comparison"]}


def test_old_codes_scan_and_revoked_ones_do_not(fest):
    result = run(fest, AWKWARD["accreditations"])
    assert names(fest) == ["Ada Quill", "Jan Jansen", "Jan Jansen"]
    zones = {zone["name"]: fest.gate(zone) for zone in fest.all("zones")}
    admitted = [
        [zone for zone, gate in zones.items() if fest.scan(gate, f"OLD-00010{n}")["result"] == "granted"]
        for n in "1234"
    ]
    assert list(map(sorted, admitted)) == [["Site"], ["Site"], ["Backstage", "Site"], []]
    assert [compared(result)[what] for what in ("people", "codes", "revoked")] == [(3, 3), (3, 3), (1, 1)]
    assert (result["matches"], [each["rows"] for each in result["files"]]) == (True, [2, 4])
    assert run(fest, AWKWARD["accreditations"])["changes"]["people"]["unchanged"] == 3


@sqlite_only
@pytest.mark.parametrize("list_first", [False, True])
@pytest.mark.parametrize(
    "content",
    [
        AWKWARD["accreditations"],
        "id,name,level\n1,Ada Quill,Crew\n2,Jan Jansen,Crew\n3,Jan Jansen,Artist\n",
        "id,person_type,person_id,name,level\n1,Crew,7,Ada Quill,Crew\n"
        "2,Crew,8,Jan Jansen,Crew\n3,Crew,9,Jan Jansen,Crew\n",
    ],
    ids=["codes", "ids", "persons' ids"],
)
def test_same_file_under_people_doubles_nobody(fest, content, list_first):
    if list_first:
        fest.import_list(content)
    run(fest, content)
    assert not counts(fest.import_list(content)).keys() & {"created", "refused"}
    assert run(fest, content)["matches"]
    assert names(fest) == ["Ada Quill", "Jan Jansen", "Jan Jansen"]


def test_later_run_follows_statuses_and_reissued_codes(fest):
    run(fest, AWKWARD["accreditations"])
    newer = "id,Name,Level,barcode,status\n101,Ada Quill,Crew,OLD-000101,expired\n102,Jan Jansen,Crew,NEW-102,active\n"
    assert run(fest, newer, keep_missing=True)["matches"]
    assert names(fest) == ["Ada Quill (cancelled)", "Jan Jansen", "Jan Jansen"]
    codes = ("OLD-000101", "OLD-000102", "NEW-102", "OLD-000103")
    assert [scans_as(fest, code) for code in codes] == [*["credential_revoked"] * 2, *["Jan Jansen"] * 2]
    run(fest, newer.replace("expired", "active"), keep_missing=True)
    assert (scans_as(fest, "OLD-000101"), passes(fest, "Ada Quill")) == ("Ada Quill", ["Crew"])


@sqlite_only
@pytest.mark.parametrize("is_partial", [False, True])
def test_one_of_two_accreditations_that_ends_takes_only_its_own_code_and_pass(fest, is_partial):
    content = "name,email,level,barcode,status\nAda,a@example.org,Crew,A1,valid\nAda,a@example.org,Artist,A2,{}\n"
    run(fest, content.format("valid"))
    newer = content.format("revoked").replace("Ada,a@example.org,Crew,A1,valid\n" * is_partial, "")
    assert run(fest, newer, keep_missing=is_partial)["matches"]
    assert (scans_as(fest, "A1"), scans_as(fest, "A2"), passes(fest, "Ada")) == ("Ada", "credential_revoked", ["Crew"])


@sqlite_only
def test_ended_row_says_nothing_about_a_namesake(fest):
    fest.person("Cy Holt")
    run(fest, AWKWARD["accreditations"])
    run(fest, AWKWARD["accreditations"] + "105,Ms,Ada,Quill,Gone level,OLD-000105,revoked\n")
    assert names(fest) == ["Ada Quill", "Cy Holt", "Jan Jansen", "Jan Jansen"]


@sqlite_only
def test_namesakes_keep_their_own_codes_when_the_file_changes(fest):
    rows = ["Jan Jansen,Crew,J1\n", "Jan Jansen,Artist,J2\n"]
    for chosen in ([0], [1, 0], [1]):
        run(fest, "name,level,barcode\n" + "".join(rows[at] for at in chosen))
    holders = [fest.scan(fest.gate(None), code, action="verify")["participant"] for code in ("J1", "J2")]
    assert (len(fest.all("participants")), [len(fest.held(each)) for each in holders]) == (2, [0, 1])


@sqlite_only
def test_corrected_name_or_email_is_the_same_person(fest):
    content = "name,email,level\nBo Tarn,bo@example.org,Crew\n{},Crew\n"
    for row in ("Ada Smiht,ada@exmaple.org", "Ada Smith,ada@exmaple.org", "Ada Smith,ada@example.org"):
        result = run(fest, content.format(row))
    assert (names(fest), fest.named("Ada Smith")["email"]) == (["Ada Smith", "Bo Tarn"], "ada@example.org")
    assert result["changes"]["accreditations"]["unchanged"] == 2


@sqlite_only
def test_persons_id_under_another_name_overwrites_nobody(fest):
    run(fest, "person_id,name,level\n1,Ada Quill,Crew\n")
    refused = send(fest, 422, accreditations="person_id,name,level\n1,Cy Holt,Crew\n")
    assert "row 2: Here the id 1 is already that of Ada Quill" in refused["detail"]


@sqlite_only
def test_code_of_someone_listed_is_transferred_and_that_is_said(fest):
    fest.import_list("Name,Barcode\nBo Tarn,T1\n")
    result = run(fest, "name,level,barcode\nAda Quill,Crew,T1\n")
    assert (names(fest), scans_as(fest, "T1")) == (["Ada Quill", "Bo Tarn (cancelled)"], "Ada Quill")
    assert "Ada Quill gets the code that Bo Tarn had, who is cancelled." in result["remarks"]


@sqlite_only
def test_later_run_reaches_the_survivor_of_a_merge_and_gives_no_code_to_the_cancelled(fest):
    content = "name,level,barcode\nAddie Q,{},\nBo Tarn,Crew,{}\n"
    run(fest, content.format("Crew", ""))
    fest.post(f"participants/{fest.person()['id']}/merge", duplicate_id=fest.named("Addie Q")["id"])
    fest.post(f"participants/{fest.named('Bo Tarn')['id']}/cancel")
    assert not run(fest, content.format("Artist", "B1"))["matches"]
    assert (names(fest), passes(fest, "Ada Quill")) == (["Ada Quill", "Bo Tarn (cancelled)"], ["Artist"])
    assert scans_as(fest, "B1") == "unknown_credential"


@sqlite_only
def test_blocked_row_is_blocked(fest):
    run(fest, "name,level,barcode,status\nAda Quill,Crew,A1,blocked\n")
    assert scans_as(fest, "A1") == "participant_blocked"


@sqlite_only
@pytest.mark.parametrize(("header", "options"), [("Sticker", {}), ("barcode", {"mapping": {"barcode": "ignore"}})])
def test_counts_do_not_match_while_a_column_of_codes_is_left_out(fest, header, options):
    content = f"name,level,created_at,{header}\nAda,Crew,2027-01-02,X00017\nBo,Crew,2027-01-03,X00018\n"
    result = run(fest, content, **options)
    assert (result["matches"], result["files"][1]["codes_left_out"]) == (False, [header])
    assert run(fest, content, mapping={header: "identifier"})["matches"]
    assert (scans_as(fest, "X00018"), run(fest, content)["matches"]) == ("Bo", True)


@sqlite_only
def test_name_and_level_are_enough(fest):
    files = [("file", ("export.csv", b"name,level\nAda Quill,Crew\nBo Tarn,Press\n"))]
    for _ in range(2):
        assert fest.finish(fest.request("POST", "migrations", files=files))["result"]["matches"]
    assert (passes(fest, "Bo Tarn"), sorted(zone["name"] for zone in fest.all("zones"))) == (
        ["Press"],
        ["Crew", "Press"],
    )


@sqlite_only
def test_headers_and_titles_are_read_as_in_any_list(fest):
    content = (
        "Akkreditierungen 2027\n\nVorname;Nachname;E-Mail;Geburtsdatum;Stufe\n"
        "Käthe;Böhm;k@example.org;24.03.1990;Crew\n"
    )
    run(fest, content)
    person = fest.named("Käthe Böhm")
    assert [person[key] for key in ("last_name", "email", "date_of_birth")] == ["Böhm", "k@example.org", "1990-03-24"]


@sqlite_only
def test_unknown_status_is_asked_about(fest):
    content = "name,level,status\nAda Quill,Crew,active\nBo Tarn,Crew,frobbed\n"
    assert "frobbed" in send(fest, 422, accreditations=content)["detail"]
    run(fest, content, statuses={"frobbed": "cancelled"})
    assert names(fest) == ["Ada Quill"]


@sqlite_only
@pytest.mark.parametrize("options", [{"mapping": '{"Nobody": "name"}'}, {"tables": '{"x": "lists"}'}, {"mapping": "{"}])
def test_choice_that_does_not_fit_is_refused(fest, options):
    assert send(fest, 422, options)["errors"].keys() == options.keys()


@sqlite_only
def test_refused_rows_revoke_nothing_and_can_be_fixed_and_migrated_alone(fest):
    run(fest, "name,level\nAda Quill,Crew\nBo Tarn,Crew\n")
    result = run(fest, "name,level\nAda Quill,Crew\nBo Tarn,Crw\nCy Holt,Artist\n", skip_refused=True)
    assert (result["matches"], compared(result)["accreditations"], passes(fest, "Bo Tarn")) == (False, (3, 2), ["Crew"])
    fixed = fest.get(result["download_url"]).content.decode().replace(",Crw,", ",Artist,")
    run(fest, fixed)
    assert (passes(fest, "Ada Quill"), "Artist" in passes(fest, "Bo Tarn")) == (["Crew"], True)


@sqlite_only
def test_page_lets_the_columns_be_corrected_before_and_after_a_dry_run(fest, organiser):
    files = parts(levels=FILES["levels"], lists=None, accreditations="Kuka,Taso,Sticker\nAda Quill,Crew,X00017\n")
    page = organiser.post(f"{fest.pages}/migration", expect=422, files=files)
    assert "The column “name” is missing" in page.words
    chosen = {"sheets.1.columns.0.value": "name", "sheets.1.columns.1.value": "level"}
    for more, warned in (({}, True), ({"sheets.1.columns.2.value": "identifier"}, False)):
        started = form_on(page, "/columns").send(organiser, chosen | more, step="dry run")
        job_id, chosen = fest.finish({"job_id": started.url.path.split("/")[-1]})["id"], {}
        assert ("Those badges will not scan" in organiser.get(started.url.path).words) is warned
        page = organiser.get(f"{fest.pages}/migration/{job_id}")
    fest.finish({"job_id": organiser.post(page.url.path).url.path.split("/")[-1]})
    assert scans_as(fest, "X00017") == "Ada Quill"


@sqlite_only
def test_code_that_a_namesake_has_here_stays_with_them(fest):
    content = "name,email,level,barcode\nEve Marsh,eve@example.org,Crew,{}\n"
    run(fest, content.format(""))
    fest.import_list("Name,Email,Barcode\nEve Marsh,marsh@example.com,T1\n")
    result = run(fest, content.format("T1"))
    assert (result["matches"], names(fest)) == (False, ["Eve Marsh"] * 2)
    assert "Merge them if they are one" in result["remarks"][-1]
