"""What a model tells the audit log about itself, as `__audit__`. A table or column is logged unless it says not."""

from collections.abc import Mapping, Set
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cache

from sqlalchemy import Table

from portal.core.db.database import Model

# Every entry says these by itself, whatever its table.
_KEYS = frozenset({"id", "created_at", "updated_at", "festival_id", "organisation_id", "participant_id"})
_TELLING = frozenset({"credential_type", "scope_type", "scope_id"})
_NAMES = ("name", "title", "email", "url", "label", "subject")


@dataclass(frozen=True)
class Audited:
    """The words for a table whose changes are logged. Mark each with `N_`."""

    word: str  # What one row is called.
    columns: Mapping[str, str] = field(default_factory=dict)  # For columns and JSON keys that have no common word.
    left_out: Set[str] = frozenset()  # This table's columns that are worked out, or only count.
    of_the_organisation: bool = False  # It goes in the organisation's log, even where a row names a festival.
    as_author: str | None = None  # For what someone can act through, such as a token. It takes %(name)s.
    precedes_participant: bool = False  # A row is about someone before it has their id, as an application is.


class NotAudited(Enum):
    """Why a table's changes are not logged."""

    IS_A_LOG = auto()
    DERIVED = auto()
    MACHINERY = auto()
    PART_OF_ANOTHER = auto()  # It is logged with its owner.
    LOGGED_AS_EVENTS = auto()


def audit_of(table: Table) -> Audited | NotAudited:
    """Returns what the table's model declares. One that forgot is logged all the same, under its table's name."""
    declared: Audited | NotAudited | None = table.info.get("audit")
    return declared or Audited(table.name)


def is_audited(table: Table) -> bool:
    return isinstance(audit_of(table), Audited)


@cache
def audited_tables() -> dict[str, Audited]:
    """Returns the words of every table that is logged, by its name."""
    return {
        name: words for name, table in Model.metadata.tables.items() if isinstance(words := audit_of(table), Audited)
    }


@cache
def skips_its_festival(table: Table) -> bool:
    """Tells whether rows name a festival and still go in the organisation's log, as who may get in is its business."""
    words = audit_of(table)
    return "festival_id" in table.c and isinstance(words, Audited) and words.of_the_organisation


@cache
def logged_columns(table: Table) -> tuple[str, ...]:
    words = audit_of(table)
    left_out = {*_KEYS, *(words.left_out if isinstance(words, Audited) else ())}
    if skips_its_festival(table):
        left_out.remove("festival_id")
    if "participant_id" in table.c and table.c.participant_id.nullable:  # Getting one ties its past to that person.
        left_out.remove("participant_id")
    return tuple(column.key for column in table.c if column.key not in left_out)


@cache
def name_column(table: Table) -> str | None:
    return next((name for name in _NAMES if name in table.c), None)


@cache
def telling_columns(table: Table) -> tuple[str, ...]:
    """Returns the columns that tell apart things with no name: an entitlement's item, an assignment's shift."""
    if name_column(table):
        return ()
    columns = (table.c[name] for name in logged_columns(table))
    return tuple(each.key for each in columns if each.key in _TELLING or (each.foreign_keys and not each.nullable))
