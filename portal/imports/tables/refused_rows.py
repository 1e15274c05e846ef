"""The file of refused rows, which can be fixed and imported as it is."""

from collections.abc import Iterable, Sequence

from portal.core.files import storage
from portal.core.files.spreadsheets import csv_lines, unguard_cell
from portal.imports.tables.findings import RowProblem
from portal.imports.tables.table import Table

PROBLEM_HEADER = "Import problem"  # Every reader leaves this column out.


def store_refused_rows(table: Table, titles: Sequence[str], problems: Iterable[RowProblem]) -> str:
    """Stores the rows as CSV, each with its reason, and returns the file's name for `Run.attach`.

    The titles head the columns of a table that has no header.
    """
    why: dict[int, str] = {}
    for problem in problems:
        for number in problem.rows:
            why[number] = f"{why.get(number, f'Row {number}:')} {problem.message}"
    headers = [table.header.cell(index) if table.header else title for index, title in enumerate(titles)]
    kept = [index for index, header in enumerate(headers) if header != PROBLEM_HEADER]
    refused = (
        [*(unguard_cell(row.cell(index)) for index in kept), why[row.number]] for row in table.rows if row.number in why
    )
    return store_rows([[*(headers[index] for index in kept), PROBLEM_HEADER], *refused])


def store_rows(rows: Iterable[Sequence[str]]) -> str:
    name = storage.new_name(storage.TEMPORARY, ".csv")
    with storage.writing(name) as file:
        file.writelines(csv_lines(rows))
    return name
