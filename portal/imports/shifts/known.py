"""The people and shifts that a plan's rows may mean."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.engine.identity.contacts import compare_contacts
from portal.engine.identity.matching import Question, Verdict, match_all
from portal.engine.identity.people import Person
from portal.engine.spans import Span
from portal.festivals.models import Festival
from portal.imports.people.known import KnownPeople
from portal.imports.shifts.reading import Line, Worker
from portal.participants import duplicates
from portal.participants.models import Group
from portal.shifts.models import Shift

ShiftKey = tuple[str, str, Span]


def shift_key(line: Line) -> ShiftKey:
    return line.section.casefold(), line.title.casefold(), line.span


def known_shifts(festival: Festival) -> dict[ShiftKey, Shift]:
    rows = db.session.execute(Shift.of(festival.id).join(Group).add_columns(Group.name_key).order_by(Shift.id.desc()))
    return {(section, shift.title.casefold(), shift.span): shift for shift, section in rows}


@dataclass(eq=False)
class Who:
    """One person, however many rows and spellings name them."""

    worker: Worker
    id: int | None = None  # None until someone who is not listed has been added.
    refusal: str | None = None
    resembles: str | None = None  # The name of someone listed who could be meant.

    @property
    def name(self) -> str:
        return self.worker.name or self.worker.email


class PlanPeople:
    """Asks the matcher who each name of a plan is.

    A shift's section is not its people's affiliation, as anyone can help out anywhere. It only tells namesakes apart.
    """

    def __init__(self, festival: Festival, lines: Sequence[Line], lookalikes: str | None) -> None:
        written = {each for line in lines for each in (*line.workers, line.as_written) if each}
        self._known = KnownPeople(festival, [_person(each) for each in written])
        self._by_key: dict[str | None, set[int]] = defaultdict(set)  # By name and by email.
        for person in self._known.listed:
            for key in (person.key, person.email_key) if not person.gone else ():
                self._by_key[key].add(person.ref)
        self._namesakes: dict[str, list[Person]] = defaultdict(list)
        self._listed: dict[int, Who] = {}
        workers = list(dict.fromkeys(each for line in lines for each in self._workers_of(line)))
        named = [each for each in workers if each.name]
        self._lookalikes_are_listed = lookalikes == "same"
        self.unsure: list[tuple[str, str]] = []  # A name in the plan, and the listed one that it resembles.
        self._found = self._match(named) | {each: self._by_email(each) for each in workers if not each.name}
        # Where a plan has only names, a slip is all that tells a listed person from a new one.
        strangers = [who for who in self._found.values() if not (who.id or who.refusal or who.worker.email)]
        near = duplicates.near_names(festival, {who.name for who in strangers})
        for who in strangers:
            who.resembles = who.resembles or near.get(who.name)

    def on(self, line: Line) -> list[Who]:
        return [self._in_section(self._found[each], line.section) for each in self._workers_of(line)]

    def _workers_of(self, line: Line) -> Sequence[Worker]:
        is_one = line.as_written and self._by_key.get(_person(line.as_written).key)
        return [line.as_written] if line.as_written and is_one else line.workers

    def _match(self, workers: list[Worker]) -> dict[Worker, Who]:
        people = [_person(each) for each in workers]
        # Someone who came through a link can work a shift too, unless the festival itself listed that name.
        own = {each.key for each in self._known.listed if not each.by_stranger and not each.gone}
        listed = [replace(each, by_stranger=each.by_stranger and each.key in own) for each in self._known.listed]
        for each in listed:
            if not each.gone and not each.by_stranger:
                self._namesakes[each.key].append(each)
        found, new = {}, dict[int, Who]()
        for worker, person, verdict in zip(workers, people, match_all(people, listed), strict=True):
            if self._could_be_several(person):
                found[worker] = _one_of_several(worker)
            elif verdict.same_as is not None:
                found[worker] = self._listed_as(verdict.same_as, worker)
            elif verdict.question is Question.LOOKALIKE:
                found[worker] = self._lookalike(worker, person, verdict, people)
                new.setdefault(verdict.new_with or 0, found[worker])
            else:
                who = found[worker] = new.setdefault(verdict.new_with or 0, Who(worker))
                who.worker = Worker(*(first or later for first, later in zip(who.worker, worker, strict=True)))
        return found

    def _could_be_several(self, person: Person) -> bool:
        """In a list, two rows can stand for two namesakes, in either order. A shift has to go to the right one."""
        namesakes = self._namesakes.get(person.key, ())
        agreeing = {each.ref for each in namesakes if compare_contacts(person.contacts, each.contacts)[0]}
        possible = {each.ref for each in namesakes if not compare_contacts(person.contacts, each.contacts)[1]}
        return len(agreeing or possible) > 1

    def _lookalike(self, worker: Worker, person: Person, verdict: Verdict, people: list[Person]) -> Who:
        if verdict.other is None:  # Like another row's new person.
            is_a_namesake = verdict.other_row is not None and people[verdict.other_row].key == person.key
            return _one_of_several(worker) if is_a_namesake and not person.contacts else Who(worker)
        resembles = self._known.by_id[verdict.other].name
        self.unsure.append((worker.name, resembles))
        return (
            self._listed_as(verdict.other, worker) if self._lookalikes_are_listed else Who(worker, resembles=resembles)
        )

    def _by_email(self, worker: Worker) -> Who:
        ids = self._by_key.get(_person(worker).email_key, set())
        if len(ids) > 1:
            return _one_of_several(worker)
        return self._listed_as(min(ids), worker) if ids else Who(worker)

    def _in_section(self, who: Who, section: str) -> Who:
        """Of namesakes, a plan means the only one who is in the shift's section."""
        if who.id or not who.refusal or not who.worker.name or who.worker.email:
            return who
        namesakes = (self._known.by_id[ref] for ref in self._by_key.get(_person(who.worker).key, ()))
        inside = [each.id for each in namesakes if any(name == section.casefold() for _kind, name in each.groups)]
        return self._listed_as(inside[0], who.worker) if len(inside) == 1 else who

    def _listed_as(self, participant_id: int, worker: Worker) -> Who:
        stored, refusal = self._known.by_id[participant_id].stored, None
        if stored.deleted:
            refusal = _("%(who)s has been deleted from the list.", who=worker.name)
        elif stored.cancelled:
            refusal = _("%(who)s is cancelled, and is not put on a shift.", who=stored.name)
        return self._listed.setdefault(participant_id, Who(Worker(stored.name), participant_id, refusal))


def _person(worker: Worker) -> Person:
    return Person(worker.name, worker.email or None, worker.phone or None)


def _one_of_several(worker: Worker) -> Who:
    message = _(
        "Several people on the list could be %(who)s. Give both name and email.", who=worker.name or worker.email
    )
    return Who(worker, refusal=message)
