"""How a feature declares what happens to its rows when people are merged, replaced, cancelled or reinstated."""

from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass

from sqlalchemy import delete, exists, select, update

from portal.core import wiring
from portal.core.db.database import Model, batches, db
from portal.core.db.locks import lock
from portal.core.i18n.translation import _
from portal.core.problems import conflict
from portal.core.wiring import Declaration
from portal.festivals.models import Festival
from portal.participants.models import Group, GroupMember, Participant


@dataclass(frozen=True)
class Merge:
    """Two entries of one person. The duplicate is deleted once every step has run."""

    festival: Festival
    survivor: Participant
    duplicate: Participant
    made_by_links: frozenset[int]  # Of the two. Whoever holds that link may have their code and their pass link.

    @property
    def ids(self) -> list[int]:
        return [self.survivor.id, self.duplicate.id]


@dataclass(frozen=True)
class Handover:
    """A place that goes to a stand-in. The former person is cancelled once every step has run."""

    festival: Festival
    former: Participant
    stand_in: Participant


@dataclass(frozen=True)
class MadeByLinks(Declaration):
    """Gives the people whom a stranger typed in, each with the name of the group whose link was used.

    It takes a festival's id, and the ids to look at, where None is all.
    """

    run: Callable[[int, Collection[int] | None], Mapping[int, str]]


@dataclass(frozen=True)
class BeforeMerge(Declaration):
    """Runs while each of the two still has their own rows."""

    run: Callable[[Merge], None]


@dataclass(frozen=True)
class OnMerge(Declaration):
    """What a merge does to the rows of some tables. Every table that refers to participants needs one."""

    models: tuple[type[Model], ...]
    run: Callable[[Merge], None]

    @property
    def key(self) -> Hashable:
        return self.models


@dataclass(frozen=True)
class OnReplace(Declaration):
    """Hands something on to a stand-in."""

    run: Callable[[Handover], None]


@dataclass(frozen=True)
class OnCancel(Declaration):
    """Ends or frees what these people had. They are marked as cancelled already."""

    run: Callable[[Festival, Sequence[int]], None]


@dataclass(frozen=True)
class OnReinstate(Declaration):
    """Gives back what cancelling took from these people. They are no longer marked as cancelled."""

    run: Callable[[Festival, Sequence[int]], None]


def made_by_links(festival_id: int, participant_ids: Collection[int] | None = None) -> dict[int, str]:
    found = (each.run(festival_id, participant_ids) for each in wiring.declared(MadeByLinks))
    return {participant_id: group for groups in found for participant_id, group in groups.items()}


def moved(model: type[Model], column: str = "participant_id", one_for_each: Sequence[str] | None = None) -> OnMerge:
    """Declares that the duplicate's rows go to the survivor. See `move_rows`."""

    def move(merge: Merge) -> None:
        move_rows(merge, model, column, one_for_each)

    unless = "" if one_for_each is None else ", except where the survivor has such a row already"
    move.__doc__ = f"Gives the duplicate's rows to the survivor{unless}."  # For docs/wiring.md.
    return OnMerge((model,), move)


def move_rows(
    merge: Merge, model: type[Model], column: str = "participant_id", one_for_each: Sequence[str] | None = None
) -> None:
    """Gives the duplicate's rows to the survivor.

    `one_for_each` names the other columns of a unique key that holds `column`. Where both have a row with the same
    values in them, the duplicate's is removed.
    """
    table = model.table()
    theirs = table.c[column] == merge.duplicate.id
    db.session.flush()
    if one_for_each is not None:
        own = table.alias()
        same = exists().where(own.c[column] == merge.survivor.id, *(own.c[key] == table.c[key] for key in one_for_each))
        db.session.execute(delete(table).where(theirs, same))
    if table.c[column].primary_key:  # The audit log would take a changed key for a deleted row.
        db.session.connection().execute(update(table).where(theirs).values({column: merge.survivor.id}))
    else:
        db.session.execute(update(model).where(theirs).values({column: merge.survivor.id}))


def dropped(model: type[Model], column: str = "participant_id") -> OnMerge:
    """Declares that the duplicate's rows are removed."""

    def drop(merge: Merge) -> None:
        """Removes the duplicate's rows."""
        db.session.execute(delete(model).where(model.table().c[column] == merge.duplicate.id))

    return OnMerge((model,), drop)


def kept(model: type[Model]) -> OnMerge:
    """Declares that the rows stay as they are. Whoever reads them by person uses `merged.ids_with`."""

    def keep(merge: Merge) -> None:
        """Leaves the rows as they are, as a record of what took place."""

    return OnMerge((model,), keep)


def lock_people(festival: Festival, participant_ids: Collection[int]) -> None:
    """Locks people and their groups, in the order that every other change keeps."""
    lock(Festival, [festival.id], shared=True)
    groups = select(GroupMember.group_id).distinct()
    theirs = (groups.where(GroupMember.participant_id.in_(batch)) for batch in batches(participant_ids))
    lock(Group, {group_id for query in theirs for group_id in db.session.scalars(query)})
    lock(Participant, participant_ids)


def get_locked(festival: Festival, participant_id: int) -> Participant:
    """Locks a person and their groups, and gets them as they are now."""
    lock_people(festival, [participant_id])
    person = Participant.get(festival.id, participant_id)
    db.session.refresh(person)
    return person


def refuse_if_erased(person: Participant) -> None:
    """Refuses to put anything on someone who has been erased. Lock them first."""
    if db.session.scalar(select(Participant.erased_at).filter_by(id=person.id)):
        raise conflict("participant_erased", _("This person has been erased. Add them as a new person."))
