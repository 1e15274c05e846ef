"""What the definitions of extra fields add to the application."""

from portal.core.i18n.labels import Labels
from portal.core.i18n.translation import N_
from portal.core.wiring import Tables
from portal.extra_fields import definitions, models
from portal.extra_fields.definitions import DefinitionFields
from portal.extra_fields.models import ExtraField, ValueType
from portal.festivals.copying import Copier, CopyStep


def copy_definitions(copier: Copier) -> None:
    """Copies the definitions of extra fields, with the former labels and the spellings that they know."""
    originals = ExtraField.all_of(copier.original.id)
    copier.copy(originals, DefinitionFields, definitions.save, _shown_at_no_checkpoint)
    for original, copy in zip(originals, ExtraField.all_of(copier.festival.id), strict=True):
        copy.former_labels, copy.spellings = original.former_labels, original.spellings


def _shown_at_no_checkpoint(record: ExtraField) -> DefinitionFields:
    return DefinitionFields.model_validate(record).model_copy(update={"show_at_checkpoint_ids": []})


DECLARATIONS = [
    Tables(models),
    CopyStep(copy_definitions),
    Labels(
        ValueType,
        {
            "text": N_("Text"),
            "choice": N_("Choice"),
            "date": N_("Date"),
            "number": N_("Number"),
            "boolean": N_("Yes or no"),
        },
    ),
]
