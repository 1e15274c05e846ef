"""Works out what importing a plan would do, without writing anything."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from itertools import count

from sqlalchemy import select

from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.engine.spans import Span
from portal.festivals.models import Festival
from portal.imports.shifts.known import KnownPeople, ShiftKey, known_shifts, person_key, shift_key
from portal.imports.shifts.reading import Line, Reading, Refused
from portal.shifts.models import HOLDS_A_PLACE, Assignment, Shift


@dataclass
class CheckedPlan:
    lines: list[Line] = field(default_factory=list)  # Those with something to write.
    problems: list[Refused] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)

    def summary(self) -> dict[str, int]:
        counts = {name: self.counts[name] for name in ("shifts", "assignments", "people", "unchanged")}
        return counts | {"refused": len(self.problems)}


@dataclass(eq=False)
class _Slot:
    title: str
    span: Span
    places: int | None
    allow_overlap: bool = False
    people: set[int] = field(default_factory=set)


def check(festival: Festival, reading: Reading, add_people: bool) -> CheckedPlan:
    rota, checked = _Rota(festival, add_people), CheckedPlan(problems=list(reading.problems))
    for line in reading.lines:
        try:
            added = rota.take(line)
        except Refused as problem:
            checked.problems.append(problem.with_traceback(None))
        else:
            checked.counts.update(added or ["unchanged"])
            checked.lines += [line] if added else []
    checked.problems.sort(key=lambda problem: problem.rows)
    return checked


class _Rota:
    """The festival's shifts as they would be after each row."""

    def __init__(self, festival: Festival, add_people: bool) -> None:
        self._people, self._add_people, self._unsaved_ids = KnownPeople(festival), add_people, count(-1, -1)
        by_id = {
            shift.id: _Slot(shift.title, shift.span, shift.slots_total, shift.allow_overlap)
            for shift in Shift.all_of(festival.id)
        }
        self._slots: dict[ShiftKey, _Slot] = {
            key: by_id[shift.id] for key, shift in known_shifts(festival).items() if shift.id in by_id
        }
        self._worked: dict[int, list[_Slot]] = defaultdict(list)
        holding = (Assignment.festival_id == festival.id, Assignment.status.in_(HOLDS_A_PLACE))
        for shift_id, participant_id in db.session.execute(
            select(Assignment.shift_id, Assignment.participant_id).where(*holding)
        ):
            if shift_id in by_id:
                self._put(participant_id, by_id[shift_id])

    def take(self, line: Line) -> list[str]:
        """The kinds of thing that the row adds. A refused row adds nothing."""
        key = shift_key(line)
        added = [] if key in self._slots else ["shifts"]
        slot = self._slots.get(key) or _Slot(line.title, line.span, line.places)
        if line.name or line.email:
            added += self._assign(line, slot)
        self._slots[key] = slot
        return added

    def _assign(self, line: Line, slot: _Slot) -> list[str]:
        known, who = self._people.find(line), line.name or line.email
        if known in slot.people:
            return []
        if known is None and not (self._add_people and line.name):
            raise Refused(
                line.number, None, _("%(who)s is not on the list.", who=" ".join(filter(None, (line.name, line.email))))
            )
        if slot.places is not None and len(slot.people) >= slot.places:
            raise Refused(line.number, None, _("%(title)s has no place left.", title=slot.title))
        for other in self._worked.get(known or 0, ()):
            if other.span.overlaps(slot.span) and not (other.allow_overlap or slot.allow_overlap):
                raise Refused(
                    line.number, None, _("%(who)s works %(title)s at the same time.", who=who, title=other.title)
                )
        participant_id = known or next(self._unsaved_ids)
        if known is None:
            self._people.add(participant_id, person_key(line))
        self._put(participant_id, slot)
        return ["assignments"] if known else ["assignments", "people"]

    def _put(self, participant_id: int, slot: _Slot) -> None:
        slot.people.add(participant_id)
        self._worked[participant_id].append(slot)
