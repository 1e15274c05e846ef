"""Saving templates and their pictures, and choosing the template for a person."""

import io
from typing import IO

from pydantic import Field
from sqlalchemy import update

from portal.badges.contents import Badge
from portal.badges.layouts import Layout
from portal.badges.models import BadgeImage, BadgeTemplate
from portal.badges.presets import PRESETS, Preset
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.fields import MAX_NAME, Fields, Id, Name, tidy_line
from portal.core.files import images, storage
from portal.core.i18n.translation import _
from portal.engine.enums import ParticipantType
from portal.festivals import records
from portal.festivals.models import Festival
from portal.participants.models import Group

_ARTWORK_SIDE = 2500  # A5 at 300 dpi.


class TemplateFields(Fields):
    name: Name
    layout: Layout | None = Field(None, description="The A7 laminate, if neither this nor `preset` is given.")
    preset: Preset | None = Field(None, description="Replaces the layout with this preset's.")
    is_default: bool = Field(False, description="For everyone whom no template names.")
    participant_types: list[ParticipantType] = Field(default_factory=list, max_length=10)
    group_ids: list[Id] = Field(default_factory=list, max_length=1000, description="A group counts before a type.")


def save(festival: Festival, fields: TemplateFields, existing: BadgeTemplate | None = None) -> BadgeTemplate:
    layout = fields.layout if fields.layout and not fields.preset else PRESETS[fields.preset or Preset.A7].layout()
    BadgeImage.checked_ids(festival.id, layout.image_ids, "layout")
    Group.checked_ids(festival.id, (each.group_id for each in layout.group_colours), "layout")
    values = fields.model_dump(mode="json", exclude={"preset"}) | {
        "layout": layout.model_dump(mode="json"),
        "group_ids": Group.checked_ids(festival.id, fields.group_ids, "group_ids"),
    }
    if fields.is_default:
        lock(Festival, [festival.id], shared=True)
        db.session.execute(
            update(BadgeTemplate).filter_by(festival_id=festival.id, is_default=True).values(is_default=False)
        )
    return records.write(BadgeTemplate, festival, existing, values)


def add_image(festival: Festival, source: IO[bytes], file_name: str | None) -> BadgeImage:
    picture = images.read_image(source, _ARTWORK_SIDE, file_name)
    is_flat = picture.mode == "RGBA" or picture.getcolors(4096) is not None  # JPEG would blur a logo's edges.
    content, suffix = (images.as_png(picture), ".png") if is_flat else (images.as_jpeg(picture, 92), ".jpg")
    name = tidy_line(file_name or "")[:MAX_NAME] or _("Picture")
    file = storage.store("artwork", io.BytesIO(content), suffix)
    return records.write(BadgeImage, festival, None, {"name": name, "file": file})


def image_files(festival: Festival) -> dict[int, str]:
    return {image.id: str(storage.path_of(image.file)) for image in BadgeImage.all_of(festival.id)}


def forget_group(group: Group) -> None:
    """Takes the group out of the badge templates that are meant for it or give it a colour."""
    for template in BadgeTemplate.all_of(group.festival_id):
        if group.id in template.group_ids:
            template.group_ids = [each for each in template.group_ids if each != group.id]
        colours = template.layout["group_colours"]
        if (kept := [each for each in colours if each["group_id"] != group.id]) != colours:
            template.layout = template.layout | {"group_colours": kept}


class Chooser:
    """By group, then by type, then the default. Among equals the oldest template counts."""

    def __init__(self, festival: Festival, template_id: int | None = None) -> None:
        if template_id:
            self._stored = []
            default: BadgeTemplate | None = BadgeTemplate.referenced(festival.id, template_id, "template_id")
        else:
            self._stored = [(each, Layout.model_validate(each.layout)) for each in BadgeTemplate.all_of(festival.id)]
            default = next((each for each, _layout in self._stored if each.is_default), None)
        self.default = Layout.model_validate(default.layout) if default else PRESETS[Preset.A7].layout()

    def layout_for(self, badge: Badge) -> Layout:
        by_group = (layout for each, layout in self._stored if badge.group_ids.intersection(each.group_ids))
        by_type = (layout for each, layout in self._stored if badge.participant_type in each.participant_types)
        return next(by_group, None) or next(by_type, self.default)
