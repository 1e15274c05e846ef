"""A group's contact: one of its members, or someone who is not on the list."""

from sqlalchemy import Select, delete, exists, select

from portal.accounts.permissions import Permission, current_actor
from portal.allocations.models import Contact
from portal.allocations.receiving_groups import ContactFields, contacts_of, find_contact, lock_groups
from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.festivals import records
from portal.festivals.models import Festival
from portal.participants import lifecycle
from portal.participants.group_search import GroupFilter, matching
from portal.participants.models import Group, GroupMember, Participant

DETAILS = ("name", "email", "phone")


def save(festival: Festival, group: Group, fields: ContactFields) -> Contact:
    """Sets a group's contact. A member's details are read from their own entry, and so stay up to date.

    Changing a detail of the member who is the contact makes it a contact of its own.
    """
    lock_groups(festival, [group.id])
    existing = find_contact(group)
    if fields.participant_id and not (existing and _is_edited(existing, fields)):
        fields = _of_member(festival, group, fields.participant_id, existing)
    else:
        fields = fields.model_copy(update={"participant_id": None})
    typed = {f"own_{name}": None if fields.participant_id else getattr(fields, name) for name in DETAILS}
    contact = records.write(
        Contact, festival, existing, typed | {"group_id": group.id, "participant_id": fields.participant_id}
    )
    db.session.refresh(contact)
    return contact


def groups_found(festival: Festival, wanted: GroupFilter) -> Select[Group]:
    """Selects the groups that match. Whoever may see their contacts also finds them by those."""
    known = contacts_of(festival) if wanted.q and current_actor().may(Permission.MANAGE_ALLOCATIONS) else {}
    words = {group_id: " ".join(getattr(each, name) or "" for name in DETAILS) for group_id, each in known.items()}
    return matching(festival, wanted, words)


def forget_deleted(person: Participant) -> None:
    """Leaves the groups whose contact they were without one."""
    db.session.execute(delete(Contact).filter_by(festival_id=person.festival_id, participant_id=person.id))


def _is_edited(existing: Contact, fields: ContactFields) -> bool:
    given = fields.model_fields_set.intersection(DETAILS)
    is_same_member = existing.participant_id == fields.participant_id
    return is_same_member and any(getattr(fields, name) != getattr(existing, name) for name in given)


def _of_member(festival: Festival, group: Group, participant_id: int, existing: Contact | None) -> ContactFields:
    """Someone whom a link added is copied, or whoever holds that link could have the next one mailed elsewhere."""
    person = Participant.referenced(festival.id, participant_id, "participant_id")
    is_a_member = exists().where(GroupMember.group_id == group.id, GroupMember.participant_id == person.id)
    if not (existing and existing.participant_id == person.id) and not db.session.scalar(select(is_a_member)):
        raise invalid("participant_id", _("Choose someone who is in this group."))
    if person.erased_at:
        raise invalid("participant_id", _("This person has been erased. Add them as a new person."))
    if lifecycle.made_by_links(festival.id, [person.id]):
        return ContactFields(name=person.name, email=person.email, phone=person.phone)
    return ContactFields(participant_id=person.id)
