"""Which forms bring volunteers, and not press, traders or guests."""

import re

from portal.questions.questions import FieldType
from portal.registration.models import RegistrationForm

_IN_ITS_NAME = re.compile(r"volunt|crew|steward|helper|helfer|freiwillig|ehrenamt|vrijwillig|frivillig|bénévol", re.I)
_ABOUT_SHIFTS = (FieldType.SECTIONS, FieldType.AVAILABILITY)


def group_ids(festival_id: int) -> list[int]:
    """Gives the groups of the forms that are for volunteers."""
    return [form.group_id for form in RegistrationForm.all_of(festival_id) if _is_for_volunteers(form)]


def _is_for_volunteers(form: RegistrationForm) -> bool:
    if form.for_volunteers is not None:
        return form.for_volunteers
    asks_about_shifts = any(question.get("field_type") in _ABOUT_SHIFTS for question in form.questions)
    return asks_about_shifts or _IN_ITS_NAME.search(form.name) is not None
