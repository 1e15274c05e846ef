"""The demo's extra fields. They are defined before anybody has a value, so nothing is rewritten."""

from portal.extra_fields import definitions
from portal.extra_fields.definitions import DefinitionFields
from portal.extra_fields.models import ValueType
from portal.festivals.models import Festival

_DIETS = ["Anything", "Vegetarian", "Vegan", "Gluten-free"]
_SIZES = ["XS", "S", "M", "L", "XL", "XXL", "3XL"]


def add_extra_fields(festival: Festival) -> None:
    for fields in (
        DefinitionFields(label="Diet", field_type=ValueType.CHOICE, options=_DIETS),
        DefinitionFields(label="Shirt size", field_type=ValueType.CHOICE, options=_SIZES, show_at_desk=True),
        DefinitionFields(label="Emergency contact", private=True),
    ):
        definitions.save(festival, fields)
