import json

import pytest
from click.testing import CliRunner

from portal.cli.main import main
from tests.support.cast import SAMPLES
from tests.support.lists import AWKWARD

EXPECTED = json.loads((SAMPLES / "expected.json").read_text())
EXPECTED |= {f"awkward/{name}": people for name, people in json.loads((AWKWARD / "expected.json").read_text()).items()}


def preview(path, tmp_path, *options):
    runner = CliRunner(env={"STAGEDOOR_DATA_DIR": str(tmp_path / "data")})
    result = runner.invoke(main, ["preview", str(path), *options])
    assert not (tmp_path / "data").exists()
    return result, [json.loads(line) for line in result.stdout.splitlines()]


@pytest.mark.parametrize("sample", EXPECTED)
def test_sample_reads_as_expected(sample, tmp_path):
    result, people = preview(SAMPLES / sample, tmp_path)
    assert result.exit_code == 0, result.stderr
    for person, expected in zip(people, EXPECTED[sample], strict=True):
        person["groups"].sort()
        assert {key: person[key] for key in expected} == expected


def test_problems_go_to_standard_error_and_the_other_rows_are_printed(tmp_path):
    result, people = preview(SAMPLES / "problems.csv", tmp_path)
    assert (result.exit_code, [person["external_id"] for person in people]) == (1, ["A1", "A5"])
    assert [line.split(":")[0] for line in result.stderr.splitlines()] == ["Row 3, Name", "Row 4, ID", "Row 5, Barcode"]


def test_file_that_is_no_list_gets_a_message(tmp_path):
    (tmp_path / "empty.csv").touch()
    result, _ = preview(tmp_path / "empty.csv", tmp_path)
    assert (result.exit_code, result.stderr) == (1, "Error: The file is empty.\n")


def test_hidden_row_is_mentioned_with_the_way_to_leave_it_out(tmp_path):
    result, people = preview(AWKWARD / "hidden-row.xlsx", tmp_path)
    assert (result.exit_code, len(people)) == (0, 3)
    assert "Row 3: Hidden" in result.stderr
    result, people = preview(AWKWARD / "hidden-row.xlsx", tmp_path, "--skip-hidden")
    assert [person["name"] for person in people] == ["Ada Quill", "Cy Holt"]
    assert "Skipped row 3 (Bo Tarn" in result.stderr


def test_date_of_birth_is_printed_where_there_is_one(tmp_path):
    (tmp_path / "list.csv").write_text("Name|Born\nAda|03/04/1990\nBo|\n")
    _, people = preview(tmp_path / "list.csv", tmp_path, "--date-order", "month_first", "--separator", "bar")
    assert [person.get("date_of_birth") for person in people] == ["1990-03-04", None]
