"""Reads one row of a list into what it says about a person."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache
from typing import Any, Literal

from portal.core import clock
from portal.core.fields import MAX_NAME, is_email, tidy_line, tidy_text
from portal.core.files.spreadsheets import unguard_cell
from portal.core.i18n.translation import _
from portal.credentials.codes import MAX_CODE
from portal.credentials.models import CredentialType
from portal.engine.enums import GroupKind, ParticipantType
from portal.engine.on_site import Days
from portal.imports.people import crowd_types, exported
from portal.imports.people import vocabulary as words
from portal.imports.people.columns import NAMES, Column
from portal.imports.people.contents import could_be_phone, is_particle, is_phone
from portal.imports.people.nobody import is_error
from portal.imports.people.vocabulary import NAME_PARTS, Standing, Target, squash
from portal.imports.tables.dates import DateOrder, order_of, read_birth_date
from portal.imports.tables.findings import RowProblem
from portal.imports.tables.table import Row, Table
from portal.participants.fields import joined_name

_RUINED = re.compile(r"\d([.,]\d+)?E\+\d+|\d[.,]\d+E\d+", re.IGNORECASE)
_WHOLE_NUMBER = re.compile(r"(\d+|\d{1,3}(?:,\d{3}){2,})(?:\.00?)?")  # As a number format shows it.
_COMMA_IN_NAME = re.compile(r",\s*(inc|ltd|llc|llp|gmbh|co|s\.?[al]|jr|the (creator|band))\.?$|,[^,]* (&|and) ", re.I)
_QUOTED_NAMES = re.compile(r'\[?"[^"]*"( ?[,;] ?"[^"]*")*\]?')
_UUID = re.compile(r"[0-9a-f-]{32,36}")
_NOT_READ = (Target.IGNORE, Target.OWN_ID)
_NAME_TARGETS = (Target.NAME, *NAME_PARTS)
_STATUSES = (Target.STATUS, Target.CANCELLED)
_NO_PART = {"-", "–", "--", ".", "?", "n/a", "N/A", "TBC", "TBA", "TBD", "NULL"}
_standing_of = lru_cache(maxsize=256)(words.standing_of)

OpenEnd = Literal["arrival", "departure"] | None


@dataclass(slots=True)
class Entry:
    """None is a cell that says nothing, and erases nothing."""

    row: int
    name: str = ""
    first_name: str | None = None
    last_name: str | None = None
    email: str | None = None
    phone: str | None = None
    date_of_birth: date | None = None
    days: Days | None = None
    open_end: OpenEnd = None  # The end of the stay that the row leaves empty. `days` then runs to the festival's.
    participant_type: ParticipantType | None = None
    affiliation: str | None = None
    role: str | None = None
    identifier: str | None = None
    credential_type: CredentialType = CredentialType.BADGE
    external_id: str | None = None
    own_id: str | None = None  # The person's uuid, in a row of our own export. Nothing in such a row is guessed.
    groups: list[tuple[GroupKind, str]] = field(default_factory=list)
    fields: dict[str, Any] = field(default_factory=dict)  # Texts, until a defined field gives one its type.
    cancelled: str | None = None  # The shop's word for it.
    blocked: bool = False
    confirmed: bool = False  # A status says that they come. Only then does a list reinstate someone.

    @property
    def shown_affiliation(self) -> str | None:
        if self.own_id:
            return self.affiliation
        kinds = (GroupKind.PERFORMANCE, GroupKind.COMPANY, GroupKind.SECTION)
        return self.affiliation or next((name for kind in kinds for each, name in self.groups if each is kind), None)


class BadRow(Exception):
    def __init__(self, column: str | None, message: str) -> None:
        super().__init__(message)
        self.column, self.message = column, message


class UnknownWord(Exception):
    """A row cannot be read until the user says what its type or its status means."""


@dataclass
class Word:
    """A word for a type or a status that we do not know."""

    text: str
    column: str
    rows: list[int] = field(default_factory=list)
    refused: list[int] = field(default_factory=list)


def word_key(word: str) -> str:
    return squash(word) or word


class EntryReader:
    """Reads the rows of one list, and notes what the user should be asked or told about all of them."""

    def __init__(
        self,
        table: Table,
        columns: Sequence[Column],
        types: Mapping[str, ParticipantType],
        statuses: Mapping[str, str],
        any_type: ParticipantType | None,
        date_order: DateOrder | None,
        base_types: Mapping[str, ParticipantType | None] | None = None,
    ) -> None:
        """`base_types` has the festival's crowd types by name, each with the type that it stands on."""
        self._crowd_types = crowd_types.by_word(base_types or {})
        self._base_types = {name.casefold(): each for name, each in (base_types or {}).items() if each}
        self._categories = {column.index for column in columns if crowd_types.may_be_named_in(column.title)}
        self._columns, self._any_type = columns, any_type
        self._own_ids = [column.index for column in columns if column.target is Target.OWN_ID]
        self._name_title = next((column.title for column in columns if column.target in NAMES), None)
        self._types = {**words.TYPES, **{word_key(word): answer for word, answer in types.items()}}
        self._statuses = {word_key(word): Standing(answer) for word, answer in statuses.items()}
        born = [column.index for column in columns if column.target is Target.DATE_OF_BIRTH]
        dates = {row.cell(index) for index in born for row in table.rows}
        self._told_order, self._today = order_of(dates, dates_only=True), clock.now().date()
        # With dots, it is all but certain.
        self.assumes_day_first = not any(
            re.search(r"\d[-/]\d\d?[-/]\d", text) and not text[:4].isdigit() for text in dates
        )
        self._order = date_order or self._told_order
        self._remarks: dict[tuple[str, str], RowProblem] = {}
        self.words: dict[tuple[str, str], Word] = {}  # By the option that answers it, and its key.
        self.swappable_births: list[int] = []

    def read(self, row: Row) -> Entry:
        own_ids = (row.cell(index).strip() for index in self._own_ids)
        entry = Entry(row.number, own_id=next(filter(_UUID.fullmatch, own_ids), None))
        values: dict[Target, tuple[Column, str]] = {}
        waiting: list[Word] = []
        for column, cell in zip(self._columns, row.cells, strict=False):
            text = cell and tidy_text(unguard_cell(cell))
            if not text or column.target in _NOT_READ:
                continue
            if text[0] in "#E" and is_error(text) and not entry.own_id and column.target not in _STATUSES:
                message = _("A formula's error, such as %(text)s, is read as an empty cell.", text=text)
                self._remark(entry, column, "error", message)
            elif column.target is Target.FIELD:
                entry.fields[column.title.removeprefix(exported.FIELD_MARK)] = text
                if column.index in self._categories:
                    self._join_crowd_type(entry, word_key(text[:MAX_NAME]))
            elif column.target in _STATUSES:
                waiting += self._read_status(entry, column, text)
            elif kind := words.GROUP_TARGETS.get(column.target):
                self._read_groups(entry, kind, column, text)
            else:
                _note_single(entry, values, column, text)
        self._read_name(entry, values)
        for column, text in values.values():
            waiting += self._read_single(entry, column, " ".join(text.split()))
        if self._base_types and not entry.own_id:
            self._take_base_type(entry)
        if waiting and not entry.cancelled:
            waiting[0].refused.append(row.number)
            raise UnknownWord
        return entry

    def remarks(self) -> list[RowProblem]:
        return list(self._remarks.values())

    def add_groups(self, entry: Entry, kind: GroupKind, title: str | None, text: str) -> None:
        names = (entry.own_id and exported.quoted_names(text)) or _group_names(kind, text, is_ours=bool(entry.own_id))
        entry.groups += [(kind, _within_limit(title, name)) for name in names]

    def _remark(self, entry: Entry, column: Column, kind: str, message: str) -> None:
        self._remarks.setdefault((column.title, kind), RowProblem([], column.title, message)).rows.append(entry.row)

    def _unknown(self, option: str, entry: Entry, column: Column, text: str) -> Word:
        word = self.words.setdefault(
            (option, word_key(text[:MAX_NAME])), Word(tidy_line(text[:MAX_NAME]), column.title)
        )
        word.rows.append(entry.row)
        return word

    def _read_name(self, entry: Entry, values: dict[Target, tuple[Column, str]]) -> None:
        title = self._name_title
        whole, *parts = [values.pop(target)[1] if target in values else "" for target in _NAME_TARGETS]
        if "\n" in (together := whole + "".join(parts)) and re.search(r"\n.*[@;\t]|[@;\t].*\n", together):
            raise BadRow(title, _('The name runs on into other rows. Is there a stray quote (")?'))
        if any(parts):
            first, middle, last, second = ("" if part in _NO_PART and not entry.own_id else part for part in parts)
            # "van der" goes with the last name, and "Mary" with the first, so that lists sort as people expect.
            given, prefix = ("", middle) if not first or (middle and is_particle(middle)) else (middle, "")
            entry.first_name = _within_limit(title, tidy_line(f"{first} {given}")) or None
            entry.last_name = _within_limit(title, tidy_line(f"{prefix} {last} {second}")) or None
        entry.name = _within_limit(title, " ".join(whole.split()) or joined_name(entry.first_name, entry.last_name))
        if not entry.name:
            raise BadRow(title, _("There is no name."))

    def _read_single(self, entry: Entry, column: Column, text: str) -> list[Word]:
        """Returns the word that the row has to wait for, if any."""
        match column.target:
            case Target.EMAIL | Target.PHONE:
                self._read_contact(entry, column, text)
            case Target.PARTICIPANT_TYPE:
                return self._read_type(entry, column, text)
            case Target.IDENTIFIER:
                entry.identifier = read_code(column.title, text, MAX_CODE)
                entry.credential_type = _credential_type(squash(column.title))
            case Target.EXTERNAL_ID:
                entry.external_id = read_code(column.title, text, MAX_NAME)
            case Target.DATE_OF_BIRTH:
                self._read_birth(entry, column, text)
            case _:
                entry.affiliation = _within_limit(column.title, text)
        return []

    def _read_contact(self, entry: Entry, column: Column, text: str) -> None:
        """A column that was known by its other cells refuses no row: what does not fit is in its extra field."""
        try:
            if column.target is Target.EMAIL and column.stays_a_field and is_phone(text):  # One column for both.
                entry.phone = entry.phone or text
            elif column.target is Target.EMAIL:
                _read_email(entry, column.title, text)
            elif not column.stays_a_field or could_be_phone(text):
                entry.phone = read_code(column.title, text, MAX_NAME)
        except BadRow as bad:
            if not column.stays_a_field:
                raise
            self._remark(entry, column, "contact", bad.message)

    def _read_type(self, entry: Entry, column: Column, text: str) -> list[Word]:
        entry.participant_type = self._types.get(key := word_key(text[:MAX_NAME]))
        crowd_type = self._join_crowd_type(entry, key)
        if key in words.TYPES or (crowd_type and crowd_type.name.casefold() in self._base_types):
            return []
        entry.fields[column.title] = text
        if crowd_type and crowd_type.participant_type:
            entry.participant_type = entry.participant_type or self._any_type or crowd_type.participant_type
            return []
        word = self._unknown("types", entry, column, text)
        if column.stays_a_field:
            return []
        entry.participant_type = entry.participant_type or self._any_type
        return [] if entry.participant_type else [word]

    def _take_base_type(self, entry: Entry) -> None:
        """Joining gives it anyway. Of several, the first by name counts."""
        named = (name.casefold() for kind, name in entry.groups if kind is GroupKind.CROWD_TYPE)
        if first := min((name for name in named if name in self._base_types), default=None):
            entry.participant_type = self._base_types[first]

    def _join_crowd_type(self, entry: Entry, key: str) -> crowd_types.CrowdType | None:
        """A row of our own export names its groups itself."""
        crowd_type = None if entry.own_id else self._crowd_types.get(key)
        if crowd_type:
            entry.groups.append((GroupKind.CROWD_TYPE, crowd_type.name))
        return crowd_type

    def _read_birth(self, entry: Entry, column: Column, text: str) -> None:
        readings = {}
        for order in [self._told_order] if self._told_order and self._order is self._told_order else DateOrder:
            with suppress(ValueError):
                readings[order] = read_birth_date(text, order, self._today)
        if len(set(readings.values())) > 1:
            self.swappable_births.append(entry.row)
            if chosen := self._order or (DateOrder.DAY_FIRST if self.assumes_day_first else None):
                entry.date_of_birth = readings[chosen]
            else:
                message = _("Day and month could be swapped, so this is not read as a date of birth.")
                self._remark(entry, column, "order", message)
        elif readings:
            entry.date_of_birth = next(iter(readings.values()))
        elif squash(text) not in words.NOTHING:
            self._remark(entry, column, "date", _("“%(text)s” is not read as a date of birth.", text=text[:MAX_NAME]))
        if entry.date_of_birth is None and squash(text) not in words.NOTHING:
            entry.fields[column.title] = text

    def _read_groups(self, entry: Entry, kind: GroupKind, column: Column, text: str) -> None:
        is_role = kind is GroupKind.ROLE and column.title != exported.ROLE_GROUPS
        if is_role and entry.own_id:
            entry.role = _within_limit(column.title, tidy_line(text))
            return
        self.add_groups(entry, kind, column.title, text)
        if is_role and not entry.role:
            entry.role = _within_limit(column.title, " ".join(text.split()).rstrip(";")) or None

    def _read_status(self, entry: Entry, column: Column, text: str) -> list[Word]:
        """Returns the word that the row has to wait for, if any."""
        known, key = _standing_of(text[:MAX_NAME]), word_key(text[:MAX_NAME])
        standing = self._statuses.get(key, known)
        if column.target is Target.CANCELLED and standing is not Standing.CANCELLED:
            entry.cancelled = column.title if key in words.YES else entry.cancelled
            return []
        if standing is Standing.CANCELLED:
            entry.cancelled = tidy_line(text)[:MAX_NAME]
        elif standing is Standing.BLOCKED:
            entry.blocked = True
        elif key != "active" and not (entry.own_id and known):  # Our own export says it in its reader's language.
            entry.fields[column.title] = text
        entry.confirmed |= standing is Standing.ACTIVE
        if known or key in words.TYPES or not text.strip("-–"):
            return []
        word = self._unknown("statuses", entry, column, text)
        return [] if standing else [word]


def _note_single(entry: Entry, values: dict[Target, tuple[Column, str]], column: Column, text: str) -> None:
    """Of two columns for one thing, the first that says something counts, and the other is kept if it differs."""
    if column.stays_a_field:
        entry.fields[column.title] = text
    _column, first = values.setdefault(column.target, (column, text))
    if first != text:
        if column.target not in NAMES and squash(first) in words.NOTHING:
            values[column.target] = (column, text)
        entry.fields[column.title] = text


def _read_email(entry: Entry, title: str, text: str) -> None:
    if is_email(text):
        entry.email = text
    elif addresses := [word for word in re.split(r"[\s<>,;:]+", text) if is_email(word)]:
        entry.email = addresses[0]  # As in "Ada <ada@example.org>", or two addresses in one cell.
        if len(addresses) > 1 or not re.search(r"<.*>$|^mailto:|[,;]$", text):
            raise BadRow(title, _("“%(text)s” is not one email address.", text=text[:MAX_NAME]))
    elif squash(text) not in words.NOTHING:
        raise BadRow(title, _("“%(text)s” is not an email address.", text=text[:MAX_NAME]))


def read_code(title: str, text: str, limit: int) -> str | None:
    if text.isalnum() and text[-1].isdigit():  # Most are this plain.
        return _within_limit(title, text, limit)
    if _RUINED.fullmatch(text):
        message = _(
            "A spreadsheet has turned this into %(text)s. Format the column as text and enter it again.", text=text
        )
        raise BadRow(title, message)
    if not text[-1].isdigit() and squash(text) in words.NOTHING:
        return None
    whole = _WHOLE_NUMBER.fullmatch(text)
    return _within_limit(title, whole[1].replace(",", "") if whole else text, limit)


@lru_cache(maxsize=16)
def _credential_type(title: str) -> CredentialType:
    if re.search("nfc|rfid", title):
        return CredentialType.NFC
    return CredentialType.WRISTBAND if re.search("band|bracelet|pulsera", title) else CredentialType.BADGE


@lru_cache(maxsize=1024)  # Most rows name the same few.
def _group_names(kind: GroupKind, text: str, is_ours: bool) -> Sequence[str]:
    """Commas separate, unless the cell has a plainer separator or is a name like "Earth, Wind & Fire"."""
    if not is_ours and _QUOTED_NAMES.fullmatch(text):  # As a mailing tool lists tags.
        return [name for name in map(tidy_line, re.findall('"([^"]*)"', text)) if name]
    if not is_ours and (":::" in text or text.startswith("* ")):  # An address book's labels. A star marks its own.
        return [name for name in map(tidy_line, text.split(":::")) if name and not name.startswith("* ")]
    keep_commas = re.search("[;|\n]", text) or (
        kind in (GroupKind.COMPANY, GroupKind.PERFORMANCE) and _COMMA_IN_NAME.search(text)
    )
    names = (tidy_line(name) for name in re.split("[;|\n]" if keep_commas else ",", text))
    return [name for name in names if name not in ("", "-", "–")]


def _within_limit(title: str | None, text: str, limit: int = MAX_NAME) -> str:
    if len(text) > limit:
        raise BadRow(title, _("This is longer than %(limit)s characters.", limit=limit))
    return text
