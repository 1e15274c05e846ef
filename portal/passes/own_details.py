"""What people can correct about themselves: their phone number, their diet and their remarks."""

from collections.abc import Callable, Hashable, Iterable, Mapping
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
_FEWEST_DIGITS = 5


@dataclass(frozen=True)
class FoodFields(Declaration):
    """Gives the titles of the extra fields for diet and for allergies, among some titles or, for None, among all."""

    run: Callable[[Festival, Iterable[str] | None], tuple[str | None, str | None]]

    @property
    def key(self) -> Hashable:
        return "the food fields"


class OwnDetailsFields(Fields):
    phone: Line = None


def correctable(festival: Festival, person: Participant, to_change: bool) -> list[Definition]:
    """Returns the extra fields that someone may see and correct. A private one is never among them.

    One that the festival has not defined is plain text, with an id below 1. Finding such a field where this person
    has no value reads everyone's, so that is done only `to_change` it.
    """
    defined, [food] = definitions.of_festival(festival), wiring.declared(FoodFields)
    diet, allergies = food.run(festival, None if to_change else [*(each.label for each in defined), *person.fields])
    theirs = {title.casefold(): title for title in person.fields}
    found = (
        defined.find(title) or Definition(-number, theirs.get(title.casefold(), title))
        for number, title in enumerate((diet or DIET, allergies, REMARKS))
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
