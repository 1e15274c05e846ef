"""The files of a piece of information or a briefing."""

from collections.abc import Collection, Iterable, Sequence

from sqlalchemy import select

from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.core.problems import invalid, not_found
from portal.documents import documents
from portal.documents.models import Document
from portal.documents.uploads import Upload
from portal.festivals.models import Festival
from portal.information.models import WithFiles

MOST_FILES = 10
_PICTURES = ("image/jpeg", "image/png", "image/webp")
_SMALL = 5 * 2**20


def of_each(records: Iterable[WithFiles]) -> dict[int, list[Document]]:
    """Returns the files of some records of one kind, by the record's id."""
    wanted = {record.id: record.document_ids for record in records}
    ids = [id_ for each in wanted.values() for id_ in each]
    found = {each.id: each for each in db.session.scalars(select(Document).where(Document.id.in_(ids)))} if ids else {}
    return {record_id: [found[id_] for id_ in each] for record_id, each in wanted.items()}


def get(record: WithFiles, file_id: int) -> Document:
    if file_id not in record.document_ids:
        raise not_found()
    return Document.get(record.festival_id, file_id)


def is_small(document: Document) -> bool:
    """Tells whether a phone should keep it without being asked."""
    return document.size <= _SMALL


def is_shown(document: Document) -> bool:
    """Tells whether it is a picture that is shown in place, and not only offered."""
    return document.media_type in _PICTURES and is_small(document)


def add(festival: Festival, record: WithFiles, uploads: Sequence[Upload], field: str = "file") -> list[Document]:
    if len(record.document_ids) + len(uploads) > MOST_FILES:
        raise invalid(field, _("There can be at most %(limit)s files.", limit=MOST_FILES))
    added = [documents.add(festival, upload, field=field) for upload in uploads]
    record.document_ids = [*record.document_ids, *(each.id for each in added)]
    return added


def remove(record: WithFiles, file_ids: Collection[int]) -> None:
    documents.erase(id_ for id_ in record.document_ids if id_ in file_ids)
    record.document_ids = [id_ for id_ in record.document_ids if id_ not in file_ids]


def erase_all(record: WithFiles) -> None:
    """Removes its files."""
    documents.erase(record.document_ids)


def copy(original: WithFiles, festival: Festival, record: WithFiles) -> None:
    record.document_ids = [new for id_ in original.document_ids if (new := documents.copy_into(festival, id_))]
