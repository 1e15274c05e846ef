"""The documents that come with an application. Its answer to such a question is the file's name."""

from collections.abc import Iterable, Mapping
from typing import Any

from sqlalchemy import select

from portal.core.db.database import db
from portal.core.problems import not_found
from portal.documents import documents
from portal.documents.models import Document
from portal.documents.uploads import Upload
from portal.festivals.models import Festival
from portal.registration.models import Response


def store(festival: Festival, uploads: Mapping[str, Upload]) -> dict[str, int]:
    """Keeps uploads as documents, and returns their ids by question."""
    return {
        key: documents.add(festival, upload, is_personal=True, field=f"answers.{key}").id
        for key, upload in uploads.items()
    }


def replace(response: Response, new: Mapping[str, int]) -> None:
    """Makes these the application's documents, and erases those that it had."""
    documents.erase(set((response.documents or {}).values()) - set(new.values()))
    response.documents = dict(new) or None


def waiting(response: Response) -> dict[str, Any]:
    """Returns the ids of those that came with changes, which are not reviewed yet."""
    return dict((response.changes or {}).get("documents", {}))


def erase_all(responses: Iterable[Response]) -> None:
    documents.erase(
        [id_ for each in responses for held in (each.documents or {}, waiting(each)) for id_ in held.values()]
    )


def hand_over(response: Response) -> None:
    """Makes an accepted application's documents its person's, so that they are exported and erased with them."""
    documents.give_to(response.participant_id, (response.documents or {}).values())


def get(response: Response, key: str, is_waiting: bool = False) -> Document:
    held = waiting(response) if is_waiting else response.documents or {}
    if key not in held:
        raise not_found()
    return Document.get(response.festival_id, held[key])


def of_person(festival: Festival, participant_id: int) -> list[tuple[Response, str]]:
    """Returns each application of theirs that has a document, with its question's key."""
    theirs = select(Response).filter_by(festival_id=festival.id, participant_id=participant_id)
    found = db.session.scalars(theirs.where(Response.documents.is_not(None)).order_by(Response.id))
    return [(each, key) for each in found if not each.awaits_proof for key in each.documents or ()]
