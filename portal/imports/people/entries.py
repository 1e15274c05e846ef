"""Reads one row of a list into what it says about a person."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from portal.core.fields import MAX_NAME, is_email, tidy_line, tidy_text
from portal.core.files.spreadsheets import unguard_cell
from portal.core.i18n.translation import _
from portal.credentials.codes import MAX_CODE
from portal.credentials.models import CredentialType
from portal.engine.enums import GroupKind, ParticipantType
from portal.imports.people import exported
from portal.imports.people import vocabulary as words
from portal.imports.people.columns import Column
from portal.imports.people.vocabulary import Target, squash
from portal.imports.tables.table import Row
from portal.participants.fields import joined_name

_RUINED = re.compile(r"\d([.,]\d+)?E\+\d+|\d[.,]\d+E\d+", re.IGNORECASE)
_WHOLE_NUMBER = re.compile(r"(\d+)\.0")
_NOTHING = {"", "na", "none", "no", "tba", "tbc", "tbd", "unknown", "anonymous", "null", "keine", "geen", "ingen"}
_COMMA_IN_NAME = re.compile(r",\s*(inc|ltd|llc|llp|gmbh|co|s\.?[al]|jr|the (creator|band))\.?$|,[^,]* (&|and) ", re.I)
_UUID = re.compile(r"[0-9a-f-]{32,36}")
_NOT_READ = (Target.IGNORE, Target.OWN_ID)
_SINGLE_VALUES = {
    *(Target.NAME, *words.NAME_PARTS, Target.EMAIL, Target.PHONE, Target.PARTICIPANT_TYPE, Target.AFFILIATION),
    *(Target.IDENTIFIER, Target.EXTERNAL_ID),
}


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
    participant_type: ParticipantType | None = None
    affiliation: str | None = None
    role: str | None = None
    identifier: str | None = None
    credential_type: CredentialType = CredentialType.BADGE
    external_id: str | None = None
    own_id: str | None = None  # The person's uuid, in a row of our own export. Nothing in such a row is guessed.
    groups: list[tuple[GroupKind, str]] = field(default_factory=list)
    fields: dict[str, str] = field(default_factory=dict)
    cancelled: str | None = None  # The shop's word for it.
    blocked: bool = False
    confirmed: bool = False  # A status column says that the row is good.

    @property
    def shown_affiliation(self) -> str | None:
        if self.own_id:
            return self.affiliation
        kinds = (GroupKind.PERFORMANCE, GroupKind.COMPANY, GroupKind.SECTION)
        return self.affiliation or next((name for kind in kinds for each, name in self.groups if each is kind), None)


class BadRow(Exception):
    def __init__(self, column: str | None, message: str, unknown_type: str | None = None) -> None:
        super().__init__(message)
        self.column, self.message, self.unknown_type = column, message, unknown_type


def read_entry(row: Row, columns: Sequence[Column], types: Mapping[str, ParticipantType | None]) -> Entry:
    """Reads one row.

    `types` is what each word in a Type column means, by `squash`; under "" stands what any other word means.
    """
    own_ids = (row.cell(column.index).strip() for column in columns if column.target is Target.OWN_ID)
    entry = Entry(row.number, own_id=next(filter(_UUID.fullmatch, own_ids), None))
    values: dict[Target, tuple[str, str]] = {}
    for column, cell in zip(columns, row.cells, strict=False):
        text = cell and tidy_text(unguard_cell(cell))
        if not text or column.target in _NOT_READ:
            continue
        if column.target not in _SINGLE_VALUES:
            _read_repeatable(entry, column, text)
        elif values.setdefault(column.target, (column.title, text))[1] != text:
            entry.fields[column.title] = text
    _read_name(entry, values, columns)
    for target, (title, text) in values.items():
        _read_single(entry, target, title, tidy_line(text), types)
    return entry


def _read_name(entry: Entry, values: dict[Target, tuple[str, str]], columns: Sequence[Column]) -> None:
    whole, first, middle, last = (values.pop(target, ("", ""))[1] for target in (Target.NAME, *words.NAME_PARTS))
    title = next((column.title for column in columns if column.target in (Target.NAME, *words.NAME_PARTS)), None)
    if re.search(r"\n.*[@;\t]|[@;\t].*\n", whole + first + last):
        raise BadRow(title, _('The name runs on into other rows. Is there a stray quote (")?'))
    entry.first_name, entry.last_name = tidy_line(first) or None, tidy_line(f"{middle} {last}") or None
    entry.name = _within_limit(title, tidy_line(whole) or joined_name(entry.first_name, entry.last_name))
    if not entry.name:
        raise BadRow(title, _("There is no name."))
    for part in (entry.first_name, entry.last_name):
        _within_limit(title, part or "")


def _read_single(
    entry: Entry, target: Target, title: str, text: str, types: Mapping[str, ParticipantType | None]
) -> None:
    match target:
        case Target.EMAIL:
            _read_email(entry, title, text)
        case Target.PARTICIPANT_TYPE:
            entry.participant_type = types.get(squash(text) or text) or types.get("")
            if entry.participant_type is None:
                raise BadRow(
                    title, _("“%(word)s” is not a known type.", word=text[:MAX_NAME]), unknown_type=text[:MAX_NAME]
                )
            if squash(text) not in words.TYPES:
                entry.fields[title] = text
        case Target.IDENTIFIER:
            entry.identifier = _code(title, text, MAX_CODE)
            entry.credential_type = _credential_type(squash(title))
        case Target.EXTERNAL_ID:
            entry.external_id = _code(title, text, MAX_NAME)
        case Target.PHONE:
            entry.phone = _code(title, text, MAX_NAME)
        case _:
            entry.affiliation = _within_limit(title, text)


def _read_repeatable(entry: Entry, column: Column, text: str) -> None:
    if kind := words.GROUP_TARGETS.get(column.target):
        is_role = kind is GroupKind.ROLE and column.title != exported.ROLE_GROUPS
        if is_role and entry.own_id:
            entry.role = _within_limit(column.title, tidy_line(text))
            return
        names = (entry.own_id and exported.quoted_names(text)) or _group_names(kind, text)
        entry.groups += [(kind, _within_limit(column.title, name)) for name in names]
        if is_role and not entry.role:
            entry.role = _within_limit(column.title, tidy_line(text).rstrip(";")) or None
        return
    word = "" if column.target is Target.FIELD else squash(text)
    entry.confirmed = entry.confirmed or word in ("active", "paid")
    if word in words.CANCELLED or (word and squash(re.split("[:(–-]| by ", text)[0]) in words.CANCELLED):
        entry.cancelled = tidy_line(text)[:MAX_NAME]
    elif column.target is Target.CANCELLED:
        entry.cancelled = column.title if word in words.YES else entry.cancelled
    elif word == "blocked":
        entry.blocked = True
    elif word != "active":
        entry.fields[column.title.removeprefix(exported.FIELD_MARK)] = text


def _read_email(entry: Entry, title: str, text: str) -> None:
    if is_email(text):
        entry.email = text
    elif addresses := [word for word in re.split(r"[\s<>,;:]+", text) if is_email(word)]:
        entry.email = addresses[0]  # As in "Ada <ada@example.org>", or two addresses in one cell.
        if len(addresses) > 1 or not re.search(r"<.*>$|^mailto:|[,;]$", text):
            raise BadRow(title, _("“%(text)s” is not one email address.", text=text[:MAX_NAME]))
    elif squash(text) not in _NOTHING:
        raise BadRow(title, _("“%(text)s” is not an email address.", text=text[:MAX_NAME]))


def _code(title: str, text: str, limit: int) -> str | None:
    if _RUINED.fullmatch(text):
        message = _(
            "A spreadsheet has turned this into %(text)s. Format the column as text and enter it again.", text=text
        )
        raise BadRow(title, message)
    if squash(text) in _NOTHING:
        return None
    whole = _WHOLE_NUMBER.fullmatch(text)
    return _within_limit(title, whole[1] if whole else text, limit)


def _credential_type(title: str) -> CredentialType:
    if re.search("nfc|rfid", title):
        return CredentialType.NFC
    return CredentialType.WRISTBAND if re.search("band|bracelet|pulsera", title) else CredentialType.BADGE


def _group_names(kind: GroupKind, text: str) -> list[str]:
    """Commas separate, unless the cell has a plainer separator or is a name like "Earth, Wind & Fire"."""
    keep_commas = re.search("[;|\n]", text) or (
        kind in (GroupKind.COMPANY, GroupKind.PERFORMANCE) and _COMMA_IN_NAME.search(text)
    )
    names = (tidy_line(name) for name in re.split("[;|\n]" if keep_commas else ",", text))
    return [name for name in names if name not in ("", "-", "–")]


def _within_limit(title: str | None, text: str, limit: int = MAX_NAME) -> str:
    if len(text) > limit:
        raise BadRow(title, _("This is longer than %(limit)s characters.", limit=limit))
    return text
