"""Describes participants and newcomers to the matcher in `engine/identity`."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from typing import Any

from sqlalchemy import select

from portal.core.db.database import batches, db
from portal.engine.identity.people import Person
from portal.participants.models import FormerName, Participant

COMPARED = ("name", "email", "phone", "date_of_birth")
Details = Mapping[str, Any]  # A person's columns. Only `name` must be there.

_P = Participant.table().c


def newcomer(details: Details) -> Person:
    return Person(details["name"], details.get("email"), details.get("phone"), details.get("date_of_birth"))


def known_as(participant_ids: Collection[int]) -> list[Person]:
    """Describes people in the order of their ids, each followed by those who were merged into them."""
    people: list[Person] = []
    for batch in batches(sorted(participant_ids)):
        names = defaultdict(list)
        former = select(FormerName.participant_id, FormerName.name).where(FormerName.participant_id.in_(batch))
        for participant_id, name in db.session.execute(former):
            names[participant_id].append(name)
        entries = select(_P.id, _P.merged_into_id, *(_P[name] for name in COMPARED)).where(_P.erased_at.is_(None))
        for which in (_P.id, _P.merged_into_id):
            for id_, survivor_id, *details in db.session.execute(entries.where(which.in_(batch))):
                name, email, phone, born = details
                people.append(Person(name, email, phone, born, ref=survivor_id or id_, former_names=names.get(id_, ())))
    return sorted(people, key=lambda person: person.ref)
