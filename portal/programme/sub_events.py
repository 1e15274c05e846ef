"""Creating, changing and deleting sub-events, and who is active at one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Annotated, Any

from pydantic import AfterValidator, Field
from sqlalchemy import ColumnElement, CompoundSelect, Select, SQLColumnExpression, false, or_, select, union, update

from portal.core import clock, wiring
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.events import Event, emit
from portal.core.fields import Day, Fields, Id, Name
from portal.core.i18n.labels import label
from portal.core.i18n.translation import _
from portal.core.problems import conflict, invalid
from portal.core.wiring import Declaration
from portal.engine.enums import GroupKind
from portal.engine.on_site import stretches
from portal.festivals import records
from portal.festivals.copying import Copier
from portal.festivals.day_lists import MAX_DAYS
from portal.festivals.models import Festival, FestivalStatus
from portal.participants import groups
from portal.participants.groups import GroupFields
from portal.participants.models import Group, GroupMember
from portal.programme.models import SubEvent, sub_event_sections

GROUP_KIND = GroupKind.TAG
_ORDER = list(FestivalStatus)
_PASSED_ON = (FestivalStatus.SHOWDAY, FestivalStatus.TEARDOWN, FestivalStatus.CLOSED)


def _some_in_order(days: list[date]) -> list[date]:
    if not days:
        raise ValueError(_("Choose at least one day."))
    return sorted(set(days))


class SubEventFields(Fields):
    name: Name
    days: Annotated[list[Day], Field(max_length=MAX_DAYS), AfterValidator(_some_in_order)]
    status: FestivalStatus | None = Field(
        None, description="The festival's, unless given. From `showday` on, it is never behind the festival's."
    )
    section_ids: list[Id] = Field(
        default_factory=list, max_length=1000, description="Sections that belong to it alone."
    )


class SubEventFilter(Fields):
    sub_event_id: Id | None = Field(None, description="Only what belongs to this sub-event, or is shared with it.")

    def sub_event_in(self, festival: Festival) -> SubEvent | None:
        return SubEvent.referenced(festival.id, self.sub_event_id, "sub_event_id") if self.sub_event_id else None


@dataclass(frozen=True)
class ActiveAt(Declaration):
    """Selects the ids of those who are active at a sub-event without being in its group, such as by a shift."""

    run: Callable[[Festival, SubEvent], Select[int]]


def statuses_for(festival: Festival) -> list[FestivalStatus]:
    """Returns the statuses that a festival's sub-events can have."""
    return _ORDER[_ORDER.index(festival.status) :] if festival.status in _PASSED_ON else _ORDER


def follow_the_festival(festival: Festival, status: FestivalStatus) -> None:
    """Moves the sub-events that are behind along to `showday`, `teardown` or `closed`."""
    if status in _PASSED_ON:
        behind = SubEvent.of(festival.id).where(SubEvent.status.in_(_ORDER[: _ORDER.index(status)]))
        ids = db.session.scalars(behind.with_only_columns(SubEvent.id)).all()
        if ids:
            db.session.execute(update(SubEvent).where(SubEvent.id.in_(ids)).values(status=status))
            emit(festival.id, Event.SUB_EVENT_CHANGED, ids)


def lock_festival(festival: Festival) -> None:
    """Locks the festival, and reads its status and its dates as they are now."""
    lock(Festival, [festival.id])
    db.session.refresh(festival)


def in_order(festival: Festival) -> list[SubEvent]:
    return sorted(SubEvent.all_of(festival.id), key=lambda each: (each.days[:1], each.name.casefold()))


def days_by_id(festival: Festival) -> dict[int, list[date] | None]:
    days = select(SubEvent.id, SubEvent.group_days).where(SubEvent.festival_id == festival.id)
    return dict(db.session.execute(days).all())


def check_id(festival: Festival, sub_event_id: int | None) -> None:
    if sub_event_id:
        SubEvent.checked_ids(festival.id, [sub_event_id], "sub_event_id")


def save(festival: Festival, fields: SubEventFields, existing: SubEvent | None = None) -> SubEvent:
    lock_festival(festival)
    status = fields.status or festival.status
    if status not in statuses_for(festival):
        message = _(
            "The festival has reached “%(status)s”, and this cannot be behind it.", status=label(festival.status)
        )
        raise conflict("invalid_transition", message, "status")
    sections = _checked_sections(festival, fields.section_ids, existing)
    refuse_taken_names(festival, [fields.name], existing)
    named = {"kind": GROUP_KIND, "name": fields.name, "days": fields.days}
    group = Group.get(festival.id, existing.group_id) if existing else None
    described = (
        GroupFields.model_validate(group).model_copy(update=named) if group else GroupFields.model_validate(named)
    )
    is_told_by_its_group = group is not None and _differs(group, described)
    values = {"name": fields.name, "group_id": groups.save(festival, described, group).id, "status": status}
    sub_event = records.write(SubEvent, festival, existing, values | {"sections": sections})
    db.session.expire(sub_event, ["group_days"])
    if not is_told_by_its_group:
        emit(festival.id, Event.SUB_EVENT_CHANGED, [sub_event.id])
    return sub_event


def delete(sub_event: SubEvent) -> None:
    """Deletes the sub-event and its group. What belonged to it belongs to the whole festival."""
    group = Group.get(sub_event.festival_id, sub_event.group_id)
    emit(sub_event.festival_id, Event.SUB_EVENT_DELETED, [sub_event.id])
    records.delete(sub_event)
    groups.delete(group)


def refuse_taken_names(festival: Festival, names: Sequence[str], existing: SubEvent | None = None) -> None:
    keys = [groups.key_of(GROUP_KIND, name)[1] for name in names]
    others = Group.of(festival.id).where(Group.kind == GROUP_KIND, Group.name_key.in_(keys))
    if taken := db.session.scalar(others.where(Group.id != (existing.group_id if existing else 0)).limit(1)):
        message = _("There is already a sub-event or a tag named “%(name)s”.", name=taken.name)
        raise conflict("already_exists", message, "name")


def _checked_sections(festival: Festival, section_ids: list[int], existing: SubEvent | None) -> list[Group]:
    sections = Group.all_referenced(festival.id, section_ids, "section_ids")
    for section in set(sections).difference(existing.sections if existing else ()):
        if section.kind is not GroupKind.SECTION:
            raise invalid("section_ids", _("Choose groups that are teams."))
        if other := of_section(section.id):
            message = _("%(section)s belongs to %(name)s.", section=section.name, name=other.name)
            raise conflict("in_use", message, "section_ids")
    return sorted(sections, key=lambda section: section.id)


def of_section(section_id: int) -> SubEvent | None:
    return db.session.scalar(
        select(SubEvent).join(sub_event_sections).where(sub_event_sections.c.section_id == section_id)
    )


def of_group(group: Group) -> SubEvent | None:
    return db.session.scalar(select(SubEvent).where(SubEvent.group_id == group.id))


def active_ids(festival: Festival, sub_event: SubEvent) -> CompoundSelect[Any]:
    """Selects the ids of those who are active at it: its group's members, and whoever has work there."""
    members = select(GroupMember.participant_id).where(GroupMember.group_id == sub_event.group_id)
    others = (each.run(festival, sub_event) for each in wiring.declared(ActiveAt))
    return union(*(each.correlate(None) for each in (members, *others)))


def during(festival: Festival, sub_event: SubEvent, instant: SQLColumnExpression[Any]) -> ColumnElement[bool]:
    """Makes the condition that an instant lies on one of its days."""
    span_of = festival.calendar.span_of
    runs = ((instant >= span_of(run[0]).start) & (instant < span_of(run[-1]).end) for run in stretches(sub_event.days))
    return or_(false(), *runs)


def refuse_if_it_has_one(group: Group) -> None:
    """Refuses the group of a sub-event."""
    if sub_event := of_group(group):
        raise conflict(
            "in_use", _("It is the group of the sub-event %(name)s. Delete that instead.", name=sub_event.name)
        )


def keep_to_its_sub_event(group: Group, fields: GroupFields) -> None:
    """Refuses to make a sub-event's group anything else or to take all its days, and passes a new name on."""
    if _differs(group, fields) and (sub_event := of_group(group)):
        if fields.kind is not GROUP_KIND:
            raise invalid("kind", _("This is the group of a sub-event, so it stays a tag."))
        if not fields.days:
            raise invalid("days", _("This is the group of a sub-event, so it needs at least one day."))
        sub_event.name, sub_event.updated_at = fields.name, clock.now()
        db.session.expire(sub_event, ["group_days"])
        emit(group.festival_id, Event.SUB_EVENT_CHANGED, [sub_event.id])


def _differs(group: Group, fields: GroupFields) -> bool:
    return (group.kind, group.name, group.days) != (fields.kind, fields.name, fields.days)


def copy_sub_events(copier: Copier) -> None:
    """Copies the sub-events with their sections, as drafts. Their groups have been copied, with the days moved."""
    for original in SubEvent.all_of(copier.original.id):
        group_id = copier.new_id(Group, original.group_id)
        section_ids = filter(None, (copier.new_id(Group, each) for each in original.section_ids))
        sections = Group.all_referenced(copier.festival.id, section_ids, "section_ids")
        values = {"name": original.name, "group_id": group_id, "status": FestivalStatus.DRAFT, "sections": sections}
        copier.remember(original, records.write(SubEvent, copier.festival, None, values))
