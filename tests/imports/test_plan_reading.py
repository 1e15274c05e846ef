"""Shift plans as people lay them out. The festival is from Thursday 15 to Sunday 18 July 2027."""

import io
from datetime import date, time
from zoneinfo import ZoneInfo

import pytest

from portal.engine.days import Calendar
from portal.imports.shifts.reading import PlanOptions, read_plan
from portal.imports.shifts.sheets import open_sheets, plans_among
from tests.support.lists import AWKWARD, workbook
from tests.system.bad_input.test_mangled import mangled, outcomes

CALENDAR = Calendar(ZoneInfo("Europe/Berlin"), date(2027, 7, 15), date(2027, 7, 18), time(6))
DAY = ("Bar", "Fri 09:30", "Fri 21:00")
HEADER = "Section;Date;Start;End;Name\n"


def read(content, calendar=CALENDAR, **chosen):
    options = PlanOptions(**chosen)
    sheets = open_sheets(io.BytesIO(content if isinstance(content, bytes) else content.encode()), options)
    return read_plan(plans_among(sheets, options.mapping), calendar, options)


def shifts(content, **options):
    reading = read(content, **options)
    assert [each.message for each in reading.problems] == []
    return [
        (line.section, *(f"{each.astimezone(CALENDAR.zone):%a %H:%M}" for each in (line.span.start, line.span.end)))
        for line in reading.lines
    ]


@pytest.mark.parametrize(
    "cells",
    [
        *(
            f"{day};9:30;21:00"
            for day in ("16.07.", "16.7", "16/7", "7/16", "Jul 16", "Friday", "vrijdag", "Fr. 16.07.")
        ),
        *(f"{day};9:30;21:00" for day in ("vendredi 16 juillet", "Friday 16th July 2027", "16 de julio", "20270716")),
        *(f"2027-07-16;{times}" for times in ("9.30;21.00", "9h30;21h", "930;2100", "9:30 Uhr;21 Uhr", "9,30;9 p.m.")),
        "2027-07-16;0.395833333;0.875",
        ";2027-07-16T07:30:00Z;2027-07-16T15:00:00-04:00",
        ";Fri 16 Jul 9:30;16.07. 21:00",
        ";46584.395833;46584.875",
    ],
)
def test_day_and_times_in_any_spelling(cells):
    assert shifts(f"{HEADER}Bar;{cells}\n") == [DAY]


@pytest.mark.parametrize(
    "content",
    [
        "Team;Date;Time\nBar;16.07.2027;9:30 – 21:00",
        "Gewerk;Wochentag;Datum;Uhrzeit\nBar;Freitag;16.07.2027;9.30-21 Uhr",
        "Section;Date;Hours;Start;End\nBar;16.07.2027;11.5;9:30;21:00",
        "Section;Start date;End date\nBar;2027-07-16 09:30;2027-07-16 21:00",
        "Section;Start date;Start time;End date;End time\nBar;16.07.2027;9:30;16.07.2027;21:00",
        "Section;Date;Time;\n;;From;To\nBar;16.07.2027;9:30;21:00",
        "Section;Start;End\nFriday 16 July\nBar;9:30;21:00\nTotal;;11.5",
        "Rota\nFriday 16 July 2027\nSection;Start;End\nBar;9:30;21:00",
        "Date;Start;End\nBar:\n16.07.2027;9:30;21:00",
        "Section;Date;Start;End;Status\nBar;16.07.2027;9:30;21:00;confirmed\nGate;16.07.2027;9;10;cancelled",
    ],
)
def test_plan_in_any_layout(content):
    assert shifts(content) == [DAY]


def test_evening_hours_share_their_pm():
    assert shifts("Section;Date;Time\nBar;16 Jul;6-9pm\nBar;16 Jul;10-2pm") == [
        ("Bar", "Fri 18:00", "Fri 21:00"),
        ("Bar", "Fri 10:00", "Fri 14:00"),
    ]


def test_missing_year_is_the_festivals_also_over_new_year():
    winter = Calendar(CALENDAR.zone, date(2027, 12, 30), date(2028, 1, 2), time(6))
    lines = read(f"{HEADER}Bar;31 Dec;12;13\nBar;1 Jan;12;13\n", winter).lines
    assert [line.span.start.year for line in lines] == [2027, 2028]


def test_sheet_for_each_section_with_merged_days_and_a_cover():
    rows = [["Date", "Start", "End"], ["", "9:30", "21:00"], ["", "21:00", "23:00"]]
    sheets = {"Info": [["Ask Pat"]], "Gate": [rows[0], ["17 Jul", "9", "10"]], "Bar": rows}
    content = workbook(sheets, lambda sheet: sheet.merge_range("A2:A3", "16 Jul"))
    assert shifts(content) == [("Gate", "Sat 09:00", "Sat 10:00"), DAY, ("Bar", "Fri 21:00", "Fri 23:00")]
    assert shifts(content, sheet="Gate") == [("Gate", "Sat 09:00", "Sat 10:00")]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Name", "Ada Quill / Bo Tarn"),
        ("Volunteers", "Ada Quill & Bo Tarn"),
        ("Helfer", '"Ada Quill (lead)\nBo Tarn\nN.N."'),
        ("Name 1;Name 2;Name 3", "Ada Quill;?;Bo Tarn"),
        ("Volunteer 1;Volunteer 2", "Ada Quill;Bo Tarn"),
    ],
)
def test_row_can_name_several_people(header, cells):
    [line] = read(f"Section;Date;Start;End;{header}\nBar;16 Jul;9;17;{cells}\n").lines
    assert [each.name for each in line.workers] == ["Ada Quill", "Bo Tarn"]


def test_first_names_in_one_cell_are_several_people():
    [line] = read(f"{HEADER}Bar;16 Jul;9;17;Ada Quill / Zed & Bo\n").lines
    assert [each.name for each in line.workers] == ["Ada Quill", "Zed", "Bo"]


def test_name_is_put_together_as_in_a_list_of_people():
    [line] = read("Ploeg;Datum;Van;Tot;Voornaam;Tussenv.;Achternaam\nBar;16-07;9;17;Sanne;van der;Berg\n").lines
    assert (line.workers[0].name, line.workers[0].last_name) == ("Sanne van der Berg", "van der Berg")


@pytest.mark.parametrize(("answer", "start"), [("minutes", "09:50"), ("hours", "09:30")])
def test_single_decimal_is_asked_about(answer, start):
    content = f"{HEADER}Bar;16 Jul;9.5;21\n"
    assert "“9.5”" in read(content).problems[0].message
    assert shifts(content, decimals=answer) == [("Bar", f"Fri {start}", "Fri 21:00")]


def test_separator_and_encoding_can_be_chosen():
    content = "Section|Date|Start|End\nGyőr|16 Jul|9|17\n".encode("iso8859-2")
    assert shifts(content, encoding="iso8859-2", separator="bar")[0][0] == "Győr"


def test_mangled_plan_is_read_or_refused_with_a_message():
    samples = [path.read_bytes() for path in sorted((AWKWARD / "plans").glob("*.csv"))]
    counted = outcomes(read, lambda random: mangled(random.choice(samples), random), 400)
    assert set(counted) == {"read", "refused"}
