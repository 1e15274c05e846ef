"""The attributes that everyone has: their details, groups and arrival."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, partial
from typing import Any

from sqlalchemy import select, true

from portal.accounts.permissions import Permission
from portal.core.db.database import current_connection
from portal.core.i18n import labels
from portal.core.i18n.translation import _
from portal.days import on_site
from portal.directory.attributes import Attribute, Kind
from portal.engine.enums import GroupKind, ParticipantType
from portal.entitlements import listing
from portal.festivals import day_lists
from portal.festivals.models import Festival
from portal.participants import crowd_types
from portal.participants.models import Group, GroupMember, Participant
from portal.scanning import arrival_times


def of_the_person(festival: Festival) -> Iterator[Attribute]:
    """Offers a person's own details, what they hold, their days, and when they arrived."""

    def detail(name: str, title: str, **more: Any) -> Attribute:
        return Attribute(f"person.{name}", title, partial(_read_column, festival, name), _("Details"), **more)

    yield detail("affiliation", _("Affiliation"), sort="affiliation")
    yield detail("role", _("Role"), sort="role")
    yield Attribute("person.type", _("Type"), partial(_read_types, festival), _("Details"))
    yield Attribute("person.holds", _("Holds"), partial(_read_holdings, festival), _("Details"), filters=False)
    yield detail("email", _("Email"), sort="email")
    yield detail("phone", _("Phone"))
    yield detail("first_name", _("First name"))
    yield detail("last_name", _("Last name"), sort="last_name")
    yield detail("date_of_birth", _("Date of birth"), kind=Kind.DATE)
    yield detail("external_id", _("Id"))
    yield detail("notes", _("Notes"), needs=Permission.VIEW_PEOPLE)
    yield detail("created_at", _("Added"), kind=Kind.DATE, sort="created_at")
    yield Attribute("person.photo", _("Photo"), partial(_read_photos, festival), _("Details"), Kind.YES_OR_NO)
    yield Attribute("person.arrived_at", _("Arrived"), partial(_read_arrivals, festival), _("Details"), Kind.DATE)
    if on_site.are_in_use(festival):
        yield Attribute("person.days", _("Days on site"), partial(_read_days, festival), _("Details"), filters=False)


def of_their_groups(festival: Festival) -> Iterator[Attribute]:
    """Offers the names of a person's groups, for each kind of group that the festival has."""
    used = set(current_connection().scalars(select(Group.kind).filter_by(festival_id=festival.id).distinct()))
    for kind in GroupKind:
        if kind in used:
            yield Attribute(f"groups.{kind}", labels.label(kind), partial(_read_groups, festival, kind), _("Groups"))


def _read_column(festival: Festival, name: str, ids: Sequence[int] | None) -> dict[int, Any]:
    column = getattr(Participant, name)
    query = Participant.of(festival.id).with_only_columns(Participant.id, column).where(column.is_not(None))
    return dict(current_connection().execute(query if ids is None else query.where(Participant.id.in_(ids))).all())


def _read_types(festival: Festival, ids: Sequence[int] | None) -> dict[int, str]:
    names: dict[Any, str] = {each: labels.label(each) for each in ParticipantType}
    names |= {each.id: each.name for each in crowd_types.of_festival(festival)}
    people = Participant.of(festival.id).where(true() if ids is None else Participant.id.in_(ids))
    query = people.with_only_columns(Participant.id, Participant.crowd_type_id, Participant.participant_type)
    return {
        id_: names.get(crowd_type_id) or names[base] for id_, crowd_type_id, base in current_connection().execute(query)
    }


def _read_holdings(festival: Festival, ids: Sequence[int] | None) -> Mapping[int, Any]:
    return listing.items_held(festival, _or_everyone(festival, ids))


def _read_days(festival: Festival, ids: Sequence[int] | None) -> dict[int, str]:
    worded = cache(lambda days: _("Every day") if days == festival.calendar.days else day_lists.in_words(days))
    return {each: worded(days) for each, days in on_site.days_of(festival, _or_everyone(festival, ids)).items()}


def _read_photos(festival: Festival, ids: Sequence[int] | None) -> dict[int, bool]:
    photographed = _read_column(festival, "photo", ids)
    return {each: each in photographed for each in _or_everyone(festival, ids)}


def _read_arrivals(festival: Festival, ids: Sequence[int] | None) -> Mapping[int, Any]:
    return arrival_times.times_of(festival, _or_everyone(festival, ids))


def _read_groups(festival: Festival, kind: GroupKind, ids: Sequence[int] | None) -> dict[int, list[str]]:
    query = select(GroupMember.participant_id, Group.name).join(Group).filter_by(festival_id=festival.id, kind=kind)
    query = query if ids is None else query.where(GroupMember.participant_id.in_(ids))
    names = defaultdict(list)
    for participant_id, name in current_connection().execute(query.order_by(Group.name_key)):
        names[participant_id].append(name)
    return names


def _or_everyone(festival: Festival, ids: Sequence[int] | None) -> Sequence[int]:
    everyone = Participant.of(festival.id).with_only_columns(Participant.id)
    return current_connection().scalars(everyone).all() if ids is None else ids
