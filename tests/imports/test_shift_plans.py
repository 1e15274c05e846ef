import io
from datetime import date

import pytest
import xlsxwriter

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
