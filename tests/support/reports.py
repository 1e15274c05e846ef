"""Reads exports as their users would."""

import csv
import io

from python_calamine import CalamineWorkbook


def exported(fest, name, **filters):
    """The rows of a CSV export, each by its headings."""
    text = fest.get(f"exports/{name}.csv", **filters).content.decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text, newline="")))


def figures(fest, name, keys, values, **filters):
    """One of a report's tables, as whole numbers by the cells of the key columns."""
    rows = exported(fest, name, **filters)
    return {tuple(row[key] for key in keys): tuple(int(row[value] or 0) for value in values) for row in rows}


def sheets(content):
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: workbook.get_sheet_by_name(name).to_python() for name in workbook.sheet_names}
