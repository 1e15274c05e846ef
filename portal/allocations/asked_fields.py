"""The extra fields that a link asks for, which it can correct for the people whom it added."""

from collections.abc import Mapping
from typing import Any

from portal.allocations import links, roster_changes
from portal.allocations.models import AllocationLink, LinkAction
from portal.extra_fields import definitions
from portal.festivals.models import Festival
from portal.participants import participants
from portal.participants.models import Participant


def correct(festival: Festival, link: AllocationLink, participant_id: int, changes: Mapping[str, Any]) -> None:
    """Sets values by label, where None empties a field. The link's log names the fields, and not their values."""
    asked = definitions.asked_on_links(festival)
    if not (changes := {label: value for label, value in changes.items() if asked.find(label)}):
        return
    person = Participant.get_locked(festival.id, roster_changes.get_own(link, participant_id).id)
    stored = definitions.of_festival(festival).tidied(person.fields)
    changed = participants.fields_of(person).model_copy(update={"fields": stored | changes})
    participants.save(festival, changed, person, screen=False)
    links.record(link, LinkAction.EDITED, person.name, ", ".join(changes), person.id)
