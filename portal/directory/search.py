"""Searching and sorting the master list."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import Select, func, select

from portal.core.db.database import db
from portal.core.db.paging import Orders, Page, Paging, in_order, only_changed, page_of, paginate
from portal.credentials import lookup
from portal.directory import attributes
from portal.directory.attributes import Attribute
from portal.directory.comparisons import place_in_order
from portal.directory.filters import PeopleFilter as PeopleFilter
from portal.directory.filters import conditions, refuse_hidden
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.participants.search_index import Narrowing, ids_one_slip_away, people_with

_MOST_SIMILAR = 5

ORDERS: Orders = {
    "id": Participant.id,
    "name": Participant.sort_name,
    "last_name": Participant.sort_surname,
    "participant_type": Participant.participant_type,
    "affiliation": func.lower(func.coalesce(Participant.affiliation, "")),
    "role": func.lower(func.coalesce(Participant.role, "")),
    "email": func.lower(func.coalesce(Participant.email, "")),
    "status": Participant.status,
    "created_at": Participant.created_at,
    "updated_at": Participant.updated_at,
}


class PeopleQuery(PeopleFilter, Paging):
    pass


@dataclass
class FoundPeople(Page[Participant]):
    are_near: bool = False  # Nobody matches exactly, and these are one slip away.


def find_people(festival: Festival, query: PeopleQuery, within: Narrowing = lambda people: people) -> FoundPeople:
    """Returns a page of those who match exactly, or else of those who are one slip away."""
    refuse_hidden(festival, query)
    people = within(matching(festival, query))
    if not query.sort and (first := _with_this_id(festival, query.q)):
        people = people.order_by((Participant.id == first).desc())
    page = _page_of(festival, people, query)
    near = [] if page.total else _near_ids(festival, query, within)
    if near:
        page = _page_of(festival, select(Participant).where(Participant.id.in_(near)), query)
    return FoundPeople(page.rows, page.total, page.number, page.size, are_near=bool(near))


def also_similar(
    festival: Festival, query: PeopleQuery, found: FoundPeople, within: Narrowing = lambda people: people
) -> Sequence[Participant]:
    """Returns a few people who are one slip away, to offer after a short list of exact matches."""
    if found.are_near or not found.total or found.has_next or found.number > 1:
        return []
    ids = _near_ids(festival, query, within)[:_MOST_SIMILAR]
    similar = select(Participant).where(Participant.id.in_(ids)).order_by(Participant.sort_name, Participant.id)
    return db.session.scalars(similar).all() if ids else []


def ids_matching(festival: Festival, wanted: PeopleFilter, sort: str = "name") -> Sequence[int]:
    """Returns everyone whom `find_people` would list."""

    def ids_of(people: Select[Participant]) -> Sequence[int]:
        if attribute := _sorted_by(festival, sort):
            return _ids_by_attribute(festival, people, attribute, sort.startswith("-"))
        return db.session.scalars(in_order(people, sort, ORDERS).with_only_columns(Participant.id)).all()

    refuse_hidden(festival, wanted)
    if exact := ids_of(matching(festival, wanted)):
        return exact
    return ids_of(select(Participant).where(Participant.id.in_(_near_ids(festival, wanted, lambda people: people))))


def matching(festival: Festival, wanted: PeopleFilter) -> Select[Participant]:
    """Selects those who match exactly."""
    if wanted.q and (holder := lookup.find_holder(festival, wanted.q)):
        return _filtered(festival, wanted, Participant.of(festival.id).where(Participant.id == holder.id))
    return _filtered(festival, wanted, people_with(festival.id, wanted.q))


def check_sort(festival: Festival, sort: str | None) -> None:
    if sort and not _sorted_by(festival, sort):
        in_order(select(Participant), sort, ORDERS)


def _page_of(festival: Festival, people: Select[Participant], query: PeopleQuery) -> Page[Participant]:
    if not (query.sort and (attribute := _sorted_by(festival, query.sort))):
        return paginate(people, query, ORDERS, default_sort="name")
    ids = page_of(
        _ids_by_attribute(festival, only_changed(people, query), attribute, query.sort.startswith("-")), query
    )
    found = {each.id: each for each in db.session.scalars(select(Participant).where(Participant.id.in_(ids.rows)))}
    return Page([found[each] for each in ids.rows], ids.total, ids.number, ids.size)


def _sorted_by(festival: Festival, sort: str) -> Attribute | None:
    attribute = attributes.find(festival, sort.removeprefix("-")) if "." in sort else None
    return attribute if attribute and attribute.filters and attribute.is_visible else None


def _ids_by_attribute(
    festival: Festival, people: Select[Participant], attribute: Attribute, reverse: bool
) -> list[int]:
    """Those who have no value come last either way, and those who have the same one go by their names."""
    by_name = db.session.scalars(in_order(people, "name", ORDERS).with_only_columns(Participant.id)).all()
    ranks = {each: rank for each, value in attribute.read(None).items() if (rank := place_in_order(value))}
    valued = sorted((each for each in by_name if each in ranks), key=ranks.__getitem__, reverse=reverse)
    return valued + [each for each in by_name if each not in ranks]


def _near_ids(festival: Festival, wanted: PeopleFilter, within: Narrowing) -> list[int]:
    return ids_one_slip_away(festival.id, wanted.q, lambda people: within(_filtered(festival, wanted, people)))


def _with_this_id(festival: Festival, text: str) -> int | None:
    """A short id is also a part of many phone numbers, so its owner is put first."""
    if not text.isdecimal():
        return None
    return db.session.scalar(Participant.of(festival.id).filter_by(external_id=text).with_only_columns(Participant.id))


def _filtered(festival: Festival, wanted: PeopleFilter, query: Select[Participant]) -> Select[Participant]:
    return query.where(Participant.deleted_at.is_(None), *conditions(festival, wanted))
