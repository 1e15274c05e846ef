"""What a user can correct about how any file is read."""

from enum import StrEnum

from pydantic import Field

from portal.core.fields import Fields, Line
from portal.imports.tables.dates import DateOrder


class Separator(StrEnum):
    TAB = "tab"
    SEMICOLON = "semicolon"
    COMMA = "comma"
    BAR = "bar"
    NONE = "none"  # Each line is one cell.


class TableOptions(Fields):
    encoding: Line = None
    sheet: Line = None
    separator: Separator | None = Field(None, description="Between the cells of a text file. Detected if absent.")
    skip_hidden: bool = Field(False, description="Leave out the rows that a workbook hides.")
    date_order: DateOrder | None = Field(None, description="For dates in which day and month could be swapped.")
