"""Joining two entries of one person."""

from collections.abc import Collection
from typing import Any

from pydantic import Field
from sqlalchemy import update

from portal.core import audit, wiring
from portal.core.db import work
from portal.core.db.database import db
from portal.core.events import Event, emit
from portal.core.fields import Fields, Id, Note
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.festivals.models import Festival
from portal.participants import cancelling, extra_values, former_names, lifecycle, participants
from portal.participants.fields import MAX_FIELDS, joined_notes
from portal.participants.lifecycle import BeforeMerge, Merge, OnMerge
from portal.participants.models import Participant

# What can be chosen from either side. An extra field is chosen as `EXTRA` and its title.
DETAILS = ("name", "photo", "email", "phone", "date_of_birth", "participant_type", "affiliation", "role", "external_id")
EXTRA = "fields."


class MergeFields(Fields):
    duplicate_id: Id
    take: list[Note] | None = Field(
        None,
        max_length=2 * MAX_FIELDS,
        description=f"What to take from the duplicate: {', '.join(f'`{name}`' for name in DETAILS)} or `fields.TITLE`. "
        "Unless given, it is what the survivor lacks, and nothing from someone whom a link added.",
    )


def merge(
    festival: Festival, survivor_id: int, duplicate_id: int, take: Collection[str | None] | None = None
) -> Participant:
    """Joins a duplicate into the survivor, and deletes it.

    The survivor keeps their own details but for those in `take`, and gets the notes of both. They are blocked if either
    was, and cancelled only if both were.
    """
    both = _lock_both(festival, survivor_id, duplicate_id)
    survivor, duplicate = both.survivor, both.duplicate
    taken = usual_choice(both) if take is None else _checked(both, take)
    steps: list[BeforeMerge | OnMerge] = [*wiring.declared(BeforeMerge), *wiring.declared(OnMerge)]
    if survivor.cancelled and not duplicate.cancelled:  # Their old codes stay ended: one may be a refunded ticket.
        survivor.cancelled_at, survivor.cancel_reason, survivor.cancelled_by_list = None, None, False
        emit(festival.id, Event.PARTICIPANT_REINSTATED, [survivor.id])
    for step in steps:
        step.run(both)
    _take_photo(both, taken)
    with audit.paused():  # The log shows one merge, and no deletion.
        earlier = update(Participant).filter_by(merged_into_id=duplicate.id)
        db.session.execute(earlier.values(merged_into_id=survivor.id))
        duplicate.merged_into_id = survivor.id
        participants.delete(duplicate)
    _take_details(both, taken)
    if survivor.cancelled:
        cancelling.end_what_they_have(festival, [survivor.id])
    work.mark_stale(festival.id, [survivor.id])
    audit.record_about(festival.id, survivor.id, "merged", {"duplicate_id": duplicate.id})
    emit(festival.id, Event.PARTICIPANT_MERGED, [(survivor.id, duplicate.id)])
    return survivor


def pair_of(festival: Festival, survivor_id: int, duplicate_id: int) -> Merge:
    """Gets two people who can be merged, or refuses."""
    survivor = Participant.get(festival.id, survivor_id)
    if survivor_id == duplicate_id:
        raise invalid("duplicate_id", _("Choose two different people."))
    duplicate = Participant.referenced(festival.id, duplicate_id, "duplicate_id")
    for person in (survivor, duplicate):
        db.session.refresh(person)
        lifecycle.refuse_if_erased(person)
    made_by_links = lifecycle.made_by_links(festival.id, [survivor_id, duplicate_id])
    return Merge(festival, survivor, duplicate, frozenset(made_by_links))


def choosable(person: Participant) -> dict[str, Any]:
    """Returns the person's details by the names under which they are chosen."""
    extras = {EXTRA + title: value for title, value in person.fields.items()}
    return {name: getattr(person, name) for name in DETAILS} | extras


def usual_choice(both: Merge) -> set[str]:
    """Returns what the survivor lacks. What a stranger typed is never taken unasked: a pass is mailed to an address."""
    if both.duplicate.id in both.made_by_links:
        return set()
    own = choosable(both.survivor)
    return {name for name, value in choosable(both.duplicate).items() if value is not None and own.get(name) is None}


def _lock_both(festival: Festival, survivor_id: int, duplicate_id: int) -> Merge:
    lifecycle.lock_people(festival, [survivor_id, duplicate_id])
    return pair_of(festival, survivor_id, duplicate_id)


def _checked(both: Merge, take: Collection[str | None]) -> set[str]:
    known = choosable(both.survivor) | choosable(both.duplicate)
    for name in take:
        if name not in known:
            raise invalid("take", _("Neither of the two has a detail called %(name)s.", name=name or "''"))
    return set(filter(None, take))


def _take_photo(both: Merge, taken: set[str]) -> None:
    """The one that is not chosen goes with the duplicate's deletion."""
    if "photo" in taken:
        chosen = both.duplicate.photo
        with audit.paused():
            both.duplicate.photo = both.survivor.photo
        both.survivor.photo = chosen


def _take_details(both: Merge, taken: set[str]) -> None:
    """Swaps what is taken, so that an old list, a block or an erasure still finds the person by what they had."""
    survivor, duplicate = both.survivor, both.duplicate
    own, theirs = choosable(survivor), choosable(duplicate)
    swapped = taken.intersection(DETAILS) - {"name", "photo"}
    with audit.paused():
        for name in swapped:
            setattr(duplicate, name, own[name] or theirs[name])
    for name in swapped:
        setattr(survivor, name, theirs[name])
    is_same_name = survivor.name == duplicate.name
    if "name" in taken and not is_same_name:
        former_names.remember(both.festival.id, [(survivor.id, survivor.name)])
    if "name" in taken or (is_same_name and not survivor.first_name and not survivor.last_name):
        survivor.name, survivor.first_name, survivor.last_name = (
            duplicate.name,
            duplicate.first_name,
            duplicate.last_name,
        )
    chosen = own | {name: theirs.get(name) for name in taken}
    extras = [(name.removeprefix(EXTRA), chosen.get(name)) for name in own | theirs if name.startswith(EXTRA)]
    fields = {title: value for title, value in extras if value is not None}
    if len(fields) > MAX_FIELDS:
        raise invalid("take", _("Together they would have more than %(limit)s extra fields.", limit=MAX_FIELDS))
    survivor.fields, survivor.notes = fields, joined_notes([survivor.notes, duplicate.notes])
    columns = {column.key: getattr(survivor, column.key) for column in Participant.table().c}
    for name, value in extra_values.searched_by(both.festival, columns).items():
        setattr(survivor, name, value)
    db.session.flush()
