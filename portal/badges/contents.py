"""What is printed on each person's badge."""

from collections.abc import Sequence
from dataclasses import dataclass

from portal.core.database import db
from portal.credentials.lookup import printable_codes
from portal.engine.words import ItemType, ParticipantType
from portal.entitlements.held import items_held
from portal.festivals.models import Festival
from portal.participants.models import Participant


@dataclass(frozen=True)
class Badge:
    participant_id: int
    name: str
    affiliation: str | None
    role: str | None
    participant_type: ParticipantType
    passes: tuple[str, ...]
    code: str


def badges_for(festival: Festival, participant_ids: Sequence[int]) -> tuple[list[Badge], list[Participant]]:
    """The badges in the order given, and the people who get none because they have no good credential."""
    found = db.session.scalars(Participant.of(festival.id).where(Participant.id.in_(participant_ids)))
    by_id = {person.id: person for person in found}
    people = [by_id[participant_id] for participant_id in participant_ids if participant_id in by_id]
    codes, items = printable_codes(by_id), items_held(festival, by_id)
    badges = [
        Badge(
            person.id,
            person.name,
            person.affiliation,
            person.role,
            person.participant_type,
            tuple(item.name for item in items[person.id] if item.item_type is ItemType.ACCESS),
            codes[person.id],
        )
        for person in people
        if person.id in codes
    ]
    return badges, [person for person in people if person.id not in codes]
