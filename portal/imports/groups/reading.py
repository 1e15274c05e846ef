"""Reads each row of a list of groups, and accounts for it: as a group, a problem or a skipped row."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from pydantic import Field

from portal.core.fields import MAX_NAME, Id, Name, is_email, tidy_line
from portal.core.files.spreadsheets import unguard_cell
from portal.core.i18n.labels import choices
from portal.core.i18n.translation import _
from portal.engine.enums import GroupKind
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.imports.groups.columns import DAY_TARGETS, NAMES, NAMES_OF_A_KIND, GroupColumn, GroupTarget, kind_named
from portal.imports.groups.quotas import read_quantity
from portal.imports.people import crowd_types as crowd_words
from portal.imports.people import nobody
from portal.imports.people.columns import Column
from portal.imports.people.days import DayReader
from portal.imports.people.entries import BadRow, Entry, read_code, word_key
from portal.imports.people.vocabulary import NOTHING, Target, squash
from portal.imports.tables.findings import Question, RowProblem, Skipped, SkipReason, ask_date_order
from portal.imports.tables.options import TableOptions
from portal.imports.tables.table import Row, Table
from portal.participants import crowd_types, groups
from portal.participants.fields import joined_name


class GroupOptions(TableOptions):
    mapping: dict[Name, GroupTarget] = Field(default_factory=dict, max_length=300, description="By a column's header.")
    kind: GroupKind | None = Field(None, description="Of the groups for which the file does not say.")
    kinds: dict[Name, GroupKind] = Field(default_factory=dict, max_length=300, description="What unknown words mean.")
    quotas: dict[Name, Id | None] = Field(
        default_factory=dict, max_length=300, description="The item whose quota a column holds, by its header."
    )
    first_row: Literal["header", "person"] | None = Field(None, description="`person` if the file has no header.")


@dataclass
class GroupRow:
    """None is a cell that says nothing, and erases nothing."""

    row: int
    kind: GroupKind
    name: str
    contact: dict[str, str]  # Of `name`, `email` and `phone`, those that are given.
    days: list[date] | None
    crowd_type_id: int | None
    quotas: dict[int, int] = field(default_factory=dict)  # By the item's id.


@dataclass
class GroupList:
    rows: list[GroupRow] = field(default_factory=list)
    problems: list[RowProblem] = field(default_factory=list)
    remarks: list[RowProblem] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)


class _Unanswered(Exception):
    """The row waits for the answer to a question."""


def read_groups(
    festival: Festival,
    table: Table,
    columns: Sequence[GroupColumn],
    options: GroupOptions,
    quotas: Mapping[GroupColumn, Item],
) -> GroupList:
    reader = _Reader(festival, table, columns, options, quotas)
    for row in table.rows:
        reader.account_for(row)
    return reader.finished()


class _Reader:
    def __init__(
        self,
        festival: Festival,
        table: Table,
        columns: Sequence[GroupColumn],
        options: GroupOptions,
        quotas: Mapping[GroupColumn, Item],
    ) -> None:
        self._table, self._columns, self._options = table, columns, options
        self._item_ids = {column: item.id for column, item in quotas.items()}
        self._found = GroupList(skipped=list(table.skipped))
        self._questions: dict[str | None, Question] = {}
        self._answers = {word_key(word): kind for word, kind in options.kinds.items()}
        self._heading: GroupKind | None = None  # What the last subheading says of the rows below it.
        self._known: dict[str, list[GroupKind]] = {}
        for kind, name_key in groups.ids_by_key(festival.id):
            self._known.setdefault(name_key, []).append(kind)
        ids = {each.name: each.id for each in crowd_types.of_festival(festival)}
        self._crowd_types = {word: ids[each.name] for word, each in crowd_words.by_word(ids).items()}
        of_days = [
            Column(each.index, each.title, Target(each.target)) for each in columns if each.target in DAY_TARGETS
        ]
        self._days = DayReader(table, of_days, festival, options.date_order, is_strict=True) if of_days else None

    def account_for(self, row: Row) -> None:
        cells: dict[GroupTarget, tuple[str, str]] = {
            column.target: (column.title, text)
            for column in reversed(self._columns)
            if column.target is not GroupTarget.IGNORE and (text := tidy_line(unguard_cell(row.cell(column.index))))
        }
        named = next((each.target for each in self._columns if each.target in NAMES and each.target in cells), None)
        if reason := self._why_skipped(row, cells[named][1] if named else "", cells):
            self._found.skipped.append(Skipped.of(*row, reason))
            return
        try:
            self._found.rows.append(self._read(row, named, cells))
        except BadRow as bad:
            self._found.problems.append(RowProblem([row.number], bad.column, bad.message))
        except _Unanswered:
            pass

    def finished(self) -> GroupList:
        found = self._found
        found.questions = list(self._questions.values())
        for question in found.questions:
            if question.answer is None:
                message = _("Say what kind of group “%(word)s” is.", word=question.key) if question.key else None
                found.problems.append(RowProblem(question.rows, None, message or _("Say what kind of group this is.")))
        if self._days and self._days.swappable:
            found.questions.append(ask_date_order(self._options.date_order))
        found.problems.sort(key=lambda problem: problem.rows[0])
        found.skipped.sort()
        return found

    def _why_skipped(self, row: Row, name: str, cells: Mapping[GroupTarget, object]) -> SkipReason | None:
        """An act can be called anything, so only a row that says nothing else is taken for a heading or a total."""
        filled = [cell for cell in row.cells if cell]
        if nobody.is_error(name):
            return SkipReason.ERROR
        if cells.keys() - {*NAMES, *DAY_TARGETS} or name.casefold() in self._known:
            return None
        if name and nobody.is_placeholder(name):
            return SkipReason.PLACEHOLDER
        if nobody.is_total(filled[0]) or nobody.is_total(name):
            return SkipReason.TOTAL
        if len(filled) == 1 and ((kind := kind_named(nobody.heading_in(row))) or nobody.is_plain_subheading(filled[0])):
            self._heading = kind if kind in NAMES_OF_A_KIND.values() else self._heading
            return SkipReason.SUBHEADING
        return SkipReason.NOTE if not name and len(filled) == 1 else None

    def _read(self, row: Row, named: GroupTarget | None, cells: Mapping[GroupTarget, tuple[str, str]]) -> GroupRow:
        if self._table.ragged_from is not None and len(row.cells) > self._table.ragged_from:
            raise BadRow(
                None, _("This row has more cells than the header. Put quotes around a cell that holds a separator.")
            )
        if named is None:
            raise BadRow(next(each.title for each in self._columns if each.target in NAMES), _("There is no name."))
        said = {target: cell for target, cell in cells.items() if target is named or not _says_nothing(cell[1])}
        for target in (named, GroupTarget.CONTACT):
            if target in said and len(said[target][1]) > MAX_NAME:
                raise BadRow(said[target][0], _("Use at most %(limit)s characters.", limit=MAX_NAME))
        entry, name = Entry(row.number), said[named][1]
        if self._days:
            self._days.read(entry, row)
        contact, crowd_type_id = self._contact(row, said), self._crowd_type(said)
        kind = self._kind(row, name, named, said.get(GroupTarget.KIND, ("", ""))[1])
        days = list(entry.days) if entry.days else None
        return GroupRow(row.number, kind, name, contact, days, crowd_type_id, self._quotas(row, kind))

    def _quotas(self, row: Row, kind: GroupKind) -> dict[int, int]:
        """Two columns for one item, such as a band's passes and its crew's, add up."""
        quotas: dict[int, int] = {}
        for column, item_id in self._item_ids.items():
            text = tidy_line(row.cell(column.index))
            if text == "0" or (text and not _says_nothing(text)):
                if kind not in NAMES_OF_A_KIND.values():
                    raise BadRow(column.title, _("Only an act, company, team or guest list can have a quota."))
                quotas[item_id] = min(quotas.get(item_id, 0) + read_quantity(column.title, text), 1_000_000)
        return quotas

    def _kind(self, row: Row, name: str, named: GroupTarget, word: str) -> GroupKind:
        if word:
            key = word_key(word[:MAX_NAME])
            text = _("The kind “%(word)s” means", word=word[:60])
            return kind_named(word) or self._asked(row, "kinds", word[:MAX_NAME], text, self._answers.get(key))
        if kind := NAMES_OF_A_KIND.get(named) or self._heading:
            return kind
        answer = self._options.kind
        if answer is None and len(known := self._known.get(name.casefold(), [])) == 1:
            return known[0]
        titles = [self._table.sheet or "", *(cell for above in self._table.above for cell in above.cells)]
        hinted = {kind_named(each) for title in titles for each in title.split()} & set(NAMES_OF_A_KIND.values())
        answer = answer or (hinted.pop() if len(hinted) == 1 else None)
        return self._asked(row, "kind", None, _("These groups are"), answer)

    def _asked(self, row: Row, option: str, key: str | None, text: str, answer: GroupKind | None) -> GroupKind:
        offered = [(str(value), words) for value, words in choices("GroupKind") if value != GroupKind.FORM]
        question = self._questions.setdefault(key and word_key(key), Question(option, key, text, offered, answer))
        question.rows.append(row.number)
        if answer is None:
            raise _Unanswered
        return answer

    def _crowd_type(self, said: Mapping[GroupTarget, tuple[str, str]]) -> int | None:
        if GroupTarget.CROWD_TYPE not in said:
            return None
        title, text = said[GroupTarget.CROWD_TYPE]
        if found := self._crowd_types.get(word_key(text[:MAX_NAME])):
            return found
        raise BadRow(title, _("There is no crowd type “%(name)s”. Add it under People, Crowd types.", name=text[:60]))

    def _contact(self, row: Row, said: Mapping[GroupTarget, tuple[str, str]]) -> dict[str, str]:
        """A cell can hold both the name and the address, as "Tove Marsh <tove@example.org>" does."""
        texts = {target: text for target, (_title, text) in said.items()}
        parts = joined_name(texts.get(GroupTarget.FIRST_NAME), texts.get(GroupTarget.LAST_NAME))
        whole = texts.get(GroupTarget.CONTACT, "")
        name, addresses = _split(f"{whole} {parts}" if GroupTarget.FIRST_NAME not in texts else whole or parts)
        if GroupTarget.EMAIL in said:
            title, text = said[GroupTarget.EMAIL]
            beside, addresses = _split(text)
            if not addresses:
                raise BadRow(title, _("“%(text)s” is not an email address.", text=text[:MAX_NAME]))
            if len(addresses) > 1:
                message = _("A contact has one address, so only the first is kept: %(address)s.", address=addresses[0])
                self._found.remarks.append(RowProblem([row.number], title, message))
            name = name or (beside if "<" in text else "")
        phone = read_code(*said[GroupTarget.PHONE], MAX_NAME) if GroupTarget.PHONE in said else None
        given = {"name": name[:MAX_NAME], "email": next(iter(addresses), None), "phone": phone}
        return {detail: value for detail, value in given.items() if value}


def _says_nothing(text: str) -> bool:
    return nobody.is_error(text) or (text.isascii() and squash(text[:20]) in NOTHING) or text in "–—"


def _split(text: str) -> tuple[str, list[str]]:
    """Returns what is no email address in a text, and the addresses."""
    addresses = [word for word in re.split(r"[\s<>(),;:/]+", text) if is_email(word)]
    if not addresses:
        return text.strip(), []
    return tidy_line(re.sub(r"\S*@\S*", "", text)).strip(' ,;:/"-'), addresses
