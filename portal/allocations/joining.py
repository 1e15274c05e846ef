"""New names that come through a link: at once, or by way of an organiser's approval."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import date
from typing import NamedTuple

from sqlalchemy import delete, insert

from portal.allocations import counting, daily_quotas, distributing, link_days, links, newcomers, receiving_groups
from portal.allocations.daily_quotas import DailyQuota
from portal.allocations.grid import Pool
from portal.allocations.link_days import LinkDays
from portal.allocations.models import Allocation, AllocationLink, Applicant, LinkAction
from portal.allocations.newcomers import NameFields, NewName
from portal.allocations.roster import Roster, find_member, roster_of
from portal.core import audit
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.i18n.times import short_day
from portal.core.i18n.translation import _, ngettext
from portal.core.problems import conflict, invalid
from portal.days import on_site
from portal.festivals import records
from portal.festivals.models import Festival
from portal.participants import block_review, blocks
from portal.participants.blocks import BlockMatch
from portal.participants.models import Group, Participant

MAX_AT_ONCE = 200  # The rules are applied to them all before the lock that gates wait for is given back.
MAX_ROSTER = 2000


class Added(NamedTuple):
    at_once: int
    waiting: int


def add(festival: Festival, link: AllocationLink, names: Sequence[NewName], allocation_ids: Collection[int]) -> Added:
    """Adds each name as a new person, who is given one from each of the allocations. It takes all or none.

    A name waits for an organiser if the link requires that, or if it resembles a blocked person.
    """
    if len(names) > MAX_AT_ONCE:
        raise invalid("names", _("Add at most %(limit)s names at a time.", limit=MAX_AT_ONCE))
    matches = blocks.screen_many(festival, [each.model_dump() for each in names])
    receiving_groups.lock_groups(festival, [link.group_id])
    group = Group.get(festival.id, link.group_id)
    choice = link_days.of_link(festival, link, group)
    names = [each.model_copy(update={"days": choice.own_days(each.days)}) for each in names]
    pools = checked_pools(link, roster_of(group), allocation_ids, choice, [each.days for each in names])
    waits = [link.requires_approval or match is not None for match in matches]
    held = [each for each, has_to in zip(names, waits, strict=True) if has_to]
    free = [each for each, has_to in zip(names, waits, strict=True) if not has_to]
    ids, what = newcomers.create(festival, group, free), ", ".join(pool.item.name for pool in pools) or None
    for pool in pools:
        distributing.give_each_newcomer(festival, pool.allocation, ids)
    links.record_many(link, LinkAction.ADDED, [(each.name, id_) for each, id_ in zip(free, ids, strict=True)], what)
    _hold(link, held, {str(pool.allocation.id): 1 for pool in pools}, what)
    return Added(len(free), len(held))


def checked_pools(
    link: AllocationLink,
    roster: Roster,
    allocation_ids: Collection[int],
    choice: LinkDays,
    own_days: Sequence[list[date] | None],
) -> list[Pool]:
    """Returns the chosen pools, once they and the roster are known to have room for people with these days."""
    wanted = len(own_days)
    pools = [pool for pool in roster.pools if pool.allocation.id in allocation_ids]
    if len(pools) != len(set(allocation_ids)):
        raise invalid("names", _("What you can hand out has changed. Check it and try again."))
    these = ngettext("That is %(num)d name.", "That is %(num)d names.", wanted)
    room = max(0, (MAX_ROSTER if link.max_people is None else link.max_people) - roster.size)
    if wanted > room:
        why = _("Your list has room for %(room)s more, so nobody was added.", room=room)
        raise conflict("roster_full", f"{these} {why}")
    for pool in pools:
        if pool.by_day:
            waiting = (_name_of(each).days for each in roster.applicants if str(pool.allocation.id) in each.wishes)
            quota = DailyQuota(pool.by_day.allowed, pool.by_day.given.copy())
            for days in waiting:
                quota.take(choice.on_site(days))
            for days in own_days:
                if lacking := quota.lacking(choice.on_site(days)):
                    why = _(
                        "%(item)s has too few left on %(day)s, so nobody was added.",
                        item=pool.item.name,
                        day=short_day(lacking),
                    )
                    raise conflict("allocation_exhausted", f"{these} {why}")
                quota.take(choice.on_site(days))
            continue
        promised = sum(applicant.wishes.get(str(pool.allocation.id), 0) for applicant in roster.applicants)
        if wanted > (left := max(0, pool.left - promised)):
            why = _("%(item)s has %(left)s left, so nobody was added.", item=pool.item.name, left=left)
            raise conflict("allocation_exhausted", f"{these} {why}")
    return pools


def hold_stand_in(link: AllocationLink, name: NameFields, former_id: int) -> None:
    """Lets a swap wait for an organiser, in place of any that waited for the same person."""
    db.session.execute(delete(Applicant).filter_by(group_id=link.group_id, replaces_id=former_id))
    _hold(link, [name], {}, None, former_id)


def block_matches(festival: Festival, applicants: Sequence[Applicant]) -> dict[int, BlockMatch]:
    """Finds the waiting names, by id, that resemble a blocked person."""
    matches = blocks.screen_many(festival, [applicant.details for applicant in applicants])
    return {applicant.id: match for applicant, match in zip(applicants, matches, strict=True) if match}


def approve(festival: Festival, applicant_ids: Collection[int], despite_blocks: bool = False) -> list[str]:
    """Returns the names of those who did not get all that was asked for them, as it has gone meanwhile."""
    chosen = Applicant.of(festival.id).where(Applicant.id.in_(applicant_ids)).order_by(Applicant.id)
    receiving_groups.lock_groups(festival, set(db.session.scalars(chosen.with_only_columns(Applicant.group_id))))
    applicants = db.session.scalars(chosen).all()
    matches, by_group = block_matches(festival, applicants), defaultdict(list)
    for applicant in applicants:
        block_review.refuse_match(matches.get(applicant.id), applicant.name, despite_blocks)
        by_group[applicant.group_id].append(applicant)
    short = [name for group_id, theirs in by_group.items() for name in _admit(festival, group_id, theirs)]
    db.session.execute(delete(Applicant).where(Applicant.id.in_([each.id for each in applicants])))
    return list(dict.fromkeys(short))


def turn_down(festival: Festival, applicant: Applicant) -> None:
    receiving_groups.lock_groups(festival, [applicant.group_id])
    records.delete(Applicant.get(festival.id, applicant.id))


def _hold(
    link: AllocationLink,
    names: Sequence[NameFields],
    wishes: dict[str, int],
    what: str | None,
    replaces_id: int | None = None,
) -> None:
    if not names:
        return
    shared = {"festival_id": link.festival_id, "group_id": link.group_id, "wishes": wishes, "replaces_id": replaces_id}
    rows = [shared | {"name": each.name, "details": each.model_dump(mode="json")} for each in names]
    table = Applicant.table()
    added = db.session.connection().execute(insert(table).returning(*table.c), rows)
    audit.added(Applicant, link.festival_id, [row._asdict() for row in added])
    links.record_many(link, LinkAction.PROPOSED, [(each.name, None) for each in names], what)


def _admit(festival: Festival, group_id: int, applicants: Sequence[Applicant]) -> list[str]:
    group, ids = Group.get(festival.id, group_id), {}
    for applicant in applicants:
        if applicant.replaces_id:
            lock(Participant, [applicant.replaces_id])
            if former := find_member(group_id, applicant.replaces_id):
                name = _name_of(applicant)
                ids[applicant.id] = newcomers.put_in_place_of(festival, group, former, name, name.days)
    new = [applicant for applicant in applicants if applicant.id not in ids]
    created = newcomers.create(festival, group, [_name_of(each) for each in new])
    ids.update(zip((each.id for each in new), created, strict=True))
    links.identify(group_id, [(each.name, ids[each.id]) for each in applicants])
    short = [each.name for each in new if each.replaces_id]
    for allocation_id in dict.fromkeys(key for each in new for key in each.wishes):
        wishing, allocation = (
            [each for each in new if allocation_id in each.wishes],
            Allocation.find(festival.id, int(allocation_id)),
        )
        served: list[int] = []
        if allocation and allocation.group_id == group_id:
            served = _as_many_as_fit(festival, allocation, [ids[each.id] for each in wishing])
            distributing.give_each_newcomer(festival, allocation, served)
        short += (each.name for each in wishing if ids[each.id] not in served)
    return short


def _as_many_as_fit(festival: Festival, allocation: Allocation, participant_ids: list[int]) -> list[int]:
    quota = daily_quotas.quotas_of(festival, [allocation]).get(allocation.id)
    if quota is None:
        return participant_ids[: counting.remaining(allocation)]
    days, served = on_site.days_of(festival, participant_ids), []
    for participant_id in participant_ids:
        if not quota.lacking(days[participant_id]):
            quota.take(days[participant_id])
            served.append(participant_id)
    return served


def _name_of(applicant: Applicant) -> NewName:
    return NewName.model_validate(applicant.details)
