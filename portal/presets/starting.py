"""A new festival: empty, from a preset, or as a copy of another's set-up."""

from pydantic import Field

from portal.core.db.database import db
from portal.core.fields import Id
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.festivals import festivals, parts
from portal.festivals.copying import copy_setup
from portal.festivals.festivals import FestivalFields
from portal.festivals.models import Festival
from portal.presets.building import build
from portal.presets.outlines import OUTLINES, Preset


class NewFestivalFields(FestivalFields):
    preset: Preset | None = None
    copy_of: Id | None = Field(None, description="A festival whose set-up is copied, with the dates moved.")


def start_festival(organisation_id: int, fields: NewFestivalFields) -> Festival:
    if fields.preset and fields.copy_of:
        raise invalid("copy_of", _("Start from a preset or from a copy, not both."))
    original = _original(organisation_id, fields.copy_of) if fields.copy_of else None
    own = {name: getattr(fields, name) for name in FestivalFields.model_fields}
    if original:
        if "day_starts_at" not in fields.model_fields_set:
            own["day_starts_at"] = original.day_starts_at
        own["settings"] = original.settings.model_copy(update=fields.settings.model_dump(exclude_defaults=True))
    festival = festivals.create(organisation_id, FestivalFields(**own))
    if original:
        copy_setup(original, festival)
    elif fields.preset:
        build(festival, OUTLINES[fields.preset])
        parts.start_with(festival, OUTLINES[fields.preset].shown)
    return festival


def _original(organisation_id: int, festival_id: int) -> Festival:
    if original := db.session.scalar(festivals.of_organisation(organisation_id).where(Festival.id == festival_id)):
        return original
    raise invalid("copy_of", _("Your organisation has no festival with the id %(id)s.", id=festival_id))
