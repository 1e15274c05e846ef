"""How far everyone who needs a requirement has got with it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from enum import StrEnum, auto
from typing import NamedTuple

from sqlalchemy import or_, select

from portal.core import clock
from portal.core.db.database import batches, current_connection, db
from portal.core.db.paging import count
from portal.core.i18n.translation import _, ngettext
from portal.days import on_site
from portal.festivals import checks
from portal.festivals.checks import ToDo, Trouble
from portal.festivals.models import Festival
from portal.participants.models import Participant, ParticipantStatus
from portal.requirements import completions, everyone
from portal.requirements.everyone import Ids
from portal.requirements.locks import Asked, asked_in
from portal.requirements.models import Completion, CompletionStatus, Requirement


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
        return day <= (self.accepted.valid_until or date.max) if self.accepted else self.progress is Progress.MET


Standings = dict[int, Standing]  # By the id of each who needs it.
_NOT_BEGUN, _SETTLED = Standing(Progress.OUTSTANDING), Standing(Progress.MET)


def standings(
    festival: Festival, requirement_id: int | None = None, participant_ids: Ids = None, with_records: bool = False
) -> dict[int, Standings]:
    """Returns, by the id of each requirement, where those who need it stand.

    Nobody is asked who is cancelled, blocked or erased. The record of a completion that lasts the whole festival is
    read only `with_records`.
    """
    asked = [each for each in asked_in(festival).values() if requirement_id in (None, each.id)]
    if not asked:
        return {}
    needing, left_out = everyone.needing(festival, asked, participant_ids), _not_admitted(festival, participant_ids)
    today, found = festival.calendar.day_of(clock.now()), {}
    for each in asked:
        people, settled = needing[each.id].difference(left_out), set[int]()
        if not with_records:
            last_days = everyone.met_until(each, participant_ids)
            settled = {id_ for id_, last_day in last_days.items() if last_day >= festival.end_date} & people
        theirs = found[each.id] = dict.fromkeys(people, _NOT_BEGUN) | dict.fromkeys(settled, _SETTLED)
        completed = _completions(each, people - settled, participant_ids, with_records)
        expiring = [
            id_
            for id_, rows in completed.items()
            if any((one.valid_until or date.max) < festival.end_date for one in rows)
        ]
        days = on_site.days_of(festival, expiring) if expiring else {}
        for id_, rows in completed.items():
            theirs[id_] = _standing(each, rows, today, max(days.get(id_, ()), default=festival.end_date))
    return found


def of_requirement(festival: Festival, requirement_id: int) -> Standings:
    return standings(festival, requirement_id).get(requirement_id, {})


def of_person(festival: Festival, participant_id: int) -> dict[int, Standing]:
    """Returns where someone stands with each requirement that they need, by its id."""
    found = standings(festival, participant_ids=[participant_id], with_records=True)
    return {id_: theirs[participant_id] for id_, theirs in found.items() if theirs}


def to_chase(festival: Festival, requirement_id: int) -> list[int]:
    return [id_ for id_, standing in of_requirement(festival, requirement_id).items() if standing.is_to_chase]


def still_to_do(festival: Festival, participant_ids: Sequence[int]) -> dict[int, list[tuple[Requirement, Standing]]]:
    """Returns, for each of these people who has any, the requirements that they have something to do for."""
    found = defaultdict(list)
    for requirement_id, theirs in standings(festival, participant_ids=participant_ids).items():
        requirement = db.session.get(Requirement, requirement_id)
        for id_, standing in theirs.items():
            if requirement and standing.is_to_chase:
                found[id_].append((requirement, standing))
    return dict(found)


def asked_on_pass_pages(festival: Festival, participant_ids: Sequence[int]) -> dict[int, list[str]]:
    """Names the requirements that these people have yet to complete by themselves."""
    return {
        id_: [requirement.name for requirement, _standing in theirs if requirement.is_self_service]
        for id_, theirs in still_to_do(festival, participant_ids).items()
    }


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
    asked: Asked, people: set[int], participant_ids: Ids, with_records: bool
) -> dict[int, list[Completed]]:
    """Returns these people's, oldest first. Unless all are wanted, it first asks who has any."""
    if participant_ids is None and not with_records:
        begun = everyone.in_sets(
            select(Completion.requirement_id).filter_by(requirement_id=asked.id), Completion.participant_id, None
        )
        people = people.intersection(next(begun, ((), []))[1])
    columns = Completion.table().c
    query = select(*(columns[name] for name in Completed._fields)).order_by(columns.id)
    found = defaultdict(list)
    for batch in batches(people):
        for row in current_connection().execute(query.where(columns.participant_id.in_(batch))):
            if row.requirement_id == asked.id:
                found[row.participant_id].append(Completed(*row))
    return found


def _not_admitted(festival: Festival, participant_ids: Ids) -> list[int]:
    out = select(Participant.id).where(
        or_(Participant.status != ParticipantStatus.ACTIVE, Participant.erased_at.is_not(None))
    )
    if participant_ids is None:
        return list(db.session.scalars(out.filter_by(festival_id=festival.id)))
    return [
        id_ for batch in batches(participant_ids) for id_ in db.session.scalars(out.where(Participant.id.in_(batch)))
    ]
