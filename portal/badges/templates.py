"""Saving templates, and choosing the template for a person."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from pydantic import Field
from sqlalchemy import update

from portal.badges.contents import Badge
from portal.badges.layouts import Layout
from portal.badges.marks import Composed, compose
from portal.badges.models import BadgeImage, BadgeTemplate
from portal.badges.presets import PRESETS, Preset
from portal.badges.print_log import Print
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.fields import Fields, Id, Name
from portal.engine.enums import ParticipantType
from portal.extra_fields.definitions import Change
from portal.festivals import records
from portal.festivals.models import Festival
from portal.participants.models import Group

BUILT_IN = 0  # In place of a template's id.


class TemplateFields(Fields):
    name: Name
    layout: Layout | None = Field(None, description="The A7 laminate, if neither this nor `preset` is given.")
    preset: Preset | None = Field(None, description="Replaces the layout with this preset's.")
    is_default: bool = Field(False, description="For everyone whom no template names.")
    participant_types: list[ParticipantType] = Field(default_factory=list, max_length=10)
    group_ids: list[Id] = Field(default_factory=list, max_length=1000, description="A group counts before a type.")


def save(festival: Festival, fields: TemplateFields, existing: BadgeTemplate | None = None) -> BadgeTemplate:
    layout = fields.layout if fields.layout and not fields.preset else PRESETS[fields.preset or Preset.A7].layout()
    lock(Festival, [festival.id], shared=True)  # So that no picture is deleted meanwhile.
    BadgeImage.checked_ids(festival.id, layout.image_ids, "layout")
    Group.checked_ids(festival.id, (each.group_id for each in layout.group_colours), "layout")
    values = fields.model_dump(mode="json", exclude={"preset"}) | {
        "layout": layout.model_dump(mode="json"),
        "group_ids": Group.checked_ids(festival.id, fields.group_ids, "group_ids"),
    }
    if fields.is_default:
        db.session.execute(
            update(BadgeTemplate).filter_by(festival_id=festival.id, is_default=True).values(is_default=False)
        )
    return records.write(BadgeTemplate, festival, existing, values)


def forget_group(group: Group) -> None:
    """Takes the group out of the badge templates that are meant for it or give it a colour."""
    for template in BadgeTemplate.all_of(group.festival_id):
        if group.id in template.group_ids:
            template.group_ids = [each for each in template.group_ids if each != group.id]
        colours = template.layout["group_colours"]
        if (kept := [each for each in colours if each["group_id"] != group.id]) != colours:
            template.layout = template.layout | {"group_colours": kept}


def follow_field(festival: Festival, change: Change) -> None:
    """Gives the placeholders of an extra field its new label."""

    def renamed(part: Any) -> Any:
        if isinstance(part, dict):
            return {key: renamed(each) for key, each in part.items()}
        if isinstance(part, str):
            return re.sub(r"\{field:([^{}\n]+)\}", lambda found: f"{{field:{change.key(found[1])}}}", part)
        return list(map(renamed, part)) if isinstance(part, list) else part

    for template in BadgeTemplate.all_of(festival.id):
        if (layout := renamed(template.layout)) != template.layout:
            template.layout = layout


class Chosen(NamedTuple):
    id: int
    layout: Layout


class Chooser:
    """By group, then by type, then the default. Among equals the oldest template counts."""

    def __init__(self, festival: Festival, template_id: int | None = None) -> None:
        """With a `template_id`, everyone gets that one."""
        self._stored = [(each, _chosen(each)) for each in BadgeTemplate.all_of(festival.id)]
        default = next((chosen for each, chosen in self._stored if each.is_default), None)
        self._default = default or Chosen(BUILT_IN, PRESETS[Preset.A7].layout())
        self.fixed = _chosen(BadgeTemplate.referenced(festival.id, template_id, "template_id")) if template_id else None

    def own(self, badge: Badge) -> Chosen:
        by_group = (chosen for each, chosen in self._stored if badge.group_ids.intersection(each.group_ids))
        by_type = (chosen for each, chosen in self._stored if badge.participant_type in each.participant_types)
        return next(by_group, None) or next(by_type, self._default)

    def compose(self, badge: Badge, image_files: Mapping[int, str]) -> tuple[Composed, Print]:
        """Composes someone's badge, with what is remembered of it once it is printed."""
        own = self.own(badge)
        chosen = self.fixed or own
        composed = compose(chosen.layout, badge, image_files)
        return composed, Print(badge.participant_id, chosen.id, composed.fingerprint, chosen.id == own.id)


def _chosen(template: BadgeTemplate) -> Chosen:
    return Chosen(template.id, Layout.model_validate(template.layout))
