"""What the desk shows: who or what matches a search, and one person's card."""

import secrets
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from portal.accounts.permissions import current_actor
from portal.arrivals import arrivals
from portal.badges import print_log
from portal.core.db.database import db
from portal.core.i18n import times
from portal.core.i18n.translation import _
from portal.core.security.keys import unseal
from portal.credentials import lookup
from portal.credentials.models import Credential
from portal.directory.search import FoundPeople, PeopleQuery, also_similar, find_people
from portal.engine.enums import CredentialStatus
from portal.entitlements.catalogue import catalogue_of
from portal.festivals.models import Festival
from portal.gear import deposits, lending, units
from portal.gear.models import Unit, as_money
from portal.participants.models import Participant, ParticipantStatus
from portal.participants.photos import photo_url
from portal.scanning import arrival_times, desk, desk_codes, desk_parties
from portal.scanning.answers import ScannedItem


class FoundUnit(NamedTuple):
    unit: Unit
    item_name: str
    holder: Participant | None


class Matches(NamedTuple):
    people: FoundPeople
    similar: Sequence[Participant]
    units: list[FoundUnit]
    credential: Credential | None  # If a code was scanned.
    checked_in: set[int]

    @property
    def only_unit(self) -> FoundUnit | None:
        """A plain number can also be a person's id, or a part of their phone number."""
        is_clear = len(self.units) == 1 and not (self.units[0].unit.key.isdecimal() and self.people.total)
        return self.units[0] if is_clear and not self.credential else None

    @property
    def only_person(self) -> Participant | None:
        is_clear = self.people.total == 1 and not self.people.are_near and (self.credential or not self.units)
        return self.people.rows[0] if is_clear else None


def matches_for(festival: Festival, query: PeopleQuery) -> Matches:
    people, items = find_people(festival, query), catalogue_of(festival).items
    similar = also_similar(festival, query, people)
    found = [
        FoundUnit(unit, items[unit.entitlement_item_id].name, _person(unit.holder_id))
        for unit in units.with_number(festival, query.q)
    ]
    checked_in = set(arrivals.of_people(person.id for person in (*people.rows, *similar)))
    return Matches(people, similar, found, lookup.find_credential(festival, query.q), checked_in)


def card_of(festival: Festival, person: Participant, scanned_id: int | None, now: datetime) -> dict[str, Any]:
    """Gathers someone's card. `scanned_id` is the credential by which they were found."""
    credentials, held = lookup.of_participant(person.id), desk.held_by(festival, person, now)
    arrival = arrivals.of_people([person.id]).get(person.id)
    scans = desk.undoable_scans(festival, person, current_actor().user_id, now)
    return {
        "person": person,
        "warnings": list(_warnings(festival, person, credentials, scanned_id, now)),
        "arrival": arrival,
        "collector": _person(arrival.collected_by_id) if arrival else None,
        "arrived_at": arrival_times.times_of(festival, [person.id]).get(person.id),
        "printed_at": print_log.printed_at(person.id),
        "held": held,
        "due": desk.due_among(held) if person.is_admitted else [],
        "numbered": lending.numbered_item_ids(festival),
        "units": db.session.scalars(units.matching(festival, units.UnitFilter(participant_id=person.id))).all(),
        "asked_deposits": {item_id: as_money(cents) for item_id, cents in deposits.asked_for(festival).items()},
        "deposits": deposits.held_for(person.id),
        "item_names": {item.id: item.name for item in catalogue_of(festival).items.values()},
        "parties": desk_parties.parties_of(festival, person, now) if person.is_admitted else [],
        "undoable_scans": [(scan, [ScannedItem.model_validate(each) for each in scan.items]) for scan in scans],
        "undoable_codes": desk_codes.undoable(festival, credentials, now),
        "credentials": [(each, unseal(each.sealed_code)) for each in credentials],
        "photo": photo_url(festival.id, person.id, person.photo),
        "qr": None,
        "nonce": secrets.token_hex(16),  # So that a double click hands over once.
    }


def trouble_with(festival: Festival, credential: Credential, now: datetime) -> str | None:
    """Says why a code that was scanned does not work, if it does not."""
    said = {
        CredentialStatus.LOST: _("The code that was scanned was reported lost. Check who is holding it."),
        CredentialStatus.REVOKED: _("The code that was scanned is revoked. Check who is holding it."),
        CredentialStatus.SUSPENDED: _("The code that was scanned is suspended."),
    }.get(credential.status)
    if said is None and credential.expires_at and credential.expires_at <= now:
        return _(
            "The code that was scanned expired %(time)s.",
            time=times.long_time(credential.expires_at, festival.calendar),
        )
    return said and " ".join(filter(None, [said, credential.status_reason]))


def _warnings(
    festival: Festival, person: Participant, credentials: Sequence[Credential], scanned_id: int | None, now: datetime
) -> Iterator[str]:
    if person.status is ParticipantStatus.BLOCKED:
        yield " ".join(filter(None, [_("Blocked. Every checkpoint refuses them."), person.block_instruction]))
    elif person.resembles_blocked_id:
        yield _("They have the name or a contact of someone who is blocked. Ask an organiser.")
    if person.cancelled:
        yield " ".join(filter(None, [_("Cancelled. Their codes do not work."), person.cancel_reason]))
        return
    troubles = {each.id: trouble_with(festival, each, now) for each in credentials}
    if scanned_id and (trouble := troubles.get(scanned_id)):
        yield trouble
    if all(troubles.values()):
        yield _("None of their codes works. Give them a new one.")


def _person(participant_id: int | None) -> Participant | None:
    return db.session.get(Participant, participant_id) if participant_id else None
