"""A tour manager corrects how their list was read, before anyone is added."""

import pytest

from tests.support.allocations import Band
from tests.support.html_forms import forms_in
from tests.support.lists import AWKWARD, workbook

pytestmark = pytest.mark.sqlite_only


def read_again(manager, page, changes):
    [form] = (each for each in forms_in(page.text, str(page.url)) if "read_as" in each.filled())
    return form.send(manager.visitor, changes)


def test_sheet_and_columns_can_be_chosen_without_sending_the_file_again(fest):
    band = Band(fest)
    manager = band.manager()
    content = workbook({"Old": [["Name"], ["Cy Holt"]], "New": [["Kuka", "Soitin"], ["Ada", "kantele"]]})
    page = manager.post("", files={"file": ("party.xlsx", content)}, **{"give[]": [band.passes["id"]]})
    page = read_again(manager, page, {"sheet": "New"})
    assert "No name was found" in page.words
    manager.confirm(read_again(manager, page, {"columns.0.value": "name", "columns.1.value": "role"}))
    assert [(each["name"], each["role"]) for each in fest.all("participants")] == [("Ada", "kantele")]
    assert band.left(band.passes) == 9


def test_hidden_row_is_pointed_out_and_can_be_left_out(fest):
    manager = Band(fest).manager()
    page = manager.post("", files={"file": ("party.xlsx", (AWKWARD / "hidden-row.xlsx").read_bytes())})
    assert "1 row is hidden" in page.words
    manager.confirm(read_again(manager, page, {"skip_hidden": "true"}))
    assert [each["name"] for each in fest.all("participants")] == ["Ada Quill", "Cy Holt"]


def test_pasted_lines_can_be_taken_as_they_are_written(fest):
    manager = Band(fest).manager()
    page = manager.post("", names="Ada Quill and Bo Tarn\nCy Holt")
    manager.confirm(read_again(manager, page, {"separator": "none"}))
    assert [each["name"] for each in fest.all("participants")] == ["Ada Quill and Bo Tarn", "Cy Holt"]


def test_link_cannot_make_a_column_a_code(fest):
    manager = Band(fest).manager()
    page = manager.post("", names="Name,Barcode\nAda Quill,T1\nBo Tarn,4.00638E+12")
    manager.confirm(read_again(manager, page, {"columns.1.value": "identifier"}))
    assert [each["credential_type"] for each in fest.all("credentials")] == ["qr", "qr"]
