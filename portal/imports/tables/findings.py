"""What a reader has to say beside what it read: rows that it refused or skipped, and what it is unsure of."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple

from portal.core.fields import MAX_NAME, tidy_line
from portal.core.i18n.translation import N_, _
from portal.imports.tables.dates import DateOrder


@dataclass
class RowProblem:
    rows: list[int]  # Several for an unknown word, which is reported once.
    column: str | None
    message: str

    def as_json(self) -> dict[str, Any]:
        return {"row": self.rows[0], "rows": self.rows, "column": self.column, "message": self.message}


class SkipReason(StrEnum):
    TITLE = "title"
    HEADER = "header"
    SUBHEADING = "subheading"
    TOTAL = "total"
    ERROR = "error"
    PLACEHOLDER = "placeholder"
    HIDDEN = "hidden"
    NOTE = "note"


_WHY = {
    SkipReason.TITLE: N_("It stands above the header."),
    SkipReason.HEADER: N_("It repeats the header."),
    SkipReason.SUBHEADING: N_("It is a subheading."),
    SkipReason.TOTAL: N_("It is a total."),
    SkipReason.ERROR: N_("A formula left an error in place of the name."),
    SkipReason.PLACEHOLDER: N_("It is a placeholder, not a name."),
    SkipReason.HIDDEN: N_("It is hidden in the workbook."),
    SkipReason.NOTE: N_("It is a remark, not a name."),
}


class Skipped(NamedTuple):
    """A row that is nobody, and needs no fixing."""

    row: int
    text: str
    reason: SkipReason

    @classmethod
    def of(cls, number: int, cells: list[str], reason: SkipReason) -> "Skipped":
        return cls(number, tidy_line(" · ".join(filter(None, cells))[:MAX_NAME]), reason)

    @property
    def message(self) -> str:
        return _(_WHY[self.reason])

    def as_json(self) -> dict[str, Any]:
        return {"row": self.row, "text": self.text, "reason": self.reason.value, "message": self.message}


@dataclass
class Question:
    """Something that the user is asked once, for all the rows that it concerns."""

    option: str  # The field of the options that takes the answer.
    key: str | None  # Where that field is a dictionary, the answer's key in it.
    text: str
    choices: list[tuple[str, str]]  # Each answer, and its words.
    answer: str | None = None
    unanswered: str | None = None  # The words for what happens without an answer, unless the rows are refused.
    rows: list[int] = field(default_factory=list)

    def as_json(self) -> dict[str, Any]:
        choices = [value for value, _words in self.choices]
        asked = {"option": self.option, "key": self.key, "message": self.text, "choices": choices, "rows": self.rows}
        return asked | {"unanswered": self.unanswered}


def ask_date_order(answer: DateOrder | None, unanswered: str | None = None) -> Question:
    choices = [
        (DateOrder.DAY_FIRST.value, _("7 August: the day comes first")),
        (DateOrder.MONTH_FIRST.value, _("July 8: the month comes first")),
    ]
    return Question("date_order", None, _("A date like 07/08/2027 is"), choices, answer, unanswered)
