"""Handing out from an allocation, and taking back."""

from collections.abc import Collection, Sequence

from pydantic import Field
from sqlalchemy import ColumnElement, delete, insert, select, update

from portal.allocations import counting, daily_quotas, receiving_groups
from portal.allocations.daily_quotas import DIFFERS_BY_DAY
from portal.allocations.models import Allocation, AllocationGift, Newcomer
from portal.core.db import work
from portal.core.db.database import batches, db
from portal.core.db.locks import lock
from portal.core.events import Event, emit
from portal.core.fields import Fields, Id, Quantity
from portal.core.i18n.translation import _
from portal.core.problems import Problem, conflict, invalid
from portal.days import on_site
from portal.engine.enums import ItemType
from portal.entitlements import giving
from portal.entitlements.models import Entitlement, Item
from portal.festivals.models import Festival
from portal.participants import cancelling, members, participants
from portal.participants.fields import ParticipantFields
from portal.participants.models import Group, Participant


class DistributeFields(Fields):
    participant_id: Id | None = Field(None, description="Someone on the list, who joins the group if not yet in it.")
    participant: ParticipantFields | None = Field(None, description="A new person, instead.")
    quantity: Quantity = Field(1, description="Added to what they have from this allocation. A pass is always one.")


def distribute(festival: Festival, allocation: Allocation, fields: DistributeFields) -> Entitlement:
    if (fields.participant_id is None) == (fields.participant is None):
        raise invalid("participant_id", _("Give either participant_id or participant."))
    receiving_groups.lock_groups(festival, [allocation.group_id])
    db.session.refresh(allocation)
    group = Group.get(festival.id, allocation.group_id)
    if fields.participant:
        usual: dict[str, object] = {"participant_type": receiving_groups.joins_as(group), "affiliation": group.name}
        if "participant_type" not in fields.participant.model_fields_set:
            usual["crowd_type_id"] = group.link_crowd_type_id
        unsaid = {name: value for name, value in usual.items() if name not in fields.participant.model_fields_set}
        person = participants.save(festival, fields.participant.model_copy(update=unsaid))
    else:
        lock(Participant, [fields.participant_id or 0])
        person = Participant.referenced(festival.id, fields.participant_id or 0, "participant_id")
    members.add(festival.id, [(person.id, group.id)])
    return give(festival, allocation, person.id, fields.quantity)


def give(festival: Festival, allocation: Allocation, participant_id: int, units: int) -> Entitlement:
    """Gives a participant units from an allocation.

    The caller holds the group's lock. A person has one entitlement from an allocation, which grows.
    """
    item, held = Item.get(festival.id, allocation.entitlement_item_id), find_gift(allocation, participant_id)
    cancelling.refuse_if_cancelled(db.session.get_one(Participant, participant_id), "participant_id")
    if item.item_type is ItemType.ACCESS:
        if held:
            return held
        units = 1
    if quota := daily_quotas.quotas_of(festival, [allocation]).get(allocation.id):
        if day := quota.lacking(on_site.days_of(festival, [participant_id])[participant_id], units):
            raise daily_quotas.exhausted_on(day, item, quota.left(day))
    elif units > (left := counting.remaining(allocation)):
        raise exhausted(item, left)
    if held:
        entitlement = _resize(festival, held, units_in(held) + units)
    else:
        schedule_id = allocation.entitlement_schedule_id
        fields = giving.GiftFields(entitlement_item_id=item.id, quantity=units, entitlement_schedule_id=schedule_id)
        entitlement = giving.give(festival, participant_id, fields, _on_site_only(festival, allocation))
        db.session.add(AllocationGift(entitlement_id=entitlement.id, allocation_id=allocation.id))
        db.session.flush()
    emit(festival.id, Event.ALLOCATION_DISTRIBUTED, [(entitlement.id, allocation.id)])
    return entitlement


def give_each_newcomer(festival: Festival, allocation: Allocation, participant_ids: Sequence[int]) -> None:
    """Gives one unit each to people who have just been added. The caller holds the group's lock, and has counted."""
    schedule_id = allocation.entitlement_schedule_id
    fields = giving.GiftFields(entitlement_item_id=allocation.entitlement_item_id, entitlement_schedule_id=schedule_id)
    if ids := giving.give_many(festival, participant_ids, fields, _on_site_only(festival, allocation)):
        gifts = [{"entitlement_id": id_, "allocation_id": allocation.id} for id_ in ids]
        db.session.connection().execute(insert(AllocationGift.table()), gifts)
        emit(festival.id, Event.ALLOCATION_DISTRIBUTED, [(id_, allocation.id) for id_ in ids])


def change_standing_gifts(which: ColumnElement[bool], **terms: object) -> None:
    """Gives new terms to all that the matching allocations have handed out."""
    ids = counting.GIFTS.with_only_columns(AllocationGift.entitlement_id).where(which, counting.STANDS).correlate(None)
    holders = db.session.execute(
        select(Entitlement.participant_id, Entitlement.festival_id).where(Entitlement.id.in_(ids))
    ).all()
    lock(Participant, [holder.participant_id for holder in holders])
    if holders:  # The new terms can decide whether days on site limit the gifts.
        work.mark_stale(holders[0].festival_id, [holder.participant_id for holder in holders])
    db.session.execute(update(Entitlement).where(Entitlement.id.in_(ids)).values(**terms))


def count_as_the_item_says(item: Item) -> None:
    """Makes the gifts from an item's allocations daily if the item is, as the allocations' numbers are."""
    which = Allocation.entitlement_item_id == item.id
    if not can_differ_by_day(item) and db.session.scalar(select(Allocation.id).where(which, DIFFERS_BY_DAY).limit(1)):
        db.session.execute(update(Allocation).where(which, DIFFERS_BY_DAY).values(quantity_by_day=None))
        change_standing_gifts(which, offered_days=None)
    change_standing_gifts(which, per_day=item.per_day)


def can_differ_by_day(item: Item) -> bool:
    return item.per_day or item.item_type is ItemType.ACCESS


def set_units(festival: Festival, allocation: Allocation, participant_id: int, units: int) -> int:
    """Makes it so that the person has this many. Returns the change, which is 0 for a repeat."""
    held = find_gift(allocation, participant_id)
    before = units_in(held)
    if units > before:
        return units_in(give(festival, allocation, participant_id, units - before)) - before
    if held and units < before:
        if units < counting.used(Entitlement.id == held.id).total():
            raise conflict("already_used", _("This has been used, so it cannot be taken back."))
        _cut(festival, held, units)
    return units - before


def find_gift(allocation: Allocation, participant_id: int) -> Entitlement | None:
    """Locks the person, so that no scan uses the gift meanwhile."""
    lock(Participant, [participant_id])
    found = standing_gifts(Allocation.id == allocation.id, Entitlement.participant_id == participant_id)
    return found[0][1] if found else None


def standing_gifts(*which: ColumnElement[bool]) -> Sequence[tuple[int, Entitlement]]:
    """Returns the matching gifts that are not revoked, each with its allocation's id."""
    query = counting.GIFTS.add_columns(Entitlement).where(*which, counting.STANDS)
    return [(id_, gift) for id_, gift in db.session.execute(query.execution_options(populate_existing=True))]


def units_in(gift: Entitlement | None) -> int:
    return 0 if gift is None else gift.quantity or 1


def exhausted(item: Item, left: int) -> Problem:
    if left:
        return conflict("allocation_exhausted", _("%(item)s: only %(left)s left.", item=item.name, left=left))
    return conflict("allocation_exhausted", _("%(item)s: none left.", item=item.name))


def take_back_from_leavers(group: Group, participant_ids: Collection[int]) -> None:
    """Revokes what the leavers were given from the group's allocations.

    What was used stays counted, and the group's link has no more say over them.
    """
    # Not whole records: the session would compare each that it holds with every id in the UPDATE.
    given = counting.GIFTS.add_columns(Entitlement.id, Entitlement.participant_id)
    for batch in batches(participant_ids):
        theirs = (Allocation.group_id == group.id, Entitlement.participant_id.in_(batch))
        if gifts := db.session.execute(given.where(*theirs, counting.STANDS)).all():
            lock(Participant, {gift.participant_id for gift in gifts})
            giving.revoke_where(group.festival_id, Entitlement.id.in_([gift.id for gift in gifts]))
        db.session.execute(delete(Newcomer).where(Newcomer.group_id == group.id, Newcomer.participant_id.in_(batch)))


def _on_site_only(festival: Festival, allocation: Allocation) -> giving.OnSiteOnly:
    return giving.OnSiteOnly(daily_quotas.offered_days(festival, allocation))


def _cut(festival: Festival, gift: Entitlement, units: int) -> None:
    if units:
        _resize(festival, gift, units)
    else:
        giving.revoke(gift)
        db.session.flush()


def _resize(festival: Festival, gift: Entitlement, units: int) -> Entitlement:
    return giving.change(festival, giving.TermsFields.model_validate(gift).model_copy(update={"quantity": units}), gift)
