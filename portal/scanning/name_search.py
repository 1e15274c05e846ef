"""Search by name for gate staff: enough to find someone who is standing there, too little to browse the list."""

from typing import NamedTuple

from portal.core.db.database import db
from portal.core.fields import MAX_NAME, tidy_line
from portal.core.i18n.folding import fold
from portal.core.problems import forbidden
from portal.core.security.rate_limits import count_attempt
from portal.participants.models import Participant
from portal.participants.search_index import people_with
from portal.scanning.answers import SHOWN_COLUMNS, ScannedPerson, ShownColumns, shown_person
from portal.scanning.scan_sessions import ScanSession

FEWEST_LETTERS = 3
MOST_RESULTS = 5
_SEARCHES_A_MINUTE = 120


class Found(NamedTuple):
    people: list[ScannedPerson]
    has_more: bool


def search(scan_session: ScanSession, text: str) -> Found | None:
    """Finds people by name, or returns None if the text is too short."""
    if not scan_session.may_search:
        raise forbidden()
    words = set(fold(tidy_line(text[:MAX_NAME])).replace(",", " ").split())
    if sum(map(len, words)) < FEWEST_LETTERS:
        return None
    count_attempt({f"name-search:{scan_session.festival.id}:{scan_session.operator}": _SEARCHES_A_MINUTE})
    # The name alone: a match on an email address would give that address away, letter by letter.
    named = people_with(scan_session.festival.id, words, Participant.sort_name)
    query = named.where(Participant.deleted_at.is_(None)).with_only_columns(*SHOWN_COLUMNS)
    rows = db.session.execute(query.order_by(Participant.sort_name, Participant.id).limit(MOST_RESULTS + 1)).all()
    people = [
        person for row in rows[:MOST_RESULTS] if (person := shown_person(ShownColumns(*row), scan_session.pii_level))
    ]
    return Found(people, len(rows) > MOST_RESULTS)
