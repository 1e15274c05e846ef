import io
import zipfile

import pytest
from sqlalchemy import select

from portal.accounts import permissions
from portal.accounts.models import Role
from portal.accounts.permissions import Permission
from portal.core.audit import AuditEntry
from portal.core.db.database import db
from portal.core.files import spreadsheets
from portal.reports.exports import scans
from portal.reports.exports.offered import EXPORTS
from tests.support.pdfs import texts
from tests.support.reports import exported, sheets

pytestmark = pytest.mark.sqlite_only

NAMES = [
    "=1+1",
    '="x"',
    "'=A1",
    "@SUM(A1)",
    "-Dash",
    "Åse Ødegård",
    'Ann "Ace", Jr',
    "<r><t>x</t></r>",
    "王芳",
    "a_x0041_b",
]


def add_hard_people(fest):
    groups = [
        fest.group(name, kind)["id"]
        for name, kind in [("Bar, East", "section"), ("AC|DC", "performance"), ("Driver", "role"), ('a; "b"', "tag")]
    ]
    for name in NAMES:
        fest.person(name, phone="+47 012 34 567", role="Guard, night", participant_type="travel_party")
    fields = {"Diet": "Vegan", "diet": "=x", "Age": 30, "Drives": True, "Tools": ["a", "b"], "Status": "cancelled"}
    fest.person(None, first_name="Bo", last_name="Li", group_ids=groups, fields=fields, phone="0612345678")
    fest.person("Twin", external_id="007", status="blocked", email="twin@example.org")
    fest.person("Sam Same", phone="1")
    fest.person("Sam Same", phone="2")


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_people_import_again_unchanged_and_into_another_festival_alike(fest, owner, suffix):
    add_hard_people(fest)
    file, people = fest.get(f"exports/participants.{suffix}").content, len(NAMES) + 4
    result = fest.import_list(file)
    assert (result["unchanged"], result["updated"], result["created"], result["problems"]) == (people, 0, 0, [])
    other = owner.festival()
    assert other.import_list(file)["created"] == people
    assert other.import_list(file)["unchanged"] == people
    ours, theirs = ([row | {"Stagedoor id": ""} for row in exported(each, "participants")] for each in (fest, other))
    assert theirs == ours


def test_name_corrected_in_the_export_changes_the_same_person(fest):
    person = fest.person("Ada Qill")
    assert fest.import_list(fest.get("exports/participants.csv").content.replace(b"Qill", b"Quill"))["updated"] == 1
    assert fest.get(f"participants/{person['id']}")["name"] == "Ada Quill"


def test_no_cell_runs_as_a_formula_or_loses_its_zeros(fest):
    add_hard_people(fest)
    assert fest.get("exports/participants.csv").content.startswith(b"\xef\xbb\xbf")
    rows = exported(fest, "participants")
    assert not [
        cell for row in rows for cell in [*row.values()][:-1] if cell.startswith(("=", "+", "-", "@", "007", "06"))
    ]
    workbook = fest.get("exports/participants.xlsx").content
    assert b"<f>" not in zipfile.ZipFile(io.BytesIO(workbook)).read("xl/worksheets/sheet1.xml")
    cells = {cell for row in sheets(workbook)["People"] for cell in row}
    assert {"=1+1", "Åse Ødegård", "+47 012 34 567", "0612345678", "007", "<r><t>x</t></r>"} <= cells


def test_exports_follow_the_filters_of_their_page(fest, organiser, at, monkeypatch):
    monkeypatch.setattr(scans, "_BATCH", 2)
    ada, bo, gate = fest.person("Ada"), fest.person("Bo", participant_type="guest"), fest.gate(None)
    for who in (ada, ada, ada, bo, bo):
        fest.scan(gate, who)
    at("Sat 01:30")
    fest.scan(gate, "nobody's")
    assert [row["Name"] for row in exported(fest, "participants", participant_type="guest")] == ["Bo"]
    assert [row["Name"] for row in exported(fest, "participants", sort="-name")] == ["Bo", "Ada"]
    assert [row["Name"] for row in exported(fest, "scans")] == ["Ada", "Ada", "Ada", "Bo", "Bo", ""]
    [late] = exported(fest, "scans", reason="unknown_credential")
    assert (late["Time"], late["Festival day"]) == ("2027-07-17 01:30:00", "2027-07-16")
    assert organiser.get(f"{fest.pages}/exports/scans.csv", since="2027-07-17T01:00", q="").text.count("\n") == 2
    picked = organiser.post(f"{fest.pages}/people/selected/export.csv", ids=bo["id"]).text
    assert "Bo" in picked
    assert "Ada" not in picked
    assert ada["code"] not in fest.get("exports/participants.csv").text + fest.get("exports/scans.csv").text


def test_bad_filter_or_format_is_named(fest):
    assert list(fest.get("exports/scans.csv", 422, result="maybe")["errors"]) == ["result"]
    assert list(fest.get("exports/participants.xlsx", 422, sort="shoe")["errors"]) == ["sort"]
    assert "checkpoints" in fest.get("exports/gates.csv", 422, table="nope")["errors"]["table"][0]
    fest.get("exports/participants.pdf", 404)


def test_every_export_of_an_empty_festival_has_its_headings(fest):
    for name in EXPORTS:
        assert "," in fest.get(f"exports/{name}.csv").text, name
        assert all(rows[0] for rows in sheets(fest.get(f"exports/{name}.xlsx").content).values()), name


def test_rows_past_the_limit_of_a_sheet_go_on_in_the_next(monkeypatch):
    monkeypatch.setattr(spreadsheets, "ROWS_IN_A_SHEET", 2)
    chunks = spreadsheets.xlsx_chunks([spreadsheets.Sheet("A/B", ["n"], ([n] for n in range(3)))])
    assert sheets(b"".join(chunks)) == {"A B": [["n"], [0], [1]], "A B 2": [["n"], [2]]}


def test_exports_are_audited_without_what_was_searched_for(app, fest, organiser):
    code = fest.person()["code"]
    fest.get("exports/participants.csv", q=code, status="active")
    organiser.get(f"{fest.pages}/exports/gates.xlsx")
    fest.get("exports/gates.csv", 422, checkpoint_id=2**40)
    with app.app_context():
        exports = select(AuditEntry).filter_by(festival_id=fest.id, kind="exports")
        entries = db.session.scalars(exports.order_by(AuditEntry.id)).all()
    assert [(entry.action, entry.door, entry.details) for entry in entries] == [
        ("export", "api", {"export": "participants", "format": "csv", "q": "…", "status": "active"}),
        ("export", "page", {"export": "gates", "format": "xlsx"}),
    ]
    assert all(entry.user_id for entry in entries)


def test_exporting_needs_its_own_permission_and_that_of_the_list(fest, organiser, monkeypatch):
    monkeypatch.setitem(permissions._PERMISSIONS, Role.OWNER, frozenset(Permission) - {Permission.EXPORT})
    fest.get("exports/participants.csv", 403)
    organiser.get(f"{fest.pages}/exports/gates.csv", 403)
    assert "/exports/" not in organiser.get(f"{fest.pages}/reports").text
    monkeypatch.setitem(permissions._PERMISSIONS, Role.OWNER, frozenset(Permission) - {Permission.VIEW_PEOPLE})
    fest.get("exports/participants.csv", 403)
    fest.get("exports/gates.csv")


def test_paper_list_names_who_may_pass_that_day_and_when(fest):
    zone = fest.zone()
    item, gate = fest.pass_for(zone), fest.gate(zone)
    fest.finish(fest.post("paper-lists", checkpoint_id=gate["id"]), "failed")
    evening = fest.schedule(valid_days=[5], valid_time_from="22:00", valid_time_to="04:00")
    fest.give(fest.person("Åse <b>Night</b>"), item, entitlement_schedule_id=evening["id"])
    fest.give(fest.person("Blocked", status="blocked"), item)
    fest.person("Without")
    cancelled = fest.person("Cy Cancelled")
    fest.give(cancelled, item)
    fest.patch(f"credentials/{cancelled['credentials'][0]['id']}", status="revoked")

    def printed(**fields):
        job = fest.finish(fest.post("paper-lists", checkpoint_id=gate["id"], **fields))
        return " ".join(texts(fest.get(job["result"]["download_url"]).content))

    friday = printed()
    assert "Åse <b>Night</b> Crew pass 22:00–04:00" in friday
    assert "Cy Cancelled Crew pass No valid badge" in friday
    assert "Blocked" not in friday
    assert "Without" not in friday
    assert "Night" not in printed(day="2027-07-17")


@pytest.mark.sqlite_only
def test_paper_list_can_be_sorted_by_surname(fest):
    zone = fest.zone()
    item, gate = fest.pass_for(zone), fest.gate(zone)
    for first, last in (("Ada", "Zorn"), ("Zoe", "Abel")):
        fest.give(fest.person(None, first_name=first, last_name=last), item)
    fest.give(fest.person("Madonna"), item)
    job = fest.finish(fest.post("paper-lists", checkpoint_id=gate["id"], sort="last_name"))
    printed = " ".join(texts(fest.get(job["result"]["download_url"]).content))
    assert printed.index("Abel, Zoe") < printed.index("Madonna") < printed.index("Zorn, Ada")
