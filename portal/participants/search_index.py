"""Finds people by parts of words without reading the whole list.

An index of every three adjoining letters narrows the list down, and the text itself then decides, so the index
changes no result. On SQLite it is an FTS5 table that triggers keep. On PostgreSQL it is pg_trgm's, which LIKE uses by
itself. `spellings.py` says what the text holds.
"""

from collections.abc import Callable, Collection

from sqlalchemy import (
    ColumnElement,
    Connection,
    Select,
    SQLColumnExpression,
    bindparam,
    column,
    func,
    insert,
    or_,
    select,
    table,
    update,
)

from portal.core.db.database import current_connection, is_sqlite
from portal.participants import spellings
from portal.participants.models import Participant
from portal.participants.spellings import END_OF_NAME, Word

NAME = "participant_trigrams"
MOST_CANDIDATES = 1000  # Fetching more than this one by one is no faster than reading the list.

_MOST_TRIGRAMS = 12
_INDEX = table(NAME, column("rowid"), column(NAME))
_CANDIDATES = select(_INDEX.c.rowid).where(_INDEX.c[NAME].match(bindparam("trigrams"))).limit(MOST_CANDIDATES + 1)


Narrowing = Callable[[Select[Participant]], Select[Participant]]


def people_with(festival_id: int, text: str, by_name_only: bool = False) -> Select[Participant]:
    """Selects the people who have all the words of a search, deleted ones too."""
    return _having(festival_id, spellings.words_sought(text), by_name_only)


def ids_one_slip_away(festival_id: int, text: str, narrowed: Narrowing, by_name_only: bool = False) -> list[int]:
    """Finds the people whom `people_with` misses only by a slip in a word, in the order of their names.

    `narrowed` adds the caller's other conditions.
    """
    words = spellings.words_sought(text)
    if not any(map(spellings.may_have_a_slip, words)):
        return []
    likely = narrowed(_having(festival_id, [spellings.pieces_despite_a_slip(word) for word in words], by_name_only))
    columns = likely.with_only_columns(Participant.sort_name, Participant.id, Participant.search_text)
    patterns = [spellings.pattern_despite_a_slip(word) for word in words]
    found = []
    for sort_name, participant_id, whole in current_connection().execute(columns):
        searched = whole.partition(END_OF_NAME)[0] if by_name_only else whole
        if all(pattern.search(searched) for pattern in patterns) and not _has_all(searched, words):
            found.append((sort_name, participant_id))
    return [participant_id for _, participant_id in sorted(found)[:MOST_CANDIDATES]]


def fill_missing(connection: Connection) -> None:
    """Works out the search columns of those who have no `sort_surname`, as after the upgrade that added it.

    A migration that changes the spellings only has to empty that column.
    """
    people = Participant.table()
    missing = select(people).where(people.c.sort_surname == "", people.c.id > bindparam("after"))
    filled = update(people).where(people.c.id == bindparam("row")).values(updated_at=people.c.updated_at)
    after = 0
    while rows := connection.execute(missing.order_by(people.c.id).limit(5000), {"after": after}).all():
        connection.execute(filled, [spellings.search_columns(row._asdict()) | {"row": row.id} for row in rows])
        after = rows[-1].id


def purge() -> None:
    """Rewrites the index after an erasure. Until then, FTS5 only marks the letters of a changed text as gone."""
    if is_sqlite():
        current_connection().execute(insert(_INDEX).values({NAME: "optimize"}))


def is_modelled(name: str | None, *_: object) -> bool:
    """Serves as Alembic's `include_name`, so that a drafted migration does not drop this index, which has no model."""
    return not (name or "").startswith(NAME)


def _having(festival_id: int, words: Collection[Word], by_name_only: bool) -> Select[Participant]:
    texts: list[SQLColumnExpression[str]] = [Participant.search_text]
    if by_name_only:
        position = func.instr if is_sqlite() else func.strpos
        texts.append(func.substr(Participant.search_text, 1, position(Participant.search_text, END_OF_NAME)))
    query = select(Participant).where(*(_has(text, word) for text in texts for word in words))
    if (ids := _candidates(words)) is None:
        return query.where(Participant.festival_id == festival_id)
    # The "+ 0" keeps SQLite from starting at all of the festival's people.
    return query.where(Participant.id.in_(ids), Participant.festival_id + 0 == festival_id)


def _has(text: SQLColumnExpression[str], word: Word) -> ColumnElement[bool]:
    if is_sqlite():  # Its LIKE ignores case.
        return or_(*(func.instr(text, piece) > 0 for piece in word))
    return or_(*(text.contains(piece, autoescape=True) for piece in word))


def _has_all(text: str, words: Collection[Word]) -> bool:
    return all(any(piece in text for piece in word) for word in words)


def _candidates(words: Collection[Word]) -> list[int] | None:
    """None if the index is of no help."""
    indexed = [word for word in words if min(map(len, word)) >= 3]
    if not indexed or not is_sqlite():
        return None
    wanted = " AND ".join(f"({' OR '.join(map(_trigrams, _shortest(word)))})" for word in indexed)
    ids = list(current_connection().scalars(_CANDIDATES, {"trigrams": wanted}).all())
    return ids if len(ids) <= MOST_CANDIDATES else None


def _shortest(word: Word) -> list[str]:
    """The index ignores case, so a piece that holds another finds nobody more."""
    pieces = {piece.lower() for piece in word}
    return sorted(piece for piece in pieces if not any(other in piece for other in pieces - {piece}))


def _trigrams(piece: str) -> str:
    trigrams = list(dict.fromkeys(piece[at : at + 3] for at in range(len(piece) - 2)))[:_MOST_TRIGRAMS]
    return "(" + " ".join('"' + each.replace('"', '""') + '"' for each in trigrams) + ")"
