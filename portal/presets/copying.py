"""Copies one festival's set-up into another, with the dates moved by as much as the first day is."""

from collections.abc import Callable, Iterable
from datetime import date, datetime
from typing import Any, TypeVar

from pydantic import BaseModel

from portal.badges import templates
from portal.badges.models import BadgeImage, BadgeTemplate
from portal.core.fields import Fields
from portal.core.validation import validate
from portal.engine.words import GroupKind
from portal.entitlements import items, rules, schedules
from portal.entitlements.models import Category, Item, Rule, Schedule
from portal.festivals.models import Festival
from portal.festivals.records import FestivalRecord, write
from portal.participants import groups
from portal.participants.models import Group
from portal.scanning import checkpoints
from portal.scanning.models import Checkpoint
from portal.shifts import locations, shifts
from portal.shifts.models import Location, Shift, TimeSlot
from portal.zones import zones
from portal.zones.models import Zone

F = TypeVar("F", bound=BaseModel)

# Bands, companies and guest lists differ each year, so those are copied only where something else needs them.
_LASTING = (GroupKind.SECTION, GroupKind.ROLE, GroupKind.TAG, GroupKind.CROWD_TYPE)
_REFERS_TO: dict[str, type[FestivalRecord]] = {
    "parent_zone_id": Zone,
    "zone_id": Zone,
    "zone_ids": Zone,
    "entitlement_category_id": Category,
    "entitlement_item_id": Item,
    "entitlement_item_ids": Item,
    "entitlement_schedule_id": Schedule,
    "criteria_model_id": Group,
    "section_id": Group,
    "location_id": Location,
    "time_slot_id": TimeSlot,
    "group_id": Group,
    "group_ids": Group,
    "image_id": BadgeImage,
    "artwork_id": BadgeImage,
}


def copy_setup(original: Festival, festival: Festival) -> None:
    copy, source = _Copier(original, festival).copy, original.id
    own_rules, own_shifts = Rule.all_of(source), Shift.all_of(source)
    needed = {each.criteria_model_id for rule in own_rules for each in rule.criteria}
    needed |= {shift.section_id for shift in own_shifts}
    own_templates = BadgeTemplate.all_of(source)
    for template in own_templates:
        needed |= {*template.group_ids, *(each["group_id"] for each in template.layout["group_colours"])}
    copy(
        (each for each in Group.all_of(source) if each.kind in _LASTING or each.id in needed),
        groups.GroupFields,
        groups.save,
    )
    copy((zone for _depth, zone in zones.outline(original)), zones.ZoneFields, zones.save)
    copy(Category.all_of(source), items.CategoryFields, items.save_category)
    copy(Item.all_of(source), items.ItemFields, items.save)
    copy(Schedule.all_of(source), schedules.ScheduleFields, schedules.save)
    copy(own_rules, rules.RuleFields, rules.save)
    copy(Checkpoint.all_of(source), checkpoints.CheckpointFields, checkpoints.save)
    copy(Location.all_of(source), locations.LocationFields, locations.save)
    copy(TimeSlot.all_of(source), shifts.TimeSlotFields, shifts.save_time_slot)
    copy(own_shifts, shifts.ShiftFields, shifts.save)
    copy(BadgeImage.all_of(source), _StoredImage, _share_image)
    copy(own_templates, templates.TemplateFields, templates.save)


class _StoredImage(Fields):
    name: str
    file: str


def _share_image(festival: Festival, image: _StoredImage) -> BadgeImage:
    """A picture's file never changes, so two festivals can use one."""
    return write(BadgeImage, festival, None, image.model_dump())


class _Copier:
    def __init__(self, original: Festival, festival: Festival) -> None:
        self._festival, self._from, self._to = festival, original.calendar, festival.calendar
        self._offset = festival.start_date - original.start_date
        self._new_ids: dict[tuple[type, int], int] = {}

    def copy(
        self, records: Iterable[FestivalRecord], fields: type[F], save: Callable[[Festival, F], FestivalRecord]
    ) -> None:
        for record in records:
            values = self._carried_over("", fields.model_validate(record).model_dump())
            self._new_ids[type(record), record.id] = save(self._festival, validate(fields, values)).id

    def _carried_over(self, name: str, value: Any) -> Any:
        match value:
            case dict():
                return {key: self._carried_over(key, each) for key, each in value.items()}
            case list():
                return [self._carried_over(name, each) for each in value]
            case datetime():  # The same time on the clock, whatever summer time does.
                local = value.astimezone(self._from.zone)
                return self._to.instant(local.date() + self._offset, local.time())
            case date():
                return value + self._offset
            case int() if name in _REFERS_TO:
                return self._new_ids[_REFERS_TO[name], value]
        return value
