import io
from datetime import date

import pytest
import xlsxwriter
from sqlalchemy import select

from portal.core.db.database import db
from portal.volunteering.models import Absence
from tests.support.allocations import Band
from tests.support.html_forms import forms_in
from tests.support.lists import AWKWARD, workbook
from tests.support.pages import Visitor
from tests.support.registration import volunteer

HEADER = "Section;Shift;Date;Start;End;Name;Email;Places\n"


def import_plan(fest, content, **fields):
    return fest.import_list(content, path="shift-imports", **fields)


def spans(fest):
    return [(each["starts_at"][5:16], each["ends_at"][5:16]) for each in fest.all("shifts")]


def test_sample_plan_is_imported_once(fest):
    fest.import_list("crew.csv")
    assert import_plan(fest, "shift-plan.csv", dry_run=True)["assignments"] == 3
    assert fest.all("shifts") == []
    assert import_plan(fest, "shift-plan.csv")["problems"] == []
    assert import_plan(fest, "shift-plan.csv")["unchanged"] == 3
    assert spans(fest) == [
        ("07-16T07:00", "07-16T15:00"),
        ("07-16T20:00", "07-17T00:00"),
        ("07-17T16:00", "07-17T22:00"),
    ]
    assert len(fest.all("shifts", participant_id=fest.named("Bo Tarn")["id"])) == 2


@pytest.mark.parametrize(
    "cells",
    [
        "2027-07-16;09.00;9pm",
        "7/16/2027;9:00 AM;21:00",
        "Fri 16/7/27;9;2100",
        "46584;09:00:00;21h",
        ";2027-07-16 09:00;2027-07-16T21:00",
    ],
)
def test_dates_and_times_are_read_as_people_write_them(fest, cells):
    import_plan(fest, f"{HEADER}Bar;Day;{cells}\n")
    assert spans(fest) == [("07-16T07:00", "07-16T19:00")]


def test_workbook_dates_and_times_are_read(fest):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Section", "Date", "Start", "End"])
        for n, (value, shown) in enumerate([("Bar", "@"), (date(2027, 7, 16), "d/m/yy"), (0.75, "h:mm"), (1, "h:mm")]):
            sheet.write(1, n, value, book.add_format({"num_format": shown}))
    import_plan(fest, file.getvalue())
    assert spans(fest) == [("07-16T16:00", "07-16T22:00")]


def test_where_day_and_month_could_be_swapped_it_asks(owner, organiser):
    august, plan = owner.festival(start_date="2027-08-07", end_date="2027-08-08"), f"{HEADER}Bar;Day;07/08/2027;9;17\n"
    assert august.upload(plan, 422, "shift-imports")["code"] == "ambiguous_dates"
    page = organiser.post(f"{august.pages}/shifts/import", pasted=plan)
    assert "Say which comes first" in page.words
    job_page = organiser.post(page.url, date_order="day_first").url
    august.finish({"job_id": job_page.path.rpartition("/")[2]})
    assert "New shifts 1" in organiser.get(job_page).words
    assert spans(august) == [("08-07T07:00", "08-07T15:00")]


def test_bad_rows_are_named_and_block_no_other(fest):
    for name in ("Ada Quill", "Bo Tarn", "Twin", "Twin"):
        fest.person(name)
    rows = {
        "Bar;Day;16.07.2027;9;17;Ada Quill;;1": None,
        "Bar;Day;16.07.2027;9;17;Bo Tarn": "no place left",
        "Gate;Noon;16.07.2027;12;13;Ada Quill": "works Day at the same time",
        "Bar;Late;16.07.2027;20;23;Nobody": "not on the list",
        "Bar;Late;16.07.2027;20;23;Twin": "Several people",
        "Bar;Late;31.06.2027;20;23": "no such date",
        "Bar;Late;16.07.2026;20;23": "not a day of the festival",
        "Bar;Late;16.07.2027;25:00;23": "Write a time",
        ";Late;16.07.2027;20;23": "section is missing",
    }
    problems = {each["row"]: each["message"] for each in import_plan(fest, HEADER + "\n".join(rows))["problems"]}
    for number, words in enumerate(rows.values(), 2):
        assert words in problems[number] if words else number not in problems
    assert [each["slots_filled"] for each in fest.all("shifts")] == [1]


def test_unknown_people_are_added_once_if_asked(fest):
    assert import_plan(fest, "shift-plan.csv", add_people=True)["people"] == 2
    assert len(fest.all("participants")) == 2


def test_list_of_people_is_no_shift_plan(fest):
    assert fest.upload("crew.csv", 422, "shift-imports")["code"] == "not_a_shift_plan"


def plan(name):
    return (AWKWARD / "plans" / name).read_bytes()


def rota(fest):
    """Returns who is on each shift, in the order of their starts."""
    names = {each["id"]: each["name"] for each in fest.all("participants")}
    places = (fest.all(f"shifts/{shift['id']}/assignments") for shift in fest.all("shifts"))
    return [sorted(names[each["participant_id"]] for each in on_it if each["status"] == "approved") for on_it in places]


@pytest.mark.sqlite_only
@pytest.mark.parametrize(
    ("sample", "times", "people"),
    [
        (
            "german-names.csv",
            ["07-16T08:00", "07-16T12:00", "07-16T12:00", "07-16T16:00"],
            [["Käthe Böhm"], ["Jörg Böhm"]],
        ),
        ("french-names.csv", ["07-16T16:00", "07-16T20:30"], [["Zoé Ménard"]]),
        ("placeholders.csv", None, [["Ada Quill", "Bo Tarn"], [], []]),
        (
            "sheet-a-day.xlsx",
            ["07-16T08:00", "07-16T12:00", "07-17T08:00", "07-17T12:00"],
            [["Ada Quill"], ["Bo Tarn"]],
        ),
        ("end-date.csv", ["07-16T08:00", "07-18T12:00"], [[]]),
        ("day-beside-date.csv", ["07-16T08:00", "07-16T12:00"], [["Ada Quill"]]),
        ("iso-instants.csv", ["07-16T08:00", "07-16T12:00"], [[]]),
        ("no-year.csv", ["07-16T08:00", "07-16T12:00", "07-16T12:00", "07-16T16:00"], [["Ada Quill"], ["Bo Tarn"]]),
    ],
)
def test_awkward_plan_is_read_rightly(fest, sample, times, people):
    assert import_plan(fest, plan(sample), add_people=True)["problems"] == []
    assert rota(fest) == people
    assert times in (None, [each for span in spans(fest) for each in span])


@pytest.mark.sqlite_only
def test_time_that_can_only_be_decimal_is_asked_about(fest):
    result = import_plan(fest, plan("decimal-times.xlsx"), add_people=True)
    assert spans(fest) == [("07-16T07:30", "07-16T12:30"), ("07-16T12:15", "07-16T16:00")]
    assert [(each["row"], "12.75" in each["message"]) for each in result["problems"]] == [(4, True)]
    assert [each["option"] for each in result["questions"]] == ["decimals"]
    import_plan(fest, plan("decimal-times.xlsx"), add_people=True, decimals="hours_where_unsure")
    assert ("07-16T07:15", "07-16T10:45") in spans(fest)


def test_plan_does_not_put_back_someone_who_reported_ill(app, fest):
    content = f"{HEADER}Bar;Day;2027-07-16;9;17;Ada Quill\n"
    ada = volunteer(fest, "Ada Quill", email=None)
    import_plan(fest, content)
    Visitor(app).post(f"{ada['page']}/{fest.all('shifts')[0]['id']}/absence", reason="sick", note="Fever")
    result = import_plan(fest, content)
    assert (result["unchanged"], result["problems"], rota(fest)) == (1, [], [[]])
    assert "stays off it" in result["remarks"][0]["message"]
    with app.app_context():
        assert db.session.scalars(select(Absence.note).filter_by(festival_id=fest.id)).all() == ["Fever"]


def test_plan_places_nobody_who_is_cancelled_or_deleted_and_follows_a_merge(fest):
    ada, bo, cy, twin = (fest.person(name) for name in ("Ada Quill", "Bo Tarn", "Cy Holt", "Cyril Holt"))
    fest.post(f"participants/{ada['id']}/cancel", reason="Ill")
    fest.delete(f"participants/{bo['id']}")
    fest.post(f"participants/{cy['id']}/merge", duplicate_id=twin["id"])
    result = import_plan(fest, f"{HEADER}Bar;Day;2027-07-16;9;17;Ada Quill, Bo Tarn, Cyril Holt\n", add_people=True)
    assert [each["message"][:24] for each in result["problems"]] == [
        "Ada Quill is cancelled, ",
        "Bo Tarn has been deleted",
    ]
    assert (result["people"], rota(fest)) == (0, [["Cy Holt"]])


@pytest.mark.sqlite_only
def test_names_are_found_by_the_matcher(fest):
    fest.import_list("Name;Email;Section\nJörg Böhm;;Stage\nJan Smit;a@example.org;Bar\nJan Smit;b@example.org;Gate\n")
    fest.person("Peña Gómez, María José")
    fest.person("Zed", email="zed@example.org")
    cells = ["BOHM, jorg", "Jan Smit", "Peña Gómez, María José", ";ZED@example.org"]
    rows = "".join(f"Bar;Day;2027-07-16;9;17;{each}\n" for each in cells)
    assert import_plan(fest, HEADER + rows)["problems"] == []
    assert rota(fest) == [["Jan Smit", "Jörg Böhm", "Peña Gómez, María José", "Zed"]]
    assert len(fest.all("shifts", participant_id=fest.all("participants", q="a@example.org")[0]["id"])) == 1


@pytest.mark.sqlite_only
def test_near_name_on_the_same_email_is_asked_about(fest):
    fest.person("Jan Berg", email="berg@example.org")
    content = f"{HEADER}Bar;Day;2027-07-16;9;17;Jana Berg;berg@example.org\n"
    result = import_plan(fest, content)
    assert "It resembles Jan Berg" in result["problems"][0]["message"]
    assert [each["option"] for each in result["questions"]] == ["lookalikes"]
    import_plan(fest, content, lookalikes="same")
    assert rota(fest) == [["Jan Berg"]]


@pytest.mark.sqlite_only
def test_someone_who_came_through_a_link_can_be_placed(fest):
    Band(fest).manager().add("Ann Lee")
    import_plan(fest, f"{HEADER}Bar;Day;2027-07-16;9;17;Ann Lee\n")
    assert rota(fest) == [["Ann Lee"]]


def test_columns_are_chosen_on_the_page_and_remembered(fest, organiser):
    content = "Tiimi;Päivä;Alkaa;Loppuu\nBar;16.7.2027;9;17\n"
    page = organiser.post(f"{fest.pages}/shifts/import", pasted=content)
    assert "Choose which columns hold" in page.words
    chosen = {f"columns.{n}.value": each for n, each in enumerate(["section", "date", "start", "end"])}
    [form] = (each for each in forms_in(page.text, str(page.url)) if "read_as" in each.filled())
    preview = organiser.client.post(form.url, data=form.filled(chosen), headers={"HX-Request": "true"})
    assert "09:00–17:00" in preview.text
    fest.finish({"job_id": form.send(organiser, chosen).url.path.rpartition("/")[2]})
    assert import_plan(fest, content.replace("Bar", "Gate"))["shifts"] == 1
    assert len(spans(fest)) == 2


@pytest.mark.sqlite_only
def test_refused_rows_of_all_sheets_can_be_fixed_and_imported(fest):
    header = ["Section", "Start", "End"]
    content = workbook({"Friday": [header, ["Bar", "9:00", "late"]], "17 July": [header, ["Gate", "9:00", "late"]]})
    result = import_plan(fest, content)
    assert [(each["sheet"], each["row"]) for each in result["problems"]] == [("Friday", 2), ("17 July", 2)]
    refused = fest.client.get(result["download_url"]).text
    assert import_plan(fest, refused.replace(",late,", ",17:00,"))["problems"] == []
    assert spans(fest) == [("07-16T07:00", "07-16T15:00"), ("07-17T07:00", "07-17T15:00")]


@pytest.mark.sqlite_only
@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_exported_plan_imports_unchanged(fest, kind):
    import_plan(fest, "shift-plan.csv", add_people=True)
    exported = fest.client.get(f"{fest.prefix}/exports/shifts.{kind}").content
    assert import_plan(fest, exported)["unchanged"] == 3


@pytest.mark.sqlite_only
def test_bare_name_with_a_slip_is_pointed_out(fest):
    fest.person("Anna Schmidt")
    content = f"{HEADER}Bar;Day;2027-07-16;9;17;Anna Schmid\nBar;Day;2027-07-16;9;17;Bo Tarn\n"
    assert [each["message"] for each in import_plan(fest, content)["problems"]] == [
        "Anna Schmid is not on the list. It resembles Anna Schmidt.",
        "Bo Tarn is not on the list.",
    ]
    [remark] = import_plan(fest, content, add_people="true")["remarks"]
    assert remark["message"] == "Anna Schmid is added as a new person, but resembles Anna Schmidt."


def test_pages_say_team_where_the_api_says_section(fest, organiser):
    plan = f"{HEADER}Bar;Day;16.07.2027;9;17\n;Late;16.07.2027;20;23\n"
    assert import_plan(fest, plan, dry_run=True)["problems"][0]["message"] == "The section is missing."
    page = organiser.post(f"{fest.pages}/shifts/import", pasted=plan)
    assert "The team is missing." in page.words
    job_page = organiser.post(page.url).url
    fest.finish({"job_id": job_page.path.rpartition("/")[2]})
    assert "The team is missing." in organiser.get(job_page).words
