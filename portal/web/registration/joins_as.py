"""The one choice of what accepted people are: a base type, or a crowd type of the festival's own."""

from typing import Any

from portal.core.i18n import labels
from portal.festivals.models import Festival
from portal.participants import crowd_types
from portal.registration.models import RegistrationForm


def choices(festival: Festival) -> list[tuple[str, str]]:
    own = [(str(each.id), each.name) for each in crowd_types.of_festival(festival)]
    return [*own, *labels.choices("ParticipantType")]


def of_form(form: RegistrationForm) -> str:
    return str(form.crowd_type_id or form.participant_type.value)


def as_fields(chosen: str | None) -> dict[str, Any]:
    if not chosen:
        return {}
    return {"crowd_type_id": chosen} if chosen.isdigit() else {"crowd_type_id": None, "participant_type": chosen}
