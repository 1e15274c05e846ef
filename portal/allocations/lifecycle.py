"""What becomes of gifts, and of a link's say over people, when they are merged, replaced or cancelled."""

from collections.abc import Collection, Sequence

from sqlalchemy import delete, select

from portal.allocations import contacts, counting, distributing
from portal.allocations.models import Allocation, AllocationGift, Applicant, Contact, LinkAction, LinkChange, Newcomer
from portal.core.db.database import db
from portal.core.wiring import Listener
from portal.entitlements import giving
from portal.entitlements.items import counting_changed
from portal.entitlements.lifecycle import gift_handed_on, rebook
from portal.entitlements.models import Entitlement, Transaction
from portal.festivals.models import Festival
from portal.festivals.records import OnDelete
from portal.participants.lifecycle import BeforeMerge, MadeByLinks, Merge, OnCancel, OnMerge, kept, moved
from portal.participants.models import Group, Participant


def people_made_by_links(festival_id: int, participant_ids: Collection[int] | None) -> dict[int, str]:
    """Gives those whom a link added, also if they have left its group since, until they are merged."""
    made: dict[int, str] = {}
    added = select(LinkChange.participant_id, Group.name).join(Group).where(LinkChange.deed == LinkAction.ADDED)
    survivors = select(Participant.merged_into_id).where(Participant.merged_into_id > 0)
    added = added.where(LinkChange.participant_id.not_in(survivors))
    for query in (added, select(Newcomer.participant_id, Group.name).join(Group)):
        who = query.selected_columns[0]
        wanted = who.is_not(None) if participant_ids is None else who.in_(participant_ids)
        rows = db.session.execute(query.where(Group.festival_id == festival_id, wanted))
        made |= {participant_id: group for participant_id, group in rows if participant_id}
    return made


def join_gifts(merge: Merge) -> None:
    """Makes one gift of two from the same allocation. The same pass twice uses one, and the other goes back."""
    own = dict(distributing.standing_gifts(Entitlement.participant_id == merge.survivor.id))
    for allocation_id, theirs in distributing.standing_gifts(Entitlement.participant_id == merge.duplicate.id):
        if same := own.get(allocation_id):
            rebook(merge, {theirs.id: same.id}, Transaction.entitlement_id == theirs.id)
            giving.revoke(theirs)
            if same.quantity and theirs.quantity:
                same.quantity += theirs.quantity
    db.session.flush()


def end_the_links_say(merge: Merge) -> None:
    """Ends the right of a link that added either of the two to edit the person."""
    db.session.execute(delete(Newcomer).where(Newcomer.participant_id.in_(merge.ids)))


def count_toward_the_allocation(former: Entitlement, new: Entitlement) -> None:
    """Counts what a stand-in was given toward the allocation that it came from."""
    if gift := db.session.get(AllocationGift, former.id):
        db.session.add(AllocationGift(entitlement_id=new.id, allocation_id=gift.allocation_id))
        db.session.flush()


def free_unused_units(festival: Festival, participant_ids: Sequence[int]) -> None:
    """Takes back what they have not used of their gifts from allocations."""
    theirs = Entitlement.participant_id.in_(participant_ids)
    used = counting.used(theirs, counting.STANDS)
    for allocation_id, gift in distributing.standing_gifts(theirs):
        if (units := used[allocation_id, gift.id]) < distributing.units_in(gift):
            distributing.set_units(festival, Allocation.get(festival.id, allocation_id), gift.participant_id, units)


DECLARATIONS = [
    MadeByLinks(people_made_by_links),
    BeforeMerge(join_gifts),
    OnMerge((Newcomer,), end_the_links_say),
    kept(LinkChange),
    moved(Applicant, "replaces_id"),
    moved(Contact),
    OnDelete(Participant, contacts.forget_deleted),
    Listener(counting_changed, distributing.count_as_the_item_says),
    Listener(gift_handed_on, count_toward_the_allocation),
    OnCancel(free_unused_units),
]
