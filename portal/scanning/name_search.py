"""Search by name for gate staff: enough to find someone who is standing there, too little to browse the list."""

from typing import NamedTuple

from sqlalchemy import Select, select

from portal.core.db.database import db
from portal.core.fields import MAX_NAME, tidy_line
from portal.core.problems import forbidden
from portal.core.security.rate_limits import count_attempt
from portal.participants.models import Participant
from portal.participants.search_index import ids_one_slip_away, people_with
from portal.participants.spellings import words_sought
from portal.scanning.answers import SHOWN_COLUMNS, ScannedPerson, ShownColumns, shown_person
from portal.scanning.scan_sessions import ScanSession

FEWEST_LETTERS = 3
MOST_RESULTS = 5
_SEARCHES_A_MINUTE = 120


class Found(NamedTuple):
    people: list[ScannedPerson]
    has_more: bool
    near: list[ScannedPerson]  # One slip away, to offer after the others.


def search(scan_session: ScanSession, text: str) -> Found | None:
    """Finds people by name, or returns None if the text is too short."""
    if not scan_session.may_search:
        raise forbidden()
    text, festival_id = tidy_line(text[:MAX_NAME]), scan_session.festival.id
    if sum(len(word[0]) for word in words_sought(text)) < FEWEST_LETTERS:
        return None
    count_attempt({f"name-search:{festival_id}:{scan_session.operator}": _SEARCHES_A_MINUTE})
    # The name alone: a match on an email address would give that address away, letter by letter.
    exact = _shown(scan_session, _listed(people_with(festival_id, text, by_name_only=True)), MOST_RESULTS + 1)
    near = []
    if len(exact) < MOST_RESULTS and (ids := ids_one_slip_away(festival_id, text, _listed, by_name_only=True)):
        near = _shown(scan_session, select(Participant).where(Participant.id.in_(ids)), MOST_RESULTS - len(exact))
    return Found(exact[:MOST_RESULTS], len(exact) > MOST_RESULTS, near)


def _listed(people: Select[Participant]) -> Select[Participant]:
    return people.where(Participant.deleted_at.is_(None))


def _shown(scan_session: ScanSession, people: Select[Participant], most: int) -> list[ScannedPerson]:
    query = people.with_only_columns(*SHOWN_COLUMNS).order_by(Participant.sort_name, Participant.id).limit(most)
    shown = (shown_person(ShownColumns(*row), scan_session.pii_level) for row in db.session.execute(query))
    return [person for person in shown if person]
