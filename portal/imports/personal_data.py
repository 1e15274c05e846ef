"""Uploaded lists, and what a migration remembers of people."""

from collections.abc import Iterator
from functools import partial

from sqlalchemy import ColumnElement, select, update

from portal.core.db.database import batches, db
from portal.entitlements.models import Entitlement
from portal.imports.levels.models import Kind, Migrated
from portal.imports.models import Upload
from portal.imports.uploads import files_of
from portal.participants import personal
from portal.participants.personal import DataSubjects, PersonalRows, Step, Traces
from portal.privacy.traces import discard_file

_GONE = "–"


def _uploads(people: DataSubjects) -> Iterator[Step]:
    """Discards all of the festival's uploaded files, since anyone may be in any of them."""
    uploads = select(Upload.id).where(Upload.festival_id == people.festival.id, Upload.file_name != _GONE)
    yield from (partial(_discard, ids) for ids in batches(db.session.scalars(uploads).all(), 200))


def _discard(ids: list[int]) -> None:
    nameless = update(Upload).where(Upload.id.in_(ids)).values(file_name=_GONE)
    for uploaded in db.session.scalars(nameless.returning(Upload.file)):
        for name in files_of(uploaded):
            discard_file(name)


def _migrated(people: DataSubjects) -> ColumnElement[bool]:
    held = select(Entitlement.id).where(Entitlement.participant_id.in_(people.ids))
    as_person = (Migrated.kind == Kind.PEOPLE) & Migrated.record_id.in_(people.ids)
    as_holder = (Migrated.kind == Kind.ACCREDITATIONS) & Migrated.record_id.in_(held)
    return (Migrated.festival_id == people.festival.id) & (as_person | as_holder)


DECLARATIONS = [
    PersonalRows(Migrated, personal.remove, _migrated),
    Traces(_uploads),
]
