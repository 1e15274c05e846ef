"""How far everyone who needs a requirement has got with it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from enum import StrEnum, auto
from functools import cache
from typing import Any, NamedTuple

from sqlalchemy import or_, select

from portal.core import clock
from portal.core.db.database import batches, current_connection, db
from portal.core.db.paging import count
from portal.core.i18n.translation import _, ngettext
from portal.entitlements.criteria import persons_for
from portal.festivals import checks
from portal.festivals.checks import ToDo, Trouble
from portal.festivals.models import Festival
from portal.participants.models import Participant, ParticipantStatus
from portal.requirements import completions
from portal.requirements.locks import Asked, asked_in
from portal.requirements.models import Completion, CompletionStatus


class Progress(StrEnum):
    OUTSTANDING = auto()
    ASKED_AGAIN = auto()  # They completed a version that no longer counts.
    REJECTED = auto()
    EXPIRED = auto()
    EXPIRING = auto()  # It counts today, and will not on their last day on site.
    WAITING = auto()  # For an organiser to look at their document.
    MET = auto()


class Completed(NamedTuple):
    """A completion, as a list reads it."""

    id: int
    participant_id: int
    requirement_id: int
    version: int
    status: CompletionStatus
    completed_at: datetime | None
    recorded_by_id: int | None
    valid_until: date | None
    document_id: int | None
    reason: str | None


class Standing(NamedTuple):
    progress: Progress
    accepted: Completed | None = None  # Of those that count, the one that lasts longest. It may have expired.
    sent: Completed | None = None  # Their newest document, if it waits or was rejected.

    @property
    def is_to_chase(self) -> bool:
        return self.progress not in (Progress.MET, Progress.WAITING)

    def is_met_on(self, day: date) -> bool:
        return self.accepted is not None and day <= (self.accepted.valid_until or date.max)


Standings = dict[int, Standing]  # By the id of each who needs it.
_NOT_BEGUN = Standing(Progress.OUTSTANDING)


def standings(
    festival: Festival, requirement_id: int | None = None, participant_ids: Sequence[int] | None = None
) -> dict[int, Standings]:
    """Returns, by the id of each requirement, where those who need it stand.

    Nobody is asked who is cancelled, blocked or erased.
    """
    asked = [each for each in asked_in(festival).values() if requirement_id in (None, each.id)]
    if not asked:
        return {}
    persons = persons_for(festival, [one for each in asked for one in each.criteria], participant_ids)
    for participant_id in _not_admitted(festival, participant_ids):
        persons.pop(participant_id, None)
    completed, calendar = _completions(asked, participant_ids), festival.calendar
    today = calendar.day_of(clock.now())
    last_day = cache(lambda person: max(person.days_on_site(calendar), default=today))
    found: dict[int, Standings] = {}
    for each in asked:
        needs = cache(each.is_needed_by)
        found[each.id] = {
            id_: _standing(each, theirs, today, last_day(person))
            if (theirs := completed.get((each.id, id_)))
            else _NOT_BEGUN
            for id_, person in persons.items()
            if needs(person)
        }
    return found


def of_requirement(festival: Festival, requirement_id: int) -> Standings:
    return standings(festival, requirement_id).get(requirement_id, {})


def of_person(festival: Festival, participant_id: int) -> dict[int, Standing]:
    """Returns where someone stands with each requirement that they need, by its id."""
    found = standings(festival, participant_ids=[participant_id])
    return {id_: theirs[participant_id] for id_, theirs in found.items() if theirs}


def to_chase(festival: Festival, requirement_id: int) -> list[int]:
    return [id_ for id_, standing in of_requirement(festival, requirement_id).items() if standing.is_to_chase]


def documents_waiting(festival: Festival) -> Iterator[ToDo]:
    """Counts the documents that wait for an organiser."""
    waiting = count(completions.waiting(festival)) if asked_in(festival) else 0
    yield ToDo(
        waiting, ngettext("%(num)s document waits to be checked", "%(num)s documents wait to be checked", waiting)
    )


def locked_out(day: checks.Day) -> Iterator[Trouble]:
    """Finds who is due with a pass for a gate that a requirement will lock for them."""
    for each in asked_in(day.festival).values():
        if not each.locks_gates:
            continue
        lacking = {
            id_ for id_, standing in day.once(standings).get(each.id, {}).items() if not standing.is_met_on(day.date)
        }
        if refused := lacking and lacking & day.with_pass_for(each.zone_ids or None):
            message = ngettext(
                "%(num)s person will be refused for lack of “%(name)s”.",
                "%(num)s people will be refused for lack of “%(name)s”.",
                len(refused),
                name=each.name,
            )
            yield Trouble(
                message, sorted(refused), _("See whom to chase"), "requirements.show", {"id": each.id}, each.id
            )


def _standing(asked: Asked, completed: Sequence[Completed], today: date, last_day: date) -> Standing:
    accepted = [each for each in completed if each.status is CompletionStatus.ACCEPTED]
    counting = (each for each in accepted if each.version >= asked.counts_from_version)
    best = max(counting, key=lambda each: (each.valid_until or date.max, each.id), default=None)
    lasts_until = (best.valid_until or date.max) if best else date.min
    waiting = next((each for each in completed if each.status is CompletionStatus.WAITING), None)
    if lasts_until >= last_day:
        return Standing(Progress.MET, best, waiting)
    if waiting:
        return Standing(Progress.WAITING, best, waiting)
    if completed[-1].status is CompletionStatus.REJECTED:
        return Standing(Progress.REJECTED, best, completed[-1])
    if best:
        return Standing(Progress.EXPIRED if lasts_until < today else Progress.EXPIRING, best)
    return Standing(Progress.ASKED_AGAIN if accepted else Progress.OUTSTANDING)


def _completions(
    asked: Iterable[Asked], participant_ids: Sequence[int] | None
) -> dict[tuple[int, int], list[Completed]]:
    """Returns them oldest first, by the ids of the requirement and the person."""
    columns = Completion.table().c
    query: Any = select(*(columns[name] for name in Completed._fields)).order_by(columns.id)
    if participant_ids is None:
        queries = [query.where(columns.requirement_id.in_([each.id for each in asked]))]
    else:
        queries = [query.where(columns.participant_id.in_(batch)) for batch in batches(participant_ids)]
    found = defaultdict(list)
    for each in (Completed(*row) for query in queries for row in current_connection().execute(query)):
        found[each.requirement_id, each.participant_id].append(each)
    return found


def _not_admitted(festival: Festival, participant_ids: Sequence[int] | None) -> list[int]:
    out = select(Participant.id).where(
        or_(Participant.status != ParticipantStatus.ACTIVE, Participant.erased_at.is_not(None))
    )
    if participant_ids is None:
        return list(db.session.scalars(out.filter_by(festival_id=festival.id)))
    return [
        id_ for batch in batches(participant_ids) for id_ in db.session.scalars(out.where(Participant.id.in_(batch)))
    ]
