"""Works out what importing a plan would do, without writing anything."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from sqlalchemy import select

from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.engine.spans import Span
from portal.festivals.models import Festival
from portal.imports.shifts.known import PlanPeople, ShiftKey, Who, known_shifts, shift_key
from portal.imports.shifts.reading import Line, PlanOptions, Reading, Refused
from portal.imports.tables.findings import Question
from portal.shifts.models import HOLDS_A_PLACE, Assignment, Shift
from portal.volunteering.models import Absence

_MOST_LISTED = 1000
_Key = int | Who  # A participant's id, or someone who is yet to be added.


class Step(NamedTuple):
    """A shift to make if it is new, and perhaps someone to put on it."""

    line: Line
    who: Who | None


@dataclass
class CheckedPlan:
    reading: Reading
    steps: list[Step] = field(default_factory=list)
    problems: list[Refused] = field(default_factory=list)
    remarks: list[Refused] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)

    def summary(self) -> dict[str, int]:
        counts = {name: self.counts[name] for name in ("shifts", "assignments", "people", "unchanged")}
        return counts | {"refused": len(self.problems)}

    def findings(self) -> dict[str, Any]:
        return {
            "problems": [each.as_json() for each in self.problems[:_MOST_LISTED]],
            "remarks": [each.as_json() for each in self.remarks[:_MOST_LISTED]],
            "skipped": self.reading.skipped[:_MOST_LISTED],
            "questions": [each.as_json() for each in self.questions if each.answer is None],
        }


@dataclass(eq=False)
class _Slot:
    title: str
    span: Span
    places: int | None
    allow_overlap: bool = False
    people: set[_Key] = field(default_factory=set)
    left: set[_Key] = field(default_factory=set)  # Those who reported absent, withdrew or were turned down.


def check(festival: Festival, reading: Reading, options: PlanOptions) -> CheckedPlan:
    people, rota = PlanPeople(festival, reading.lines, options.lookalikes), _Rota(festival, options.add_people)
    checked = CheckedPlan(reading, [], list(reading.problems), list(reading.remarks), list(reading.questions))
    for line in reading.lines:
        for step in [Step(line, who) for who in people.on(line)] or [Step(line, None)]:
            try:
                added = rota.take(step, checked.remarks)
            except Refused as problem:
                checked.problems.append(problem.with_traceback(None))
            else:
                checked.counts.update(added or ["unchanged"])
                checked.steps += [step] if added else []
    for findings in (checked.problems, checked.remarks):
        findings.sort(key=lambda each: (reading.sheets.index(each.place.sheet), each.place.row))
    if people.unsure:
        checked.questions.append(_ask_about_lookalikes(people.unsure, options.lookalikes))
    return checked


def _ask_about_lookalikes(pairs: list[tuple[str, str]], answer: str | None) -> Question:
    listed = ", ".join(f"{written} → {name}" for written, name in pairs[:20]) + ("…" if len(pairs) > 20 else "")
    text = _("Names that resemble someone on the list (%(names)s) are", names=listed)
    return Question("lookalikes", None, text, [("same", _("The people on the list"))], answer, _("Other people"))


class _Rota:
    """The festival's shifts as they would be after each row."""

    def __init__(self, festival: Festival, add_people: bool) -> None:
        self._add_people = add_people
        by_id = {
            shift.id: _Slot(shift.title, shift.span, shift.slots_total, shift.allow_overlap)
            for shift in Shift.all_of(festival.id)
        }
        self._slots: dict[ShiftKey, _Slot] = {
            key: by_id[shift.id] for key, shift in known_shifts(festival).items() if shift.id in by_id
        }
        self._worked: dict[_Key, list[_Slot]] = defaultdict(list)
        places = select(Assignment.shift_id, Assignment.participant_id, Assignment.status)
        for shift_id, participant_id, status in db.session.execute(places.filter_by(festival_id=festival.id)):
            if shift_id in by_id and status in HOLDS_A_PLACE:
                self._put(participant_id, by_id[shift_id])
            elif shift_id in by_id:
                by_id[shift_id].left.add(participant_id)
        absences = select(Absence.shift_id, Absence.participant_id).filter_by(festival_id=festival.id)
        for shift_id, participant_id in db.session.execute(absences):
            if shift_id in by_id:
                by_id[shift_id].left.add(participant_id)

    def take(self, step: Step, remarks: list[Refused]) -> list[str]:
        """Returns the kinds of thing that the step adds. A refused one adds nothing."""
        line, key = step.line, shift_key(step.line)
        added = [] if key in self._slots else ["shifts"]
        slot = self._slots.get(key) or _Slot(line.title, line.span, line.places)
        if step.who:
            added += self._assign(line, step.who, slot, remarks)
        self._slots[key] = slot
        return added

    def _assign(self, line: Line, who: Who, slot: _Slot, remarks: list[Refused]) -> list[str]:
        key = who.id or who
        if who.refusal:
            raise Refused(line.place, None, who.refusal)
        if key in slot.people:
            return []
        if key in slot.left:
            message = _(
                "%(who)s has given up %(title)s or was turned down, and stays off it.", who=who.name, title=slot.title
            )
            remarks.append(Refused(line.place, None, message))
            return []
        if who.id is None and not (self._add_people and who.worker.name):
            message = _("%(who)s is not on the list.", who=f"{who.worker.name} {who.worker.email}".strip())
            hint = _("It resembles %(name)s.", name=who.resembles) if who.resembles else ""
            raise Refused(line.place, None, f"{message} {hint}".strip())
        if slot.places is not None and len(slot.people) >= slot.places:
            raise Refused(line.place, None, _("%(title)s has no place left.", title=slot.title))
        for other in self._worked.get(key, ()):
            if other.span.overlaps(slot.span) and not (other.allow_overlap or slot.allow_overlap):
                message = _("%(who)s works %(title)s at the same time.", who=who.name, title=other.title)
                raise Refused(line.place, None, message)
        is_new = who.id is None and key not in self._worked
        if is_new and who.resembles:
            message = _("%(who)s is added as a new person, but resembles %(name)s.", who=who.name, name=who.resembles)
            remarks.append(Refused(line.place, None, message))
        self._put(key, slot)
        return ["assignments", "people"] if is_new else ["assignments"]

    def _put(self, key: _Key, slot: _Slot) -> None:
        slot.people.add(key)
        self._worked[key].append(slot)
