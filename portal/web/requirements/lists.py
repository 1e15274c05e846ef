"""Requirements in the master list, on a group's page and on a group's link."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, select

from portal.accounts.permissions import Permission
from portal.core.db.database import db
from portal.core.i18n.labels import label
from portal.core.i18n.translation import _
from portal.directory.attributes import Attribute
from portal.directory.filters import is_among
from portal.festivals.models import Festival
from portal.participants.models import Group, GroupMember, Participant
from portal.requirements import progress
from portal.requirements.chasing import Chased
from portal.requirements.locks import Asked, asked_in
from portal.requirements.models import Requirement
from portal.requirements.progress import Progress

PREFIX = "requirement"


class Outstanding(NamedTuple):
    requirement: Asked
    needed: int
    people: list[Chased]  # Those who have not met it, by name.


def to_chase(festival: Festival, requirement_id: int) -> ColumnElement[bool]:
    """Finds those who need a requirement and have something to do for it."""
    if not db.session.scalar(select(Requirement.id).filter_by(festival_id=festival.id, id=requirement_id)):
        # A deleted one is not refused, so that a view or an audience outlasts it.
        Requirement.referenced(festival.id, requirement_id, "to_chase_for")
    return is_among(progress.to_chase(festival, requirement_id))


def choices(festival: Festival) -> list[tuple[int, str]]:
    """Offers the requirements to filter by."""
    return [(each.id, _("Still needs: %(text)s", text=each.name)) for each in asked_in(festival).values()]


def attributes(festival: Festival) -> Iterator[Attribute]:
    """Offers a column for each requirement, with how far each person has got."""
    for each in asked_in(festival).values():
        read, options = partial(_read, festival, each.id), [label(one) for one in Progress]
        yield Attribute(
            f"{PREFIX}.{each.id}", each.name, read, _("Requirements"), options=options, needs=Permission.VIEW_PEOPLE
        )


def are_in_use(festival: Festival) -> bool:
    return bool(asked_in(festival))


def group_card(festival: Festival, group: Group) -> dict[str, Any] | None:
    """Shows who in a group has yet to meet a requirement."""
    if not are_in_use(festival):
        return None
    members = Participant.of(festival.id).where(
        Participant.id.in_(select(GroupMember.participant_id).filter_by(group_id=group.id))
    )
    named = members.with_only_columns(Participant.id, Participant.name).order_by(Participant.sort_name)
    found = outstanding_among(festival, db.session.execute(named).all())
    return {"outstanding": found} if found else None


def outstanding_among(festival: Festival, people: Iterable[Any]) -> list[Outstanding]:
    """Takes anything with an `id` and a `name`. Requirements that none of them needs are left out."""
    names = {each.id: each.name for each in people}
    return [
        Outstanding(
            asked_in(festival)[requirement_id],
            len(theirs),
            [
                Chased(id_, name, theirs[id_])
                for id_, name in names.items()
                if id_ in theirs and theirs[id_].progress is not Progress.MET
            ],
        )
        for requirement_id, theirs in progress.standings(festival, participant_ids=list(names)).items()
        if theirs
    ]


def _read(festival: Festival, requirement_id: int, ids: Sequence[int] | None) -> dict[int, str]:
    words = {each: label(each) for each in Progress}
    theirs = progress.standings(festival, requirement_id, ids).get(requirement_id, {})
    return {id_: words[standing.progress] for id_, standing in theirs.items()}
