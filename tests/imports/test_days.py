"""Days on site in a list: how cells are read, and what an import makes of them."""

import io
from datetime import date, time

import pytest
from xlsxwriter import Workbook

from portal.engine.days import Calendar
from portal.engine.on_site import phases
from portal.imports.tables.dates import DateOrder
from portal.imports.tables.day_cells import BadDays, DayCells
from tests.support.clock import CALENDAR, OSLO
from tests.support.days import EVERY_DAY, FRI, SAT, SUN, THU, Grounds
from tests.support.html_forms import form_on

CELLS = DayCells(CALENDAR, phases(CALENDAR, date(2027, 7, 16), date(2027, 7, 17)), DateOrder.DAY_FIRST)
FRIDAYS = """2027-07-16; 2027/7/16; 20270716; 16.07.2027; 16.7.27; 16/07/2027; 16-07-2027; 16-07-27; 16.07.; 16.07;
    16/7; 16-7; 16 July; 16 Jul 2027; 16-Jul-27; 16th of July; July 16; July 16, 2027; Friday, July 16, 2027;
    Fri 16 Jul; Fr., 16.07.2027; Freitag, den 16. Juli 2027; vrijdag 16 juli; 16 de julio de 2027; le 16 juillet;
    2027年7月16日; 46584;
    Friday; fri; Fr.; Freitag; Fri 16; 2027-07-16 00:00:00; 2027-07-16T14:30:00Z; 2027-07-16T14:30:00+02:00;
    16.07.2027 14:30; 17.07.2027 01:30; Fri 14:00"""


def test_one_day_is_read_in_every_spelling():
    for text in map(str.strip, FRIDAYS.split(";")):
        assert (CELLS.one(text), CELLS.many(text)) == (date(2027, 7, 16), (date(2027, 7, 16),)), text
    assert CELLS.one("16 July 9pm") == date(2027, 7, 16)


def test_lists_ranges_and_phases_are_read():
    cells = {
        (15, 16, 17): """2027-07-15 - 2027-07-17 # 2027-07-15..2027-07-17 # 2027-07-15–2027-07-17 # 15.-17.07.2027
            # 15.07.-17.07. # 15-17 July # July 15-17 # July 15 – 17, 2027 # 15/07-17/07 # Thu-Sat # Do bis Sa
            # from 15 July to 17 July # vom 15. bis 17. Juli # 15, 16 and 17 July # July 15, 16, 17 # Thu Fri Sat
            # Thu/Fri/Sat # until Saturday # Build, show # Thu 15 Jul – Sat 17 Jul # 15.07.2027, 16.07, 17.07
            # July 15, 2027, July 16, 2027, July 17, 2027 # 2027-07-15 2027-07-16 2027-07-17 # Thurs, Fri & Sat
            # Thu, 15 Jul, Fri, 16 Jul, Sat, 17 Jul # 15-07-2027 t/m 17-07-2027 # 2027-07-15,2027-07-16,2027-07-17""",
        (
            15,
            17,
            18,
        ): """2027-07-15; 2027-07-17; 2027-07-18 # Thu + Sat-Sun # 15 Jul, 17-18 Jul # 15./17./18.07.
            # 15.7.\n17.7.\n18.7.""",
        (15, 16, 17, 18): "all # Alle Tage # from Thursday # ab 15.07.",
        (18,): "Abbau # Break-down",
    }
    for numbers, texts in cells.items():
        for text in map(str.strip, texts.split("#")):
            assert tuple(day.day for day in CELLS.many(text)) == numbers, text


def test_what_is_not_plainly_days_of_the_festival_is_refused():
    cells = {
        "UNREADABLE": "soon # 31.02.2027 # 3 # 1-2 days # not Friday # except 16 July # 16 July maybe # Fri or Sat",
        "OUTSIDE": "2027-07-19 # 15-07-26 # July 16, 2026 # 14-16 July # Monday # Fri, Mon # 17, 18, 19 July",
        "WRONG_WEEKDAY": "Sat 16 Jul",
        "BACKWARDS": "Sat-Thu # 17.07. - 15.07. # 17-15 July",
    }
    for fault, texts in cells.items():
        for text in map(str.strip, texts.split("#")):
            with pytest.raises(BadDays) as refusal:
                CELLS.many(text)
            assert refusal.value.fault.name == fault, text


def test_a_long_festival_needs_dates_and_a_range_can_cross_a_month():
    calendar = Calendar(OSLO, date(2027, 7, 22), date(2027, 8, 3), time(6))
    cells = DayCells(calendar, {}, DateOrder.DAY_FIRST)

    assert cells.many("31 - 1 August") == (date(2027, 7, 31), date(2027, 8, 1))
    with pytest.raises(BadDays, match="WHICH_WEEK"):
        cells.many("Friday")


def days_by_name(fest):
    return {each["name"]: each["days"] for each in fest.all("participants")}


STAYS = """Name;Anreise;Abreise
Ada Quill;16.07.2027;17.07.2027
Bo Tarn;Sat;
Cy Reed;;Fri 16 Jul
Di Moss;tbc;
"""


def test_arrival_and_departure_become_days_and_stay_extra_fields(fest):
    grounds = Grounds(fest)

    assert fest.import_list(STAYS, read_days="true")["created"] == 4

    assert days_by_name(fest) == {
        "Ada Quill": [FRI, SAT],
        "Bo Tarn": [SAT, SUN],
        "Cy Reed": [THU, FRI],
        "Di Moss": None,
    }
    assert fest.named("Ada Quill")["fields"] == {"Anreise": "16.07.2027", "Abreise": "17.07.2027"}
    assert fest.import_list(STAYS, read_days="true")["unchanged"] == 4

    result = fest.import_list("Name;Anreise;Abreise\nAda Quill;15.07.2027;\nBo Tarn;;\n", read_days="true")

    assert grounds.has(fest.named("Ada Quill")) == [THU, FRI, SAT]
    assert grounds.has(fest.named("Bo Tarn")) == [SAT, SUN]
    assert result["people"]["changed"]["rows"][0]["changes"][0]["new"] == "Thu 15 Jul – Sat 17 Jul"


@pytest.mark.sqlite_only
def test_days_are_read_only_when_asked_for_and_the_page_asks(fest, organiser):
    check = form_on(organiser.get(f"{fest.pages}/import"), "").send(organiser, {"pasted": STAYS})
    assert "Fri 16 Jul – Sat 17 Jul" in check.words
    form_on(check, "").send(organiser, {"step": "import"})
    fest.finish(fest.upload("Name\nEd Vale\n"))
    assert days_by_name(fest)["Ada Quill"] == [FRI, SAT]

    other = fest.owner.festival()
    other.import_list(STAYS)  # The page's choice of columns is remembered, but not for a program that did not ask.

    assert set(days_by_name(other).values()) == {None}


@pytest.mark.sqlite_only
def test_bad_days_refuse_their_row_and_say_why(fest):
    rows = ["Ada,2027-07-14,,", "Bo,someday,,", "Cy,Sun,Fri,", "Di,Fri,Sat,Sun", "Ed,,,Sat 16 Jul", "Flo,,,Fri"]

    result = fest.import_list("\n".join(["Name,Arrival,Departure,Days", *rows]), read_days="true")

    assert days_by_name(fest) == {"Flo": [FRI]}
    assert [(each["row"], each["column"], each["message"].split(", which")[0]) for each in result["problems"]] == [
        (2, "Arrival", "2027-07-14 lies outside the festival"),
        (3, "Arrival", "“someday” is not read as a day. Write a date like 2027-07-15."),
        (4, "Departure", "The departure is before the arrival."),
        (5, "Days", "2027-07-18 is not between the arrival and the departure."),
        (6, "Days", "“Sat 16 Jul” does not add up: 2027-07-16 is a Friday."),
    ]


@pytest.mark.sqlite_only
def test_a_workbook_with_a_column_for_each_day(fest):
    rows = [["Name", date(2027, 7, 15), "Fri", "17.07.", "Days"], ["Ada", "x", None, 1, 2], ["Bo"]]
    with Workbook(file := io.BytesIO(), {"default_date_format": "ddd d mmm"}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([*rows, ["Cy", "no", "no", "no", 0]]):
            sheet.write_row(number, 0, row)

    result = fest.import_list(file.getvalue(), read_days="true")

    assert days_by_name(fest) == {"Ada": [THU, SAT], "Bo": None}
    assert [each["message"] for each in result["problems"]] == ["No day is ticked."]


@pytest.mark.sqlite_only
def test_columns_that_only_look_like_days_are_left_alone(fest):
    fest.import_list("Name,Arrival,Days,From,Friday\nAda,14:00,3,Bergen,no\n", read_days="true")

    assert days_by_name(fest) == {"Ada": None}


@pytest.mark.sqlite_only
def test_day_and_month_are_told_by_the_festival_or_the_file_or_else_asked_about(fest):
    fest.import_list("Name,Day\nAda,07/16/2027\n", read_days="true")
    assert days_by_name(fest) == {"Ada": [FRI]}

    summer, rows = fest.owner.festival(start_date="2027-07-01", end_date="2027-08-31"), "Name,Day\nAda,07/08/2027\n"
    asked = summer.import_list(rows, read_days="true")
    assert (asked["refused"], [each["option"] for each in asked["questions"]]) == (1, ["date_order"])

    summer.import_list(rows, read_days="true", date_order="month_first")
    assert days_by_name(summer) == {"Ada": ["2027-07-08"]}
    summer.import_list(rows + "Bo,20/07/2027\n", read_days="true")
    assert days_by_name(summer) == {"Ada": ["2027-08-07"], "Bo": ["2027-07-20"]}


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_an_export_is_read_back_with_its_days(fest, kind):
    apex = fest.post("groups", name="Apex Power", kind="company", days=[THU])
    fest.person("Ada", days=[THU, SAT], fields={"Arrival": "by train"})
    fest.person("Bo", group_ids=[apex["id"]], fields={"Days on site": "many"})
    fest.person("Cy", days=EVERY_DAY)
    export = fest.get(f"exports/participants.{kind}").content
    twin, next_year = fest.owner.festival(), fest.owner.festival(start_date="2028-07-13", end_date="2028-07-16")

    assert fest.import_list(export, read_days="true")["unchanged"] == 3
    twin.import_list(export)
    moved_on = next_year.import_list(export)

    assert days_by_name(twin) == days_by_name(fest)
    assert [each["fields"] for each in twin.all("participants")] == [
        each["fields"] for each in fest.all("participants")
    ]
    assert (moved_on["created"], moved_on["remarks"][0]["column"]) == (3, "Days on site")
