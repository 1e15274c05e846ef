"""Questions that most forms ask, ready to be added."""

from typing import Any

from portal.core.i18n.translation import _
from portal.questions.questions import Question


def ready_questions() -> dict[str, Question]:
    diets = [_("Vegetarian"), _("Vegan"), _("No gluten"), _("No lactose"), _("No nuts"), _("Halal"), _("Kosher")]
    ready: dict[str, tuple[str, str, dict[str, Any]]] = {
        "shirt_size": (_("Shirt size"), "select", {"options": ["XS", "S", "M", "L", "XL", "XXL", "3XL"]}),
        "diet": (_("Diet"), "checkbox", {"options": diets}),
        "emergency_contact": (
            _("Emergency contact"),
            "text",
            {"help_text": _("The name and phone number of someone we can call."), "required": True},
        ),
        "skills": (_("Skills"), "tag_picker", {"options": [_("First aid"), _("Driving licence"), _("Bar work")]}),
        "sections": (
            _("Where would you like to work?"),
            "sections",
            {"help_text": _("We try to follow your wishes, but cannot promise to.")},
        ),
        "days": (_("On which days will you be on site?"), "days", {"required": True}),
        "availability": (_("When can you work?"), "availability", {}),
        "photo": (_("Photo"), "photo", {"help_text": _("Of your face, for your badge.")}),
        "consent": (_("The organisers may keep my answers to run the festival"), "consent", {"required": True}),
    }
    return {
        key: Question.model_validate({"key": key, "label": label, "field_type": kind, **more})
        for key, (label, kind, more) in ready.items()
    }
