"""New names that come through a link: at once, or by way of an organiser's approval."""

from collections.abc import Collection, Sequence
from itertools import zip_longest

from portal.allocations import counting, distributing, links, receiving_groups
from portal.allocations.grid import Pool
from portal.allocations.models import Allocation, AllocationLink, Applicant, LinkAction, Newcomer
from portal.allocations.roster import Roster, roster_of
from portal.core.db.database import db
from portal.core.fields import Fields, Line, Name, OptionalEmail
from portal.core.i18n.translation import _, ngettext
from portal.core.problems import conflict, invalid
from portal.festivals import records
from portal.festivals.models import Festival
from portal.participants import members, participants
from portal.participants.fields import ParticipantFields
from portal.participants.models import Group

MAX_AT_ONCE = 200  # Each is written under the lock that gates wait for.
MAX_ROSTER = 2000


class NameFields(Fields):
    """All that a link may say about someone. A list's types, groups and codes are left out on purpose."""

    name: Name
    email: OptionalEmail = None
    phone: Line = None
    role: Line = None


def add(festival: Festival, link: AllocationLink, names: Sequence[NameFields], allocation_ids: Collection[int]) -> None:
    """Adds each name as a new person, who is given one from each of the allocations. It adds all or none."""
    if len(names) > MAX_AT_ONCE:
        raise invalid("names", _("Add at most %(limit)s names at a time.", limit=MAX_AT_ONCE))
    receiving_groups.lock_groups(festival, [link.group_id])
    group = Group.get(festival.id, link.group_id)
    roster = roster_of(group)
    pools = [pool for pool in roster.pools if pool.allocation.id in allocation_ids]
    if len(pools) != len(set(allocation_ids)):
        raise invalid("names", _("What you can hand out has changed. Check it and try again."))
    _refuse_too_many(link, roster, pools, len(names))
    ids: list[int] = []
    if link.requires_approval:
        wishes = {str(pool.allocation.id): 1 for pool in pools}
        for each in names:
            values = {"group_id": group.id, "name": each.name, "details": each.model_dump(), "wishes": wishes}
            records.write(Applicant, festival, None, values)
    else:
        ids = _create(festival, group, names)
        for participant_id in ids:
            for pool in pools:
                distributing.give(festival, pool.allocation, participant_id, 1)
    action = LinkAction.PROPOSED if link.requires_approval else LinkAction.ADDED
    for each, added_id in zip_longest(names, ids):
        links.record(link, action, each.name, ", ".join(pool.item.name for pool in pools) or None, added_id)


def approve(festival: Festival, applicant_ids: Collection[int]) -> list[str]:
    """Returns the names of those who did not get all that was asked for them, as it has gone meanwhile."""
    chosen = Applicant.of(festival.id).where(Applicant.id.in_(applicant_ids)).order_by(Applicant.id)
    receiving_groups.lock_groups(festival, set(db.session.scalars(chosen.with_only_columns(Applicant.group_id))))
    short = []
    for applicant in db.session.scalars(chosen).all():
        group = Group.get(festival.id, applicant.group_id)
        [participant_id] = _create(festival, group, [NameFields.model_validate(applicant.details)])
        links.identify(applicant, participant_id)
        for allocation_id, units in applicant.wishes.items():
            allocation = Allocation.find(festival.id, int(allocation_id))
            if allocation and allocation.group_id == group.id and counting.remaining(allocation) >= units:
                distributing.give(festival, allocation, participant_id, units)
            else:
                short.append(applicant.name)
        records.delete(applicant)
    return list(dict.fromkeys(short))


def turn_down(festival: Festival, applicant: Applicant) -> None:
    receiving_groups.lock_groups(festival, [applicant.group_id])
    records.delete(Applicant.get(festival.id, applicant.id))


def _create(festival: Festival, group: Group, names: Sequence[NameFields]) -> list[int]:
    shared = {"participant_type": receiving_groups.joins_as(group), "affiliation": group.name}
    ids = participants.add_many(
        festival, [ParticipantFields.model_validate(each.model_dump() | shared).columns() for each in names]
    )
    members.add(festival.id, [(participant_id, group.id) for participant_id in ids])
    db.session.add_all(Newcomer(participant_id=participant_id, group_id=group.id) for participant_id in ids)
    return ids


def _refuse_too_many(link: AllocationLink, roster: Roster, pools: Sequence[Pool], wanted: int) -> None:
    these = ngettext("That is %(num)d name.", "That is %(num)d names.", wanted)
    room = max(0, (MAX_ROSTER if link.max_people is None else link.max_people) - roster.size)
    if wanted > room:
        why = _("Your list has room for %(room)s more, so nobody was added.", room=room)
        raise conflict("roster_full", f"{these} {why}")
    for pool in pools:
        promised = sum(applicant.wishes.get(str(pool.allocation.id), 0) for applicant in roster.applicants)
        if wanted > (left := max(0, pool.left - promised)):
            why = _("%(item)s has %(left)s left, so nobody was added.", item=pool.item.name, left=left)
            raise conflict("allocation_exhausted", f"{these} {why}")
