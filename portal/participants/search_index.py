"""Finds people by parts of words without reading the whole list.

An index of every three adjoining letters narrows the list down, and LIKE then decides, so the index changes no result.
On SQLite it is an FTS5 table that triggers keep. On PostgreSQL it is pg_trgm's, which LIKE uses by itself.
"""

from collections.abc import Collection

from sqlalchemy import Select, bindparam, column, insert, select, table
from sqlalchemy.orm import InstrumentedAttribute

from portal.core.db.database import current_connection, is_sqlite
from portal.participants.models import Participant

NAME = "participant_trigrams"
MOST_CANDIDATES = 1000  # Fetching more than this one by one is no faster than reading the list.

_MOST_TRIGRAMS = 24
_INDEX = table(NAME, column("rowid"), column(NAME))
_CANDIDATES = select(_INDEX.c.rowid).where(_INDEX.c[NAME].match(bindparam("trigrams"))).limit(MOST_CANDIDATES + 1)


def people_with(
    festival_id: int, words: Collection[str], text: InstrumentedAttribute[str] = Participant.search_text
) -> Select[Participant]:
    """Selects the people who have all the words, deleted ones too.

    The words are folded, and `text` is `search_text` or a part of it.
    """
    query = select(Participant).where(*(text.contains(word, autoescape=True) for word in words))
    if (ids := _candidates(words)) is None:
        return query.where(Participant.festival_id == festival_id)
    # The "+ 0" keeps SQLite from starting at all of the festival's people.
    return query.where(Participant.id.in_(ids), Participant.festival_id + 0 == festival_id)


def purge() -> None:
    """Rewrites the index after an erasure. Until then, FTS5 only marks the letters of a changed text as gone."""
    if is_sqlite():
        current_connection().execute(insert(_INDEX).values({NAME: "optimize"}))


def is_modelled(name: str | None, *_: object) -> bool:
    """Serves as Alembic's `include_name`, so that a drafted migration does not drop this index, which has no model."""
    return not (name or "").startswith(NAME)


def _candidates(words: Collection[str]) -> list[int] | None:
    """None if the index is of no help."""
    trigrams = list(dict.fromkeys(word[at : at + 3] for word in words for at in range(len(word) - 2)))
    if not trigrams or not is_sqlite():
        return None
    quoted = " ".join('"' + each.replace('"', '""') + '"' for each in trigrams[:_MOST_TRIGRAMS])
    ids = list(current_connection().scalars(_CANDIDATES, {"trigrams": quoted}).all())
    return ids if len(ids) <= MOST_CANDIDATES else None
