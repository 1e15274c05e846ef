"""How a feature declares where it keeps personal data, for a person's export and for erasure."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import ColumnElement, Table, delete, or_, update

from portal.core.db.database import Model, db
from portal.core.wiring import Declaration
from portal.festivals.models import Festival


@dataclass
class DataSubjects:
    """Those whom an export or an erasure is about, and what they are known by where no id points to them."""

    festival: Festival
    ids: list[int] = field(default_factory=list)
    names: set[str] = field(default_factory=set)
    emails: set[str] = field(default_factory=set)  # In lower case.
    shared_emails: set[str] = field(default_factory=set)  # Those of them that another participant has too.
    phones: set[str] = field(default_factory=set)
    uuids: set[str] = field(default_factory=set)
    everyone: bool = False  # Also those who never became a participant.


Where = Callable[[DataSubjects], ColumnElement[bool]]
Erase = Callable[[DataSubjects, Table, ColumnElement[bool]], None]
Step = Callable[[], None]


@dataclass(frozen=True)
class PersonalRows(Declaration):
    """A table with rows about people, and what an erasure does to them.

    `where` finds people's rows, by default through `participant_id`. `more` adds to an exported row.

    A table `has_strangers` if it also holds people who are no participant. Erasing everyone takes all of the
    festival's rows in it, so it needs `id` and `festival_id`, and `where` need not name the festival.
    """

    model: type[Model]
    erase: Erase
    where: Where | None = None
    has_strangers: bool = False
    more: Callable[[Any], Mapping[str, Any]] | None = None

    @property
    def key(self) -> Hashable:
        return self.table.name

    @property
    def table(self) -> Table:
        return self.model.table()

    def about(self, people: DataSubjects) -> ColumnElement[bool]:
        return self.where(people) if self.where else self.table.c.participant_id.in_(people.ids)


@dataclass(frozen=True)
class Aliases(Declaration):
    """Adds the other names or addresses that people have had, so that an export or erasure finds those too."""

    run: Callable[[DataSubjects], None]


@dataclass(frozen=True)
class Traces(Declaration):
    """Finds copies that no column leads to. It searches without a lock, and gives short steps that erase them."""

    run: Callable[[DataSubjects], Iterable[Step]]


def keep(people: DataSubjects, table: Table, which: ColumnElement[bool]) -> None:
    """Keeps the rows, which reports count and which say nothing about who someone is."""


def remove(people: DataSubjects, table: Table, which: ColumnElement[bool]) -> None:
    """Removes the rows."""
    db.session.execute(delete(table).where(which))


def blank(**values: Any) -> Erase:
    """Makes an erasure that overwrites these columns and keeps the rest of the row."""

    def erase(people: DataSubjects, table: Table, which: ColumnElement[bool]) -> None:
        differs = or_(*(table.c[name].is_distinct_from(value) for name, value in values.items()))
        db.session.execute(update(table).where(which, differs).values(values))

    erase.__doc__ = f"Blanks {', '.join(f'`{name}`' for name in values)}."  # For docs/wiring.md.
    return erase
