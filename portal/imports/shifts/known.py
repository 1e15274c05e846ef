"""The people and shifts that a plan's rows may mean."""

from collections import defaultdict

from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.engine.spans import Span
from portal.festivals.models import Festival
from portal.imports.shifts.reading import Line, Refused
from portal.participants.models import Group, Participant
from portal.shifts.models import Shift

ShiftKey = tuple[str, str, Span]
PersonKey = tuple[str, str]


def shift_key(line: Line) -> ShiftKey:
    return line.section.casefold(), line.title.casefold(), line.span


def person_key(line: Line) -> PersonKey:
    return line.name.casefold(), line.email.casefold()


def known_shifts(festival: Festival) -> dict[ShiftKey, Shift]:
    rows = db.session.execute(Shift.of(festival.id).join(Group).add_columns(Group.name_key).order_by(Shift.id.desc()))
    return {(section, shift.title.casefold(), shift.span): shift for shift, section in rows}


class KnownPeople:
    def __init__(self, festival: Festival) -> None:
        self._ids: dict[PersonKey, list[int]] = defaultdict(list)
        self._without_email: dict[str, list[int]] = defaultdict(list)
        listed = Participant.of(festival.id).with_only_columns(Participant.id, Participant.name, Participant.email)
        for participant_id, name, email in db.session.execute(listed):
            self.add(participant_id, (name.casefold(), (email or "").casefold()))

    def add(self, participant_id: int, key: PersonKey) -> None:
        name, email = key
        for each in {key, (name, ""), ("", email)}:
            self._ids[each].append(participant_id)
        if not email:
            self._without_email[name].append(participant_id)

    def find(self, line: Line) -> int | None:
        """Finds a person by name with email, or by whichever of the two there is.

        Two names on one email are two people.
        """
        key = person_key(line)
        ids = self._ids.get(key) or self._without_email.get(key[0], [])
        if len(ids) > 1:
            message = _(
                "Several people on the list could be %(who)s. Give both name and email.", who=line.name or line.email
            )
            raise Refused(line.number, None, message)
        return ids[0] if ids else None
