"""What the ids in the log stand for, also where the thing has since been deleted."""

from collections.abc import Iterable
from functools import cache

from sqlalchemy import select

from portal.accounts.models import User
from portal.audit_log.finding import Log
from portal.core.audit import AuditChange, AuditEntry
from portal.core.audit.tables import name_column, skips_its_festival
from portal.core.db.database import Model, batches, db
from portal.core.i18n.translation import _
from portal.directory import attributes
from portal.participants.models import Participant
from portal.reports.shapes import Person

_LISTS = {
    "zones": "zones",
    "zone_ids": "zones",
    "left_out_item_ids": "entitlement_items",
    "items": "entitlement_items",
    "checkpoint_ids": "checkpoints",
}
_LISTS |= {
    "group_ids": "groups",
    "section_ids": "groups",
    "sections": "groups",
    "show_at_checkpoint_ids": "checkpoints",
}
_LISTS |= {"document_ids": "documents", "contact_group_ids": "groups", "shift_ids": "shifts"}
_PEOPLE = {"duplicate_id": "participants", "stand_in_id": "participants"}


@cache
def tables_referred_to() -> dict[str, str]:
    """Returns the table that each column refers to, by the column's name."""
    keys = (key for table in Model.metadata.tables.values() for key in table.foreign_keys)
    return {key.parent.key: key.column.table.name for key in keys} | _LISTS | _PEOPLE


class Names:
    def __init__(self, log: Log) -> None:
        self._log = log
        self._known: dict[tuple[str, int], str] = {}
        self._full_names: dict[int, str | None] = {}
        self._people: dict[int, Person] = {}

    def load_people(self, ids: Iterable[int | None]) -> None:
        """Loads these people's names. It forgets the earlier ones, so that a long export stays small."""
        self._people = {}
        for batch in batches({each for each in ids if each}):
            query = select(Participant.id, Participant.name, Participant.deleted_at).where(Participant.id.in_(batch))
            for id_, name, deleted_at in db.session.execute(query):
                self._people[id_] = Person(None if deleted_at else id_, name)

    def person(self, participant_id: int | None) -> Person | None:
        return self._people.get(participant_id or 0)

    def of(self, table: str, id_: int) -> str:
        table = "participants" if table == "pass_links" else table  # A personal link has its person's id and name.
        if (table, id_) not in self._known:
            self._known[table, id_] = self._now(table, id_) or self._last_logged(table, id_) or _("(deleted)")
        return self._known[table, id_]

    def of_column(self, key: str) -> str:
        """Returns the title of a column of People. A minus before the key is a descending order."""
        bare = key.removeprefix("-")
        found = attributes.find(self._log.festival, bare) if self._log.festival else None
        return (found.title if found else bare.split(".", 1)[-1]) + (" ↓" if bare != key else "")

    def full_name(self, user_id: int) -> str | None:
        if user_id not in self._full_names:
            self._full_names[user_id] = db.session.scalar(select(User.full_name).where(User.id == user_id))
        return self._full_names[user_id]

    def _now(self, table_name: str, id_: int) -> str | None:
        table = Model.metadata.tables.get(table_name)
        if table is None or (column := name_column(table)) is None:
            return None
        name: str | None = db.session.scalar(select(table.c[column]).where(table.c.id == id_))
        return name

    def _last_logged(self, table: str, id_: int) -> str | None:
        known = Model.metadata.tables.get(table)
        festival = None if known is not None and skips_its_festival(known) else self._log.festival
        query = select(AuditChange.name).join(AuditEntry).where(AuditChange.subject_id == id_, AuditEntry.kind == table)
        query = query.where(  # The "+ 0" keeps the database on the index by subject.
            AuditChange.participant_id.is_(None),
            AuditEntry.festival_id + 0 == festival.id if festival else (AuditEntry.festival_id + 0).is_(None),
            AuditEntry.organisation_id + 0 == self._log.organisation_id,
        )
        return db.session.scalar(query.order_by(AuditChange.id.desc()).limit(1))
