"""Turns accreditations into participants with entitlements."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from sqlalchemy import insert, select

from portal.core import audit, clock
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.db.prepared import Prepared
from portal.core.events import Event, emit
from portal.core.i18n.translation import _
from portal.engine.enums import GroupKind
from portal.entitlements import giving, ledger
from portal.entitlements.ledger import NewTransaction
from portal.entitlements.models import Entitlement
from portal.festivals.models import Festival
from portal.imports.levels.former_system import Accreditation, Person
from portal.imports.levels.models import Kind
from portal.imports.levels.planning import Plan
from portal.imports.levels.writing_codes import write_codes
from portal.participants import cancelling, groups, members, participants
from portal.participants.fields import ParticipantFields
from portal.participants.models import Participant

_GIVE = Prepared(insert(Entitlement.table()).returning(Entitlement.table().c.id))


def write_people(festival: Festival, plan: Plan, keys: Sequence[str]) -> None:
    """Adds and updates people.

    Someone who has left the files stays on the list, but leaves the groups that the files had put them in.
    """
    links, group_ids = plan.links[Kind.PEOPLE], groups.ids_by_key(festival.id)
    lock(Participant, [links[key][0] for key in keys if key in links])
    people = {key: plan.former.people.get(key) for key in keys}
    groups.find_or_create(festival, (group for each in people.values() if each for group in each.groups), group_ids)
    new = [person for key, person in people.items() if person and key not in links]
    had_ended = {key: "ended" in (links[key][1] or {}) for key, person in people.items() if person and key in links}
    ended = {
        links[key][0]: each.ended for key, had in had_ended.items() if (each := people[key]) and each.ended and not had
    }
    back = [links[key][0] for key, had in had_ended.items() if (each := people[key]) and not each.ended and had]
    for key, person in people.items():
        if key in links:
            _update(festival, person, *links[key], group_ids)
            links[key] = links[key][0], person.facts if person else None
    _follow_statuses(festival, plan, ended, back)
    new_ids = participants.add_many(festival, [ParticipantFields(**person.details).columns() for person in new])
    links |= {person.key: (new_id, person.facts) for person, new_id in zip(new, new_ids, strict=True)}
    pairs = [(links[person.key][0], group_ids[groups.key_of(*group)]) for person in new for group in person.groups]
    members.add(festival.id, pairs)


def _follow_statuses(festival: Festival, plan: Plan, ended: dict[int, str], back: list[int]) -> None:
    """Cancels those whose last accreditation has ended, and reinstates those so cancelled who have one again."""
    leaving = {id_: word for id_, word in ended.items() if id_ not in plan.coming}
    cancelling.cancel_many(festival, leaving, by_list=True)
    if back:
        by_list = select(Participant.id).where(Participant.id.in_(back), Participant.cancelled_by_list)
        cancelling.reinstate_many(festival, db.session.scalars(by_list).all())


def write_accreditations(festival: Festival, plan: Plan, keys: Sequence[str]) -> None:
    write_codes(festival, plan, keys)
    links, given, collected = plan.links[Kind.ACCREDITATIONS], [], []
    holders = {
        key: plan.links[Kind.PEOPLE][each.person][0] for key in keys if (each := plan.former.accreditations.get(key))
    }
    lock(Participant, holders.values())
    present = select(Participant.id).where(Participant.id.in_(holders.values()), Participant.deleted_at.is_(None))
    not_deleted = set(db.session.scalars(present))
    for key in keys:
        wanted, (entitlement_id, before) = plan.former.accreditations.get(key), links.get(key, (0, None))
        held = db.session.get(Entitlement, entitlement_id) if before else None
        holds = (holders[key], plan.item_ids[wanted.level]) if wanted else None
        if held and (held.participant_id, held.entitlement_item_id) != holds:
            giving.revoke(held)
            held = None
        if wanted and holds and holds[0] in not_deleted:
            before = before if held and before else {}
            if held is None:
                entitlement_id = _give(festival, wanted, *holds)
                given.append(entitlement_id)
            elif wanted.facts["approved_by"] != before["approved_by"]:
                held.notes = _with_approval(held.notes, wanted.approved_by)
            if wanted.collected_at and not before.get("collected"):
                collected.append(_collection(festival, wanted.collected_at, entitlement_id, *holds))
        links[key] = entitlement_id, wanted.facts if wanted else None
    ledger.book(collected)
    emit(festival.id, Event.ENTITLEMENT_ASSIGNED, given)


def _update(
    festival: Festival,
    person: Person | None,
    participant_id: int,
    before: dict[str, Any] | None,
    group_ids: dict[groups.GroupKey, int],
) -> None:
    participant = Participant.find(festival.id, participant_id)
    if participant is None:  # Deleted here, which stands.
        return
    fields, facts = participants.fields_of(participant), person.facts if person else {}
    changes = {
        name: value
        for name, value in (person.details if person else {}).items()
        # Someone who was here first keeps what they had, and gains what they lacked.
        if (facts[name] != before.get(name) if before else getattr(fields, name) is None or name == "status")
    }
    if "name" not in changes:
        # Parts alone would be put together into another name than the one that is here.
        changes = {key: value for key, value in changes.items() if key not in ("first_name", "last_name")}
    if person and "fields" in person.details and facts["fields"] != (before or {}).get("fields"):
        changes["fields"] = fields.fields | person.details["fields"]
    had, has = (
        {group_ids.get(groups.key_of(GroupKind(kind), name), 0) for kind, name in each.get("groups", ())}
        for each in (before or {}, facts)
    )
    changes["group_ids"] = sorted(set(fields.group_ids) - (had - has) | (has - had))
    participants.save(festival, fields.model_copy(update=changes), participant)


def _give(festival: Festival, accreditation: Accreditation, participant_id: int, item_id: int) -> int:
    now = clock.now()
    row = {
        "festival_id": festival.id,
        "participant_id": participant_id,
        "entitlement_item_id": item_id,
        "per_day": False,
        "rule_overridden": False,
        "notes": _with_approval(None, accreditation.approved_by),
        "created_at": now,
        "updated_at": now,
    }
    given: int = _GIVE.first(row).id
    audit.added(Entitlement, festival.id, [row | {"id": given}])
    return given


def _with_approval(notes: str | None, approved_by: str | None) -> str | None:
    """Keeps whatever else has been noted here."""
    opening = _("Originally approved by:")
    others = [line for line in (notes or "").splitlines() if not line.startswith(opening)]
    return "\n".join([f"{opening} {approved_by}", *others] if approved_by else others) or None


def _collection(
    festival: Festival, when: datetime, entitlement_id: int, participant_id: int, item_id: int
) -> NewTransaction:
    return {
        "festival_id": festival.id,
        "participant_id": participant_id,
        "entitlement_item_id": item_id,
        "entitlement_id": entitlement_id,
        "scan_id": None,
        "place": None,
        "modifier": 0,
        "timestamp": when,
        "day": festival.calendar.day_of(when),
        "notes": _("Collected in the former system"),
    }
