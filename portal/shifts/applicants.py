"""Where application forms meet volunteering. Neither of the two can import the other."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from portal.core import wiring
from portal.core.wiring import Declaration, Signal
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.shifts.models import Shift

withdrew: Signal[[Festival, Participant, Sequence[Shift]]] = Signal(
    "Someone who had these shifts has withdrawn their application"
)


@dataclass(frozen=True)
class VolunteerGroups(Declaration):
    """Gives the groups of a festival's forms whose applicants are volunteers. It takes the festival's id."""

    run: Callable[[int], Collection[int]]


@dataclass(frozen=True)
class WorkOnRecord(Declaration):
    """Tells whether a participant has turned up for work, so that withdrawing must leave them on the list."""

    run: Callable[[Participant], bool]


def volunteer_group_ids(festival_id: int) -> set[int]:
    return {group_id for each in wiring.declared(VolunteerGroups) for group_id in each.run(festival_id)}


def has_worked(person: Participant) -> bool:
    return any(each.run(person) for each in wiring.declared(WorkOnRecord))
