"""What the columns of a migration's tables hold. Those about a person are guessed as in any list of people."""

import re
from collections.abc import Mapping, Sequence
from enum import StrEnum
from itertools import islice
from typing import NamedTuple

from portal.core.fields import is_email
from portal.core.i18n.labels import Labels, label
from portal.core.i18n.translation import N_
from portal.imports.levels.models import Kind
from portal.imports.people.columns import guess_columns, header_score, target_of
from portal.imports.people.vocabulary import GROUP_TARGETS, NAME_PARTS, TYPES, Target, squash
from portal.imports.tables.table import Table


class LevelTarget(StrEnum):
    """What a column can be read as, beside a detail of a person."""

    ID = "id"
    LEVEL = "level"
    LEVEL_ID = "level_id"
    LIST = "list"
    LIST_ID = "list_id"
    COLLECTED_AT = "collected_at"
    APPROVED_BY = "approved_by"
    ZONES = "zones"
    RANK = "rank"
    INCLUDES = "includes"
    DESCRIPTION = "description"
    CRITERIA = "criteria"
    CRITERIA_VALUE = "criteria_value"
    FESTIVAL_ID = "festival_id"
    DELETED_AT = "deleted_at"


Meaning = Target | LevelTarget
_L = LevelTarget

LABELS = Labels(
    LevelTarget,
    {
        "id": N_("This row's id"),
        "level": N_("Level"),
        "level_id": N_("Level's id"),
        "list": N_("List"),
        "list_id": N_("List's id"),
        "collected_at": N_("Collected at"),
        "approved_by": N_("Approved by"),
        "zones": N_("Zones"),
        "rank": N_("Rank"),
        "includes": N_("Levels that it includes"),
        "description": N_("Description"),
        "criteria": N_("Criteria"),
        "criteria_value": N_("Criterion's value"),
        "festival_id": N_("Festival's id"),
        "deleted_at": N_("Deleted at"),
    },
)

# These go before the words of a list of people, in which "id" is a person's and a company is a group.
_SPELLINGS: dict[Meaning, str] = {
    _L.ID: "id, accreditation id, accreditation number, akkreditierungsnummer, accreditatienummer",
    Target.NAME: "person, person name",
    Target.EXTERNAL_ID: "person id, accreditable id, user id",
    Target.PARTICIPANT_TYPE: "person type, accreditable type, participant type, type",
    Target.AFFILIATION: "affiliation, company, organisation, organization",
    _L.LEVEL: """level, level name, accreditation level, accreditation level name, accreditation, access level, stufe,
        akkreditierung, akkreditierungsstufe, zugangsstufe, niveau, accreditatie, toegangsniveau, niveau d'accès,
        nivel, acreditación, livello, nivå, akkreditering, ackreditering""",
    _L.LEVEL_ID: "level id, accreditation level id",
    _L.LIST: "list, lists, list name, accreditation list",
    _L.LIST_ID: "list id, accreditation list id",
    _L.COLLECTED_AT: "collected at, collected on, collected, abgeholt am, opgehaald op, retiré le, hentet",
    _L.APPROVED_BY: "approved by, approver, genehmigt von, goedgekeurd door, approuvé par, aprobado por, godkjent av",
    _L.ZONES: "zones, zone, areas, zonen, zonas, soner, zoner",
    _L.RANK: "rank, hierarchy, rang",
    _L.INCLUDES: "includes",
    _L.DESCRIPTION: "description, beschreibung, omschrijving, descripción, beskrivelse, beskrivning",
    _L.CRITERIA: "criteria, criterion, criteria type, kriterien, critères, criterios, kriterier",
    _L.CRITERIA_VALUE: "criteria value, value",
    _L.FESTIVAL_ID: "festival id",
    _L.DELETED_AT: "deleted at",
}
_OWN = {squash(each): meaning for meaning, spellings in _SPELLINGS.items() for each in spellings.split(",")}
_PERHAPS_A_LEVEL = (
    "accreditationtype",
    "pass",
    "passtype",
    "badgetype",
    "access",
    "category",
    "kategorie",
    "categorie",
)
NAMES = (Target.NAME, *NAME_PARTS)
ANY_NUMBER = {*GROUP_TARGETS, Target.IDENTIFIER, Target.STATUS, Target.CANCELLED, Target.FIELD, Target.IGNORE}
_OF_EVERY_TABLE = (_L.ID, _L.LEVEL, _L.LEVEL_ID, _L.FESTIVAL_ID, _L.DELETED_AT)
_READ: dict[Kind, tuple[Meaning, ...]] = {
    Kind.LEVELS: (Target.NAME, _L.ZONES, _L.RANK, _L.INCLUDES, _L.DESCRIPTION, *_OF_EVERY_TABLE),
    Kind.LISTS: (Target.NAME, _L.CRITERIA, _L.CRITERIA_VALUE, _L.LIST, _L.LIST_ID, *_OF_EVERY_TABLE),
    Kind.ACCREDITATIONS: (
        *(each for each in Target if each not in (Target.OWN_ID, Target.IGNORE)),
        *(_L.LIST, _L.LIST_ID, _L.COLLECTED_AT, _L.APPROVED_BY, *_OF_EVERY_TABLE),
    ),
}
_TELLING: tuple[tuple[Kind, set[Meaning]], ...] = (
    (Kind.ACCREDITATIONS, {Target.EXTERNAL_ID, Target.FIRST_NAME, Target.EMAIL, _L.COLLECTED_AT, _L.APPROVED_BY}),
    (Kind.LISTS, {_L.CRITERIA}),
    (Kind.LEVELS, {_L.ZONES, _L.RANK, _L.INCLUDES}),
)
_NAMED = ((Kind.LEVELS, r"levels?(\.\w+)?$"), (Kind.LISTS, r"lists(\.\w+)?$"), (Kind.ACCREDITATIONS, "accreditations"))
_SAMPLE_ROWS = 200
_CODE_HEADER = re.compile(r"(?<!post)(?<!postal)(?<!zip)(?<!country)(?<!area)[ck]ode|qr|rfid|nfc|token|serial|chip")
_CODE = re.compile(r"(?=.*\d)(?!\+|\d{4}-\d\d-\d\d|\d\d?[-./]\d\d?[-./]\d\d)[\w+=-]{5,}")


class Column(NamedTuple):
    index: int  # type: ignore[assignment]
    title: str
    target: Meaning


def score(cells: Sequence[str]) -> int:
    """Scores a row as a header."""
    words = {squash(cell) for cell in cells}
    own = len({_OWN[word] for word in words if word in _OWN}) + ("title" in words)
    return own + header_score(cells) if not any(map(is_email, cells)) else 0


def guess(table: Table) -> list[Column]:
    """Guesses each column from its header, before the kind of table is known."""
    columns: list[Column] = []
    for index, title, target, _stays_a_field in guess_columns(table):
        meaning: Meaning = _OWN.get(squash(title), target)
        is_a_type = meaning is Target.PARTICIPANT_TYPE and squash(title) not in _OWN
        is_any_number = meaning is Target.PHONE and target_of(title) is None  # It may as well be a badge's.
        if (
            meaning is Target.FIELD
            or is_any_number
            or (is_a_type and any(squash(cell) not in TYPES for cell in _sample(table, index)))
        ):
            meaning = Target.IGNORE
        taken = squash(title) in _OWN and any(each.target is meaning and squash(each.title) in _OWN for each in columns)
        columns.append(Column(index, title, Target.IGNORE if taken else meaning))
    columns = _failing(columns, NAMES, Target.NAME, ["title"])  # Beside a name, a title is Ms or Mr.
    return _failing(columns, (_L.LEVEL, _L.LEVEL_ID), _L.LEVEL, _PERHAPS_A_LEVEL)


def _failing(
    columns: list[Column], wanted: Sequence[Meaning], meaning: Meaning, headers: Sequence[str]
) -> list[Column]:
    """Gives the meaning to a column with one of these headers, if none has a wanted one."""
    spare = next((each for each in columns if squash(each.title) in headers and each.target is Target.IGNORE), None)
    if any(each.target in wanted for each in columns):
        return columns
    return [each._replace(target=meaning) if each is spare else each for each in columns]


def remapped(columns: Sequence[Column], chosen: Mapping[str, Meaning]) -> list[Column]:
    """Applies choices, by title in lower case. A chosen column displaces the one that was guessed."""
    displaced = {chosen[key] for each in columns if (key := each.title.casefold()) in chosen} - ANY_NUMBER
    return [
        each._replace(
            target=chosen.get(each.title.casefold(), Target.IGNORE if each.target in displaced else each.target)
        )
        for each in columns
    ]


def kind_of(name: str, columns: Sequence[Column]) -> Kind:
    meanings = {each.target for each in columns}
    for kind, telling in _TELLING:
        if meanings & telling:
            return kind
    for kind, pattern in _NAMED:
        if re.search(pattern, name, re.IGNORECASE):
            return kind
    if meanings.isdisjoint(NAMES) and meanings & {_L.LIST, _L.LEVEL}:
        return Kind.LISTS if _L.LIST in meanings else Kind.LEVELS
    of_a_person = {_L.LEVEL, _L.LEVEL_ID, Target.PARTICIPANT_TYPE}
    return Kind.LEVELS if _L.ID in meanings and not meanings & of_a_person else Kind.ACCREDITATIONS


def as_read_in(kind: Kind, columns: Sequence[Column]) -> list[Column]:
    return [each if each.target in _READ[kind] else each._replace(target=Target.IGNORE) for each in columns]


def choices_for(kind: Kind) -> list[tuple[str, str]]:
    return [(each.value, label(each)) for each in (*_READ[kind], Target.IGNORE)]


def may_hold_codes(table: Table, column: Column) -> bool:
    """Tells whether a column that gives nobody a code looks as if old badges carried it."""
    cells = _sample(table, column.index)
    if not cells or column.target not in (Target.IGNORE, Target.FIELD):
        return False
    word = squash(column.title)
    if target_of(column.title) is Target.IDENTIFIER:
        return True
    if column.target is Target.FIELD or len(set(cells)) < 0.9 * len(cells):
        return False
    return bool(_CODE_HEADER.search(word)) or all(map(_CODE.fullmatch, cells))


def _sample(table: Table, index: int) -> list[str]:
    filled = (cell for row in table.rows if (cell := row.cell(index)))
    return list(islice(filled, _SAMPLE_ROWS))
