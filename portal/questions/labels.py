"""The words that people read for this feature's values."""

from portal.core.i18n.labels import Labels
from portal.core.i18n.translation import N_
from portal.questions.questions import FieldType

DECLARATIONS = [
    Labels(
        FieldType,
        {
            "text": N_("Short text"),
            "textarea": N_("Long text"),
            "number": N_("Number"),
            "date": N_("Date"),
            "document": N_("Document"),
            "boolean": N_("Yes or no"),
            "radio": N_("One option, as buttons"),
            "select": N_("One option, from a list"),
            "checkbox": N_("Several options, as boxes"),
            "multiselect": N_("Several options, from a long list"),
            "tag_picker": N_("Tags, which rules can use"),
            "consent": N_("Consent"),
            "photo": N_("Photo"),
            "sections": N_("Team preferences"),
            "days": N_("Days on site"),
            "availability": N_("Availability"),
        },
    ),
]
