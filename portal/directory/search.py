"""Searching, filtering and sorting the master list."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import BeforeValidator, Field
from sqlalchemy import BindParameter, Select, bindparam, func, select

from portal.core.db.database import db
from portal.core.db.paging import Orders, Page, Paging, in_order, paginate
from portal.core.fields import Fields, Id, tidy_line
from portal.core.i18n.folding import fold
from portal.credentials import codes, lookup
from portal.engine.enums import EntitlementStatus, ParticipantType
from portal.entitlements import listing
from portal.entitlements.models import Entitlement, Item
from portal.festivals.models import Festival
from portal.participants.models import GroupMember, Participant, ParticipantStatus
from portal.participants.search_index import people_with

_MAX_WORDS = 10

ORDERS: Orders = {
    "id": Participant.id,
    "name": Participant.sort_name,
    "participant_type": Participant.participant_type,
    "affiliation": func.lower(func.coalesce(Participant.affiliation, "")),
    "role": func.lower(func.coalesce(Participant.role, "")),
    "email": func.lower(func.coalesce(Participant.email, "")),
    "status": Participant.status,
    "created_at": Participant.created_at,
    "updated_at": Participant.updated_at,
}


class PeopleFilter(Fields):
    q: Annotated[str, Field(max_length=codes.MAX_CODE), BeforeValidator(tidy_line)] = Field(
        "", description="Words of the name, affiliation or email in any order, or a whole code."
    )
    participant_type: ParticipantType | None = None
    status: ParticipantStatus | None = None
    group_id: Id | None = None
    entitlement_item_id: Id | None = None
    entitlement_status: EntitlementStatus | None = None


class PeopleQuery(PeopleFilter, Paging):
    pass


def find_people(festival: Festival, query: PeopleQuery) -> Page[Participant]:
    return paginate(matching(festival, query), query, ORDERS, default_sort="name")


def ids_matching(festival: Festival, wanted: PeopleFilter, sort: str = "name") -> Sequence[int]:
    return db.session.scalars(
        in_order(matching(festival, wanted), sort, ORDERS).with_only_columns(Participant.id)
    ).all()


def matching(festival: Festival, wanted: PeopleFilter) -> Select[Participant]:
    if wanted.q and (holder := lookup.find_holder(festival, wanted.q)):
        query = Participant.of(festival.id).where(Participant.id == holder.id)
    else:
        query = people_with(festival.id, words_of(wanted.q)).where(Participant.deleted_at.is_(None))
    if wanted.participant_type:
        query = query.where(Participant.participant_type == wanted.participant_type)
    if wanted.status:
        query = query.where(Participant.status == wanted.status)
    if wanted.group_id:
        members = select(GroupMember.participant_id).where(GroupMember.group_id == wanted.group_id)
        query = query.where(Participant.id.in_(members))
    if wanted.entitlement_item_id or wanted.entitlement_status:
        query = query.where(Participant.id.in_(_holders(festival, wanted)))
    return query


def words_of(text: str) -> list[str]:
    """Splits a search into words, the longest first, as it rules out most rows.

    A comma is dropped, for "Quill, Ada".
    """
    return sorted(set(fold(text).replace(",", " ").split()), key=lambda word: (-len(word), word))[:_MAX_WORDS]


def _holders(festival: Festival, wanted: PeopleFilter) -> Select[int] | BindParameter[list[int]]:
    entitlements = Entitlement.of(festival.id)
    if wanted.entitlement_item_id:  # Asking for the item's festival rather than each row's needs only the index.
        own = select(Item.id).filter_by(festival_id=festival.id, id=wanted.entitlement_item_id)
        entitlements = select(Entitlement).where(Entitlement.entitlement_item_id == own.scalar_subquery())
    if wanted.entitlement_status is None:
        return entitlements.where(listing.STANDS).with_only_columns(Entitlement.participant_id)
    ids = {row.participant_id for row in listing.with_status(festival, entitlements, wanted.entitlement_status)}
    # Written into the SQL as numbers, because there can be more than a statement takes parameters.
    return bindparam("holders", sorted(ids), expanding=True, literal_execute=True)
