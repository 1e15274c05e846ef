"""Which fields hold diets and allergies, which items are meals, and which catering points show allergies."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pydantic import Field

from portal.catering.models import SheetSettings
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.fields import Fields, Id, Line
from portal.core.i18n.folding import fold
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.engine.enums import CheckpointType
from portal.entitlements.catalogue import catalogue_of, consumables_of
from portal.entitlements.models import Item
from portal.extra_fields import definitions
from portal.extra_fields.definitions import Change, DefinitionFields
from portal.extra_fields.models import ExtraField
from portal.festivals import records
from portal.festivals.copying import Copier
from portal.festivals.models import Festival
from portal.participants.extra_values import labels_in_use
from portal.scanning.models import Checkpoint

# Without accents, in the languages that lists come in. Whole words, or "Immediate contact" would go to the caterer.
_DIET = re.compile(r"\b(diets?|dietary|diat|dieet\w*|eetwens\w*|ernahrung\w*|kostform|kosthold|specialkost|regime)\b")
_ALLERGY = re.compile("al?lerg|intoleran|unvertraglich")


class SettingsFields(Fields):
    diet_field: Line = Field(None, description="A key of participants' `fields`. Null finds it by its name.")
    allergy_field: Line = Field(None, description="Likewise.")
    left_out_item_ids: list[Id] = Field([], max_length=1000, description="Consumables that are not the caterer's.")
    allergy_checkpoint_ids: list[Id] = Field(
        [], max_length=1000, description="The catering points that show allergies."
    )


class FoodFields(NamedTuple):
    """The labels of the two extra fields that the sheet reads."""

    diet: str | None
    allergies: str | None


def read(festival: Festival) -> SettingsFields:
    fields = _stored(festival)
    label = food_fields(festival, fields).allergies
    defined = definitions.of_festival(festival).find(label) if label else None
    shown_at = defined.show_at_checkpoint_ids if defined else ()
    ids = [point.id for point in catering_points(festival) if point.id in shown_at]
    return fields.model_copy(update={"allergy_checkpoint_ids": ids})


def save(festival: Festival, fields: SettingsFields) -> None:
    lock(Festival, [festival.id])
    before = food_fields(festival).allergies
    left_out = Item.checked_ids(festival.id, fields.left_out_item_ids, "left_out_item_ids")
    values = fields.model_dump(include={"diet_field", "allergy_field"}) | {"left_out_item_ids": sorted(left_out)}
    records.write(SheetSettings, festival, _find(festival), values)
    label, points = food_fields(festival).allergies, {point.id for point in catering_points(festival)}
    if not set(fields.allergy_checkpoint_ids) <= points:
        raise invalid("allergy_checkpoint_ids", _("Choose among this festival's catering points."))
    if fields.allergy_checkpoint_ids and label is None:
        raise invalid("allergy_field", _("Choose the field that holds people's allergies."))
    if before and before != label:
        _show_at(festival, before, points, set())
    if label:
        _show_at(festival, label, points, set(fields.allergy_checkpoint_ids))


def food_fields(
    festival: Festival, fields: SettingsFields | None = None, among: Iterable[str] | None = None
) -> FoodFields:
    """Returns the chosen fields, or else those whose names say so. A private field must be chosen."""
    fields = fields or _stored(festival)
    if fields.diet_field and fields.allergy_field:
        return FoodFields(fields.diet_field, fields.allergy_field)
    defined = definitions.of_festival(festival)
    labels = [label for label in (labels_in_use(festival) if among is None else among) if not defined.is_private(label)]
    allergies = fields.allergy_field or _named(labels, _ALLERGY)
    others = [label for label in labels if label != allergies]
    return FoodFields(fields.diet_field or _named(others, _DIET), allergies)


def food_labels(festival: Festival, among: Iterable[str] | None) -> FoodFields:
    """Gives the fields that the caterer's sheet reads, so that people correct those on their page."""
    return food_fields(festival, among=among)


def meals_of(festival: Festival) -> dict[int, str]:
    """Returns the names of the items that are on the sheet, by id."""
    left_out = _stored(festival).left_out_item_ids
    return {id_: name for id_, name in consumables_of(festival).items() if id_ not in left_out}


def catering_points(festival: Festival) -> Sequence[Checkpoint]:
    points = Checkpoint.all_of(festival.id, Checkpoint.name)
    return [each for each in points if each.checkpoint_type is CheckpointType.DISPENSER and not each.is_desk]


def follow_field(festival: Festival, change: Change) -> None:
    """Gives the caterer's sheet the new name of a field that it reads."""
    if stored := _find(festival):
        stored.diet_field = stored.diet_field and change.key(stored.diet_field)
        stored.allergy_field = stored.allergy_field and change.key(stored.allergy_field)


def copy_settings(copier: Copier) -> None:
    """Copies the settings of the caterer's sheet, without its link and its orders."""
    if _find(copier.original):
        fields = _stored(copier.original)
        values = fields.model_dump(include={"diet_field", "allergy_field"})
        left_out = [copier.new_id(Item, each) for each in fields.left_out_item_ids]
        records.write(
            SheetSettings, copier.festival, None, values | {"left_out_item_ids": list(filter(None, left_out))}
        )


def _find(festival: Festival) -> SheetSettings | None:
    return db.session.scalar(SheetSettings.of(festival.id))


def _stored(festival: Festival) -> SettingsFields:
    fields = SettingsFields.model_validate(_find(festival) or {})
    existing = [each for each in fields.left_out_item_ids if each in catalogue_of(festival).items]
    return fields.model_copy(update={"left_out_item_ids": existing})


def _named(labels: Sequence[str], words: re.Pattern[str]) -> str | None:
    return next((label for label in labels if words.search(fold(label).replace("_", " "))), None)


def _show_at(festival: Festival, label: str, points: set[int], chosen: set[int]) -> None:
    """Only a defined field can be shown, so a free one is defined. Checkpoints of other kinds stay as they are."""
    defined = definitions.of_festival(festival).find(label)
    if defined is None:
        if chosen:
            fields = DefinitionFields(label=label, ask_on_links=False, show_at_checkpoint_ids=sorted(chosen))
            definitions.save(festival, fields)
        return
    if defined.private and chosen:
        raise invalid("allergy_checkpoint_ids", _("%(name)s is private to organisers.", name=defined.label))
    record = ExtraField.get(festival.id, defined.id)
    if (ids := sorted(set(record.show_at_checkpoint_ids) - points | chosen)) != record.show_at_checkpoint_ids:
        record.show_at_checkpoint_ids = ids
