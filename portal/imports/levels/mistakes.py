"""The mistakes in a migration's files: as messages, as a refusal, and as a file of the refused rows."""

from collections.abc import Sequence

from portal.core.files.spreadsheets import unguard_cell
from portal.core.i18n.translation import _
from portal.core.problems import Problem
from portal.imports.levels.models import Kind
from portal.imports.levels.options import MigrationOptions
from portal.imports.levels.sheets import Sheet
from portal.imports.tables.refused_rows import PROBLEM_HEADER, store_rows

_MOST_SHOWN = 100


def messages(sheets: Sequence[Sheet]) -> list[str]:
    """The same mistake in many rows is told once. While a column is missing, the others may only follow from that."""
    if all(sheet.kind is None for sheet in sheets):
        return [_("No table is read. One needs at least the columns “name” and “level”.")]
    missing = [
        _("%(file)s: The column “%(column)s” is missing.", file=sheet.name, column=column)
        for sheet in sheets
        for column in sheet.missing
    ]
    places: dict[str, list[tuple[Sheet, int]]] = {}
    for sheet in sorted(sheets, key=lambda sheet: sheet.kind is not Kind.LEVELS):
        for problem in sorted(sheet.problems, key=lambda problem: problem.rows[0]):
            places.setdefault(problem.message, []).extend((sheet, row) for row in problem.rows)
    in_rows = [
        _("%(place)s and %(count)s more: %(what)s", place=sheet.place(row), count=len(others), what=message)
        if others
        else f"{sheet.place(row)}: {message}"
        for message, ((sheet, row), *others) in places.items()
    ]
    return missing or in_rows


def can_be_skipped(sheets: Sequence[Sheet]) -> bool:
    """Tells whether all mistakes are in rows of accreditations. Those of a level or a list concern everyone."""
    is_sound = all(not sheet.missing and (sheet.kind is Kind.ACCREDITATIONS or not sheet.problems) for sheet in sheets)
    return is_sound and any(sheet.kind for sheet in sheets)


def refuse_if_any(sheets: Sequence[Sheet], options: MigrationOptions) -> None:
    found = messages(sheets)
    if found and not (options.skip_refused and can_be_skipped(sheets)):
        more = _("There are %(count)s more problems.", count=len(found) - 1) if found[1:] else ""
        detail = " ".join(filter(None, (found[0], more, _("Nothing was written."))))
        raise Problem(422, "migration_refused", detail, {"file": found[:_MOST_SHOWN]})


def store_refused_rows(sheets: Sequence[Sheet]) -> str:
    """Stores the refused rows of all tables as one, under all their headers, and returns the file's name."""
    refused = []
    for sheet in sheets:
        why = {row: f"{sheet.place(row)}: {problem.message}" for problem in sheet.problems for row in problem.rows}
        refused += [
            {each.title: unguard_cell(row.cell(each.index)) for each in sheet.columns}
            | {PROBLEM_HEADER: why[row.number]}
            for row in sheet.table.rows
            if row.number in why
        ]
    titles = sorted(dict.fromkeys(title for row in refused for title in row), key=lambda title: title == PROBLEM_HEADER)
    return store_rows([titles, *([row.get(title, "") for title in titles] for row in refused)])
