"""What earlier runs of a migration made of each thing in the files."""

from enum import StrEnum
from typing import Any

from sqlalchemy import ForeignKey, select
from sqlalchemy.orm import Mapped, mapped_column

from portal.core.audit.tables import NotAudited
from portal.core.db.database import Model, db, upsert


class Kind(StrEnum):
    LEVELS = "levels"
    PEOPLE = "people"
    ACCREDITATIONS = "accreditations"
    LISTS = "lists"


class Migrated(Model):
    """A run compares the files with `facts`, not with the record, so it never undoes what was changed here."""

    __tablename__ = "migrated_records"
    __audit__ = NotAudited.DERIVED

    festival_id: Mapped[int] = mapped_column(ForeignKey("festivals.id"), primary_key=True)
    kind: Mapped[Kind] = mapped_column(primary_key=True)
    key: Mapped[str] = mapped_column(primary_key=True)
    record_id: Mapped[int]  # An item, participant, entitlement or rule.
    facts: Mapped[dict[str, Any] | None]  # None once it has left the files. What is personal is only a hash.


Links = dict[Kind, dict[str, tuple[int, dict[str, Any] | None]]]


def load_links(festival_id: int) -> Links:
    links: Links = {kind: {} for kind in Kind}
    rows = select(Migrated.kind, Migrated.key, Migrated.record_id, Migrated.facts).filter_by(festival_id=festival_id)
    for kind, key, record_id, facts in db.session.execute(rows):
        links[kind][key] = record_id, facts
    return links


def store_links(festival_id: int, kind: Kind, links: Links, keys: list[str]) -> None:
    new = upsert(Migrated.table())
    either = new.on_conflict_do_update(
        index_elements=["festival_id", "kind", "key"],
        set_={"record_id": new.excluded.record_id, "facts": new.excluded.facts},
    )
    rows = [
        {"festival_id": festival_id, "kind": kind, "key": key, "record_id": link[0], "facts": link[1]}
        for key in keys
        if (link := links[kind].get(key))
    ]
    if rows:
        db.session.connection().execute(either, rows)
