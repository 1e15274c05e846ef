"""What people can correct about themselves: their phone number, their diet and their remarks."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from portal.core import wiring
from portal.core.fields import Fields, Line
from portal.core.i18n.translation import N_, _
from portal.core.problems import conflict, invalid
from portal.core.wiring import Declaration
from portal.extra_fields import definitions
from portal.extra_fields.values import Definition
from portal.festivals.models import Festival
from portal.participants import participants
from portal.participants.models import Participant

# Not "Remarks": a spreadsheet's column of that name may well hold what organisers think of someone.
REMARKS = N_("Own remarks")
DIET = N_("Diet")
_DIETS = (DIET, "Ernährung", "Dieet", "Dietary requirements", "Dietary needs", "Dieetwensen")
_ALLERGIES = ("Allergies", "Allergien", "Allergieën")
_FEWEST_DIGITS = 5


@dataclass(frozen=True)
class FoodFields(Declaration):
    """Gives the titles of the extra fields in which a festival has said that it keeps diets and allergies."""

    run: Callable[[Festival], Iterable[str]]


class OwnDetailsFields(Fields):
    phone: Line = None


def correctable(festival: Festival, person: Participant) -> list[Definition]:
    """Returns the extra fields that someone may see and correct. A private one is never among them.

    One that the festival has not defined is plain text, with an id below 1.
    """
    defined = definitions.of_festival(festival)
    theirs = {title.casefold(): title for title in person.fields}

    def first_known(titles: Iterable[str]) -> str | None:
        known = (each.label if (each := defined.find(title)) else theirs.get(title.casefold()) for title in titles)
        return next(filter(None, known), None)

    food = [title for source in wiring.declared(FoodFields) for title in source.run(festival)]
    titles = [*(food or [first_known(_DIETS) or DIET, first_known(_ALLERGIES)]), REMARKS]
    found = (
        defined.find(title) or Definition(-number, theirs.get(title.casefold(), title))
        for number, title in enumerate(titles)
        if title
    )
    return list({each.label: each for each in found if not each.private}.values())


def correct(festival: Festival, person: Participant, fields: OwnDetailsFields, extra: Mapping[str, Any]) -> None:
    """Changes someone's details. Lock them first. `extra` has new values by label, where None empties a field."""
    if not person.is_admitted:
        raise conflict("participant_blocked", _("This pass is not valid at the moment. Ask the festival."))
    if fields.phone and fields.phone != person.phone and sum(map(str.isdecimal, fields.phone)) < _FEWEST_DIGITS:
        raise invalid("phone", _("This is not a phone number."))
    changed = {label.casefold() for label in extra}
    kept = {title: value for title, value in person.fields.items() if title.casefold() not in changed}
    corrected = {"phone": fields.phone, "fields": kept | dict(extra)}
    participants.save(festival, participants.fields_of(person).model_copy(update=corrected), person)
